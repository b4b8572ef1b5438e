from benchmarks.spoken import score


def test_most_of_the_english_cases_pass(shared):
    results = [row for row in score(shared / "cases/spoken.tsv") if row.language == "en"]
    failed = [row.text for row in results if not row.passed]
    assert len(failed) <= len(results) // 10, failed
    assert len(results) > 70


def test_each_kind_of_fact_can_fail(tmp_path):
    facts = {
        "ask the man who came": "ask the man",
        "man=m ae1 n": "man=m ae n",
        "sentences: 1": "sentences: 2",
        "falls": "rises",
        "unaccented: who": "accented: who",
        "pause after: man": "pause after: the",
        "no break in: the man": "no break in: man who",
    }
    rows = (
        f"kind\ten\tAsk the man, who came.\t{fact}\n" for pair in facts.items() for fact in pair
    )
    (tmp_path / "cases.tsv").write_text("".join(rows))
    assert [row.passed for row in score(tmp_path / "cases.tsv")] == [True, False] * len(facts)
