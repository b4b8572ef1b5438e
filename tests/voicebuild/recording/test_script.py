"""The script that comes with the recorder, and the user's own."""

import re

import numpy as np
import pytest

from tests.manual import ROOT
from unitsel.errors import InputError, UnitselWarning
from unitsel.text.frontend import create_frontend
from voicebuild.commands import main
from voicebuild.corpus.coverage import diphones
from voicebuild.corpus.reading import read_corpus
from voicebuild.corpus.scripts import read_script
from voicebuild.recording.script import Script, shipped_script

OURS = list(read_script(shipped_script("en")).values())


@pytest.fixture(scope="module")
def frontend():
    return create_frontend()


def test_ours_is_long_and_has_no_repeat_and_no_guessed_word(frontend):
    assert len(set(OURS)) == len(OURS) >= 800
    assert not [word.text for text in OURS for word in frontend.transcript(text) if word.guessed]
    assert {f"{letter}." for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"} <= set(OURS)


def test_ours_is_in_the_order_that_subset_gives(tmp_path):
    rows = (f"s{number}\t{text}\n" for number, text in enumerate(sorted(OURS)))
    (tmp_path / "sorted.tsv").write_text("".join(rows), encoding="utf-8")
    output = tmp_path / "ordered.tsv"

    assert main(["subset", str(tmp_path / "sorted.tsv"), "--minutes", "99", "-o", str(output)]) == 0

    assert list(read_script(output).values()) == OURS


def runs(texts):
    """Every run of five words, and every shorter sentence."""
    sentences = [tuple(re.findall(r"[a-z']+", text.lower())) for text in texts]
    return {words[at : at + 5] for words in sentences for at in range(max(len(words) - 4, 1))}


def test_ours_is_apart_from_the_sentences_of_evaluate():
    tests = read_script(ROOT / "voicebuild/evaluation/sentences.tsv").values()
    assert tests and not runs(OURS) & runs(tests)


def test_ours_is_apart_from_the_test_sets_and_covers_more_than_arctic(shared, frontend):
    arctic = read_corpus(shared / "corpora/arctic-slt").recordings
    lists = [shared / f"testsets/{name}.tsv" for name in ("harvard", "dev", "arctic-test")]
    tests = [text for path in lists for text in read_script(path).values()]
    assert len(tests) == 410 and not runs(OURS) & runs([*tests, *(each.text for each in arctic)])

    # Ours are shorter, so taking no more of them than ARCTIC has in ten minutes is unfair to us.
    count = np.searchsorted(np.cumsum([each.seconds for each in arctic]), 600)
    ours, theirs = (
        {pair for text in texts[:count] for pair in diphones(frontend.transcript(text))}
        for texts in (OURS, [each.text for each in arctic])
    )
    assert len(ours) >= len(theirs)


def test_plain_lines_get_ids_and_what_cannot_be_read_is_named(tmp_path, frontend):
    lines = ["Good morning, Ann.", "Red fish " * 40, "The kettle has boiled.", "Shut the door."]
    (tmp_path / "mine.txt").write_text("\n".join(lines), encoding="utf-16")

    with pytest.warns(UnitselWarning, match="line 2: it is longer than 300 characters"):
        script = Script(tmp_path / "me", frontend, tmp_path / "mine.txt")

    assert list(script.texts.values()) == [lines[0], *lines[2:]]
    assert read_script(tmp_path / "me/script.tsv") == script.texts


def test_phrases_are_added_once_and_keep_edits_that_were_made_meanwhile(tmp_path, frontend):
    path = tmp_path / "script.tsv"
    path.write_text("a1\tRed fish.\na2\tTall king.\n")
    script = Script(tmp_path, frontend)
    path.write_text("a1\tRed fish.\na2\tTall king.\nown0001\tCold milk.\n")

    added = script.add(['"Hello," said Ann.', "", " Red  fish. ", "=Tadhg"])

    assert added == ["own0002", "a1", "own0003"]
    assert Script(tmp_path, frontend).texts == script.texts | {"own0001": "Cold milk."}
    with pytest.raises(InputError, match="no word that can be said"):
        script.add(["Fine.", "..."])
    assert "Fine." not in path.read_text()


def test_a_phrase_never_takes_over_the_recording_of_a_line_that_was_deleted(tmp_path, frontend):
    (tmp_path / "script.tsv").write_text("a1\tRed fish.\na2\tTall king.\n")
    (tmp_path / "own0001.wav").write_bytes(b"Another phrase.")

    assert Script(tmp_path, frontend).add(["Cold milk."]) == ["own0002"]


@pytest.mark.parametrize("name", ["../a1", "sub/a1", ".a1"])
def test_an_id_must_name_a_visible_file_in_the_folder(tmp_path, frontend, name):
    (tmp_path / "mine.tsv").write_text(f"id\ttext\n{name}\tRed fish.\na2\tTall king.\n")
    with pytest.raises(InputError, match="the id"):
        Script(tmp_path / "me", frontend, tmp_path / "mine.tsv")
    assert not (tmp_path / "me").exists()


def test_another_language_needs_a_script(tmp_path):
    with pytest.raises(InputError, match="give one with --script"):
        Script(tmp_path, create_frontend("ru"))
