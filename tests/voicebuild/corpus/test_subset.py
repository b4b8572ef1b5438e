import re
import sys

import numpy as np
import pytest

from voicebuild.commands import main
from voicebuild.corpus.coverage import prosodic_places
from voicebuild.corpus.prose import written_sentences
from voicebuild.corpus.reading import read_corpus
from voicebuild.subsetting import Candidate, extent, select

PROSE = """\
A title

Dr. Smith paid 3.5 dollars for the old boat, and then he sailed
away. "Where is he going?" Nobody knew.
Cats sleep.
Cats sleep.
The blorptang sleeps.
"""
SENTENCES = [
    "A title",
    "Dr. Smith paid 3.5 dollars for the old boat, and then he sailed away.",
    '"Where is he going?"',
    "Nobody knew.",
    "Cats sleep.",
]
BOOK = """\
You may copy this book. You may give it away.

*** START OF THE PROJECT GUTENBERG EBOOK THE BOAT ***

CHAPTER THE FIRST.

"Come in," said Mrs. Grey. "The tea is still warm. Won't you sit down?" He would
not, for he had walked a long way through the rain and the wind, and he meant to
walk a long way further before the night came on. "Alas!" cried she. It was _very_
late (or so he said). He paid 3 shillings. ‘Good night, my friend.’ The door
shut behind him, and the letter began thus:

and so it ends.

*** END OF THE PROJECT GUTENBERG EBOOK THE BOAT ***

Donations are gladly accepted. Please read the terms.
"""


def run(source, output, minutes, *options):
    return main(["subset", str(source), "--minutes", str(minutes), "-o", str(output), *options])


def test_a_corpus_gives_a_corpus_within_the_budget(record, speech_like, tmp_path, capsys):
    texts = {"a": "Cats sleep.", "b": "Cats sleep.", "c (2)": 'Dogs "jump".', "d": "Cats leap."}
    source = record({name: (text, speech_like(0.5)) for name, text in texts.items()})
    (source / "COPYING").write_text("By Amy.")
    assert run(source, tmp_path / "part", 2.5 / 60) == 0
    assert "utterances: 2 of 4" in capsys.readouterr().out
    part = read_corpus(tmp_path / "part")
    assert {r.name: r.text for r in part.recordings} == {"a": texts["a"], "c (2)": texts["c (2)"]}
    assert part.recordings[0].audio.read_bytes() == (source / "a.wav").read_bytes()
    assert (part.rejected, part.credit) == ((), "By Amy.")


def script_of(text, folder, *options):
    (folder / "book.txt").write_text(text, "utf-16")
    assert run(folder / "book.txt", folder / "script.tsv", 5, *options) == 0
    return [line.split("\t")[1] for line in sorted(lines_of(folder / "script.tsv"))]


def lines_of(path):
    return path.read_text("utf-8").splitlines()


def test_prose_is_split_into_sentences(english):
    assert list(written_sentences(PROSE, english))[:5] == SENTENCES


def test_prose_gives_a_script_of_different_readable_sentences(tmp_path):
    assert script_of(PROSE, tmp_path) == ["Where is he going?", "Nobody knew.", "Cats sleep."]


def test_a_book_gives_only_its_whole_short_plain_sentences_and_says_so(tmp_path, capsys):
    chosen = ["The tea is still warm.", "Won't you sit down?", "Good night, my friend."]
    assert script_of(BOOK, tmp_path) == chosen
    assert "choosing from the 3 of " in capsys.readouterr().err


@pytest.mark.parametrize(
    ("language", "text", "chosen"),
    [
        ("es", "—¿Dónde está el barco? Costó 3 pesos. Nadie lo sabía.", [0, 2]),
        ("ru", "«Где же наша лодка?» Она стоила 3 рубля. Никто не знал.", [0, 2]),
    ],
)
def test_other_languages_have_plain_sentences_too(tmp_path, language, text, chosen):
    sentences = re.findall(r"[¿\w][^.?]+[.?]", text)
    assert script_of(text, tmp_path, "--language", language) == [sentences[n] for n in chosen]


def test_a_sentence_on_each_line_has_been_chosen_already(tmp_path):
    lines = ["Yes.", "press 1 for sales", "Call the BBC (not us)."]
    assert script_of("\n".join(lines), tmp_path) == lines


def test_a_text_with_no_plain_sentence_still_gives_a_script(tmp_path, capsys):
    assert script_of("Press 1. Press 2.", tmp_path) == ["Press 1.", "Press 2."]
    assert "so any may be chosen" in capsys.readouterr().err


def test_progress_is_shown_at_a_terminal(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    script_of(BOOK, tmp_path)
    assert re.search(r"(?s)Splitting: .*Pronouncing: .*/3 sentences", capsys.readouterr().err)


def test_a_real_book_gives_a_script_that_can_be_read_at_sight(shared, tmp_path):
    assert run(shared / "corpora/librivox-book/book.txt", tmp_path / "script.tsv", 10) == 0
    lines = lines_of(tmp_path / "script.tsv")
    assert len(lines) > 100
    for line in lines:
        assert re.fullmatch(r"s\d+\t[A-Z][A-Za-z ,;.'-]{8,110}[.?!]", line)
        assert not re.search("(?i)gutenberg|copyright|donation|electronic", line)


def test_a_list_keeps_its_ids(tmp_path):
    (tmp_path / "list.csv").write_text("a1|Cats sleep. Dogs jump.\na2|Cats sleep.\n")
    assert run(tmp_path / "list.csv", tmp_path / "script.tsv", 2.2 / 60) == 0
    assert (tmp_path / "script.tsv").read_text() == "a1\tCats sleep. Dogs jump.\n"


def test_long_lines_without_full_stops_stay_apart(english):
    lines = ["turn on the lights in the kitchen and in the living room"] * 3
    assert list(written_sentences("\n".join(lines), english)) == lines


def test_a_question_adds_prosodic_coverage(english):
    texts = ["Is it red.", "Is it red.", "Is it red?"]
    candidates = [Candidate(str(n), english.transcript(text), 1) for n, text in enumerate(texts)]
    assert [candidate.name for candidate in select(candidates, 2 / 60)] == ["0", "2"]
    places = prosodic_places(english.transcript("Well, is it red?"))
    assert [place[-1] for place in places] == ["continuation", "first", "inside", "rise"]


@pytest.mark.parametrize(
    ("source", "output", "minutes", "message"),
    [
        ("corpus", "out", "nan", "more than 0"),
        ("corpus", "out", 0.001, "no utterance fits"),
        ("corpus", "corpus/part", 1, "put it elsewhere"),
        ("corpus", ".", 1, "already exists"),
        ("corpus/a.txt", "corpus/a.txt", 1, "put it elsewhere"),
        ("corpus/a.txt", ".", 1, "this is a folder"),
        ("corpus/b.txt", "out", 1, "no sentence"),
        ("missing", "out", 1, "No such file"),
    ],
)
def test_mistakes_change_nothing(
    record, speech_like, tmp_path, capsys, source, output, minutes, message
):
    record({"a": ("Cats sleep.", speech_like(0.5)), "b": ("...", speech_like(0.5))})
    before = sorted(tmp_path.rglob("*"))
    assert run(tmp_path / source, tmp_path / output, minutes) == 1
    assert message in capsys.readouterr().err
    assert sorted(tmp_path.rglob("*")) == before


def test_a_quarter_hour_of_slt_beats_twenty_random_ones(shared, english):
    recordings = read_corpus(shared / "corpora" / "arctic-slt").recordings
    candidates = [Candidate(r.name, english.transcript(r.text), r.seconds) for r in recordings]
    chosen, rng, rivals = extent(select(candidates, 15)), np.random.default_rng(0), []
    for _ in range(20):
        shuffled = [candidates[index] for index in rng.permutation(len(candidates))]
        count = np.searchsorted(np.cumsum([c.seconds for c in shuffled]), 15 * 60) + 1
        rivals.append(extent(shuffled[:count]))
    print(chosen, *sorted(rivals, key=lambda rival: rival.diphones), sep="\n")  # For the docs.
    assert chosen.minutes <= 15
    assert chosen.diphones > max(rival.diphones for rival in rivals)
    assert chosen.prosodic_places > max(rival.prosodic_places for rival in rivals)
