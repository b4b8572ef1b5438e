from pathlib import Path

import pytest

from unitsel.commands import main
from unitsel.text.en import dictionary
from unitsel.text.frontend import restore_frontend
from unitsel.text.lexicon import Entry


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Wi-Fi's range", "w ay f ay z r ey n jh"),
        ("hi-fi-grade", "hh ay f ay g r ey d"),
        ("de-ice", "d iy ay s"),
        ("pas-de-deux", "p aa z d ax d uw"),
        ("re-sign", "r iy s ay n"),
        ("iOS", "ay ow eh s"),
        ("YAML", "y ae m ax l"),
        ("Kubernetes", "k uw b er n eh t iy z"),
        ("Oaxaca", "w ax hh aa k ax"),
        ("thyme", "t ay m"),
        ("didnt", "d ih d ax n t"),
        ("brrrr", "b er"),
        ("spell h-a-t", "s p eh l ey ch ey t iy"),
        ("a b c", "ey b iy s iy"),
        ("am i a b student", "ae m ay ax b iy s t uw d ax n t"),
    ],
)
def test_pronunciations(phones, text, expected):
    assert " ".join(phones(text)) == expected


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("sooo goood, yesss, tooo coooool, pleeease, NOOOO", "so good yes too cool please no"),
        ("the eu, my cpu, two urls, espn, dna", "the e u my c p u two u r l's e s p n d n a"),
        ("trawl, blick, Nkosi", "trawl blick nkosi"),
    ],
)
def test_stretched_words_and_initialisms(said, text, reading):
    assert said(text) == reading


def test_reference_cases(phones, shared):
    lines = (shared / "cases/pronunciations.tsv").read_text("utf-8").splitlines()
    assert lines
    for text, *runs in (line.split("\t") for line in lines):
        assert any(run in " ".join(phones(text)) for run in runs), text


def test_an_older_voice_keeps_its_own_entries_and_gains_new_words(phones):
    stored = {"thyme": [Entry("thyme", "", "th ay1 m")]}
    voice = restore_frontend("en", lambda word: stored.get(word, ()), lambda _: None)
    assert phones("thyme JSON", voice) == ["th ay m", "jh ey s ax n"]


def test_no_word_is_both_corrected_and_added():
    folder = Path(dictionary.__file__).parent
    text = "".join(
        (folder / name).read_text("utf-8") for name in ("corrections.txt", "additions.txt")
    )
    listed = [line.split()[0] for line in text.splitlines() if not line.startswith("#")]
    assert len(listed) == len(set(listed))


def test_printed_phones_tell_primary_from_secondary_stress(capsys):
    assert main(["phones", "an overthrow, we overthrow"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[1::2] == ["overthrow\tow1 v er th r ow2", "overthrow\tow2 v er th r ow1"]
