"""A real reader, whose words' times are known from a published forced alignment."""

import csv
import re
import shutil

import numpy as np
import pytest
import soundfile

import voicebuild
from unitsel.errors import InputError
from unitsel.text.frontend import create_frontend

SECONDS = 240


@pytest.fixture
def chapter(shared, tmp_path):
    """A folder with four minutes of the reading."""
    samples, rate = soundfile.read(shared / "corpora/librivox-book/part2.mp3")
    (tmp_path / "book").mkdir()
    soundfile.write(tmp_path / "book/part2.flac", samples[: SECONDS * rate], rate)
    return tmp_path / "book"


def letters(words):
    return re.sub("[^a-z]", "", "".join(words))


def test_a_chapter_is_found_far_into_a_long_book(shared, chapter, tmp_path):
    book = (shared / "corpora/librivox-book/book.txt").read_text()
    unread = " ".join(np.random.default_rng(0).choice(book.split(), 60_000))
    (chapter / "book.txt").write_text(f"{unread}\n\n{book}")
    with (shared / "testsets/librivox-book-words.tsv").open() as file:
        rows = [row for row in csv.reader(file, delimiter="\t") if row[0] == "part2"]
    said = {(float(start) + float(end)) / 2: word for _, start, end, word in rows}

    right, wrong, frontend = 0, 0, create_frontend()
    for each in voicebuild.segment(chapter, tmp_path / "cut", jobs=1).kept:
        own = [word for time, word in said.items() if each.start < time < each.end]
        is_right = letters(own) == letters(word.text for word in frontend.transcript(each.text))
        right, wrong = right + is_right * len(own), wrong + (not is_right)
    assert right > 0.75 * sum(time < SECONDS for time in said)
    assert wrong <= 2


def test_the_wrong_part_of_the_right_book_is_refused(shared, chapter, tmp_path):
    book = (shared / "corpora/librivox-book/book.txt").read_text()
    (chapter / "book.txt").write_text(book[-40_000:])
    with pytest.raises(InputError, match="its text was not found"):
        voicebuild.segment(chapter, tmp_path / "cut", jobs=1)


@pytest.mark.parametrize("lines", [slice(60, 80), slice(0, None, 6)], ids=["together", "apart"])
def test_cues_for_a_small_part_of_a_recording_are_matched_by_models(shared, tmp_path, lines):
    """Without models, the cues would be taken on trust and no other speech would be reported."""
    with (shared / "testsets/librivox-book-words.tsv").open() as file:
        rows = [row for row in csv.reader(file, delimiter="\t") if row[0] == "part2"]
    cues = [rows[first : first + 16] for first in range(0, len(rows), 16)][lines]
    labels = (f"{own[0][1]}\t{own[-1][2]}\t{' '.join(row[3] for row in own)}\n" for own in cues)
    (tmp_path / "talk").mkdir()
    (tmp_path / "talk/part2.txt").write_text("".join(labels))
    shutil.copy(shared / "corpora/librivox-book/part2.mp3", tmp_path / "talk")
    report = voicebuild.segment(tmp_path / "talk", tmp_path / "cut", jobs=1)
    assert report.kept
    assert any(each.reason == "speech that is not in the text" for each in report.left_out)
