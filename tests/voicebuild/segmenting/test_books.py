import shutil
from dataclasses import replace

import numpy as np
import pytest
import soundfile

import voicebuild
from tests.synthetic import RATE
from unitsel.errors import InputError
from unitsel.explain.page import explain
from unitsel.formats.textgrid import read_textgrid
from unitsel.store.carrying import apply_edits, read_edits
from unitsel.store.reader import VoiceFile
from unitsel.timing import clock
from voicebuild.commands import main
from voicebuild.corpus.reading import read_corpus

QUICK = {"training": {"generation_error_iterations": 0, "network_epochs": 0}}


def holds(stretch, said):
    """All of its words, and of the others none: the shortest pause is 0.3 s."""
    lead, tail = said.start - stretch.start, stretch.end - said.end
    return stretch.source == said.source and 0 < lead < 0.45 and 0 < tail < 0.45


def assert_cut_at(kept, wanted):
    assert sorted(each.text for each in kept) == sorted(said.text for said in wanted)
    for said in wanted:
        assert any(holds(each, said) and each.text == said.text for each in kept)


@pytest.fixture(scope="module")
def report(book, tmp_path_factory):
    return voicebuild.segment(book[0], tmp_path_factory.mktemp("segments"), jobs=1)


def test_what_was_read_as_written_is_kept_and_cut_in_its_pauses(book, report):
    assert_cut_at(report.kept, [said for said in book[1] if said.kind in ("right", "repeated")])


def test_the_rest_is_reported_with_its_times_and_reason(book, report):
    for said in (said for said in book[1] if said.kind in ("unwritten", "changed")):
        middle = (said.start + said.end) / 2
        [own] = [x for x in report.left_out if x.source == said.source and x.start < middle < x.end]
        assert said.kind == "changed" or own.reason == "speech that is not in the text"
        assert f"{said.source}, {clock(own.start)} to {clock(own.end)}" in str(report)
    unread = [each.text for each in report.left_out if "not found" in each.reason]
    assert "A TITLE" in unread
    accounted = " ".join(each.text for each in (*report.kept, *report.left_out))
    assert sorted(accounted.split()) == sorted((book[0] / "book.txt").read_text().split())


def test_the_output_is_an_ordinary_corpus_of_the_very_samples(book, report):
    header, *rows = (
        x.split("\t") for x in (report.folder / "segments.tsv").read_text().splitlines()
    )
    corpus = read_corpus(report.folder)
    assert header == ["id", "source", "start", "end", "text"]
    assert not corpus.rejected
    chapters = {path.name: soundfile.read(path)[0] for path in book[0].glob("*.flac")}
    for (name, source, start, end, text), recording in zip(rows, corpus.recordings, strict=True):
        original = chapters[source][round(float(start) * RATE) : round(float(end) * RATE)]
        assert (name, text) == (recording.name, recording.text)
        np.testing.assert_allclose(soundfile.read(recording.audio)[0], original, atol=1e-3)


def test_nothing_is_overwritten(book, report):
    for output, message in ((report.folder, "already exists"), (book[0] / "cut", "would change")):
        with pytest.raises(InputError, match=message):
            voicebuild.segment(book[0], output)


def test_check_and_subset_count_sentences(book, report, tmp_path):
    checked = voicebuild.check(book[0], jobs=1)
    assert checked.used == len(report.kept)
    assert all(".flac, " in rejection.reason for rejection in checked.rejected)
    arguments = ["--minutes", "0.3", "-o", str(tmp_path / "few"), "--jobs", "1"]
    assert main(["subset", str(book[0]), *arguments]) == 0
    texts = {recording.text for recording in read_corpus(tmp_path / "few").recordings}
    assert set() < texts < {each.text for each in report.kept}


@pytest.fixture(scope="module")
def built(book, tmp_path_factory):
    voice = tmp_path_factory.mktemp("voice") / "book.voice"
    return voicebuild.build(book[0], voice, config=QUICK, jobs=1)


def test_a_voice_leads_back_to_the_chapters(book, report, built, tmp_path):
    voice, first = shutil.copy(built.voice, tmp_path), report.kept[0]
    with VoiceFile(voice) as file:
        words = file.database.query("SELECT word, source, start, stop FROM word")
        unit = file.units_in(first.name)[5]
    for word, source, start, stop in words:
        [said] = [s for s in book[1] if s.source == source and s.start < (start + stop) / 2 < s.end]
        assert word in said.text.lower()
    [line] = voicebuild.ban(voice, units=[unit.id])
    assert line.endswith(f"({first.source}, {clock(first.start + unit.start)})")
    explain(voice, first.text, tmp_path / "page.html")
    assert f"({first.source}, {clock(first.start)})" in (tmp_path / "page.html").read_text()
    banned = {line.partition(" (")[0] for line in voicebuild.ban(voice, recordings="part 9")}
    assert banned >= {f"recording {name}" for name in built.used if name.startswith("part 9")}
    assert not any(line.startswith("recording part 10") for line in banned)


def test_bans_keep_their_place_when_the_sentences_are_numbered_anew(built, tmp_path):
    old, new = (shutil.copy(built.voice, tmp_path / name) for name in ("old.voice", "new.voice"))
    with VoiceFile(old) as file:
        unit = file.units_in(built.used[5])[8]
    bans = voicebuild.ban(old, units=[unit.id], recordings=built.used[2])
    edits = read_edits(old)
    other = dict(zip(built.used, np.roll(built.used, 1).tolist(), strict=True))
    renumbered = replace(
        edits,
        recordings=[other[built.used[2]]],
        units=[unit._replace(recording=other[unit.recording], start=unit.start + 0.2)],
        rows=[
            row._replace(name=other.get(row.name, row.name), source_start=row.source_start - 0.2)
            for row in edits.rows
        ],
    )
    apply_edits(new, renumbered)
    assert voicebuild.ban(new) == bans


def test_an_alignment_has_the_times_of_its_chapter(book, tmp_path):
    assert main(["align", str(book[0]), "-o", str(tmp_path), "--jobs", "1"]) == 0
    aligned = [word for word in read_textgrid(tmp_path / "part 9.TextGrid")["words"] if word.label]
    for said in (said for said in book[1] if said.source == "part 9.flac" and said.kind == "right"):
        assert min(abs(word.start - said.start) for word in aligned) < 0.05


@pytest.mark.parametrize(("count", "lag"), [(34, 0.8), (3, 0.3)])
def test_cues_need_only_be_near(book, tmp_path, count, lag):
    """With a minute of speech the cues are matched by models, and with less only by pauses."""
    wanted = [said for said in book[1] if said.source == "part 10.flac"]
    wanted = [said for number, said in enumerate(wanted) if number % 15 != 9][:count]
    corpus = tmp_path / "corpus"
    corpus.mkdir()
    shutil.copy(book[0] / "part 10.flac", corpus)
    labels = (f"{s.start + lag - 0.2:.3f}\t{s.end + lag + 0.2:.3f}\t{s.text}\n" for s in wanted)
    (corpus / "part 10.txt").write_text("".join(labels))
    assert_cut_at(voicebuild.segment(corpus, tmp_path / "cut", jobs=1).kept, wanted)


@pytest.mark.parametrize(
    ("text", "reason"),
    [("Go home.", "was not found"), ("...", "has nothing"), ("a" * 2_000_001, "is past the limit")],
    ids=["silence", "no words", "too long"],
)
def test_a_book_that_gives_nothing_is_refused_with_the_reason(tmp_path, text, reason):
    (tmp_path / "corpus").mkdir()
    soundfile.write(tmp_path / "corpus/a.flac", np.zeros(70 * 8000), 8000)
    (tmp_path / "corpus/book.txt").write_text(text)
    with pytest.raises(InputError, match=f"a: its text {reason}"):
        voicebuild.segment(tmp_path / "corpus", tmp_path / "cut", jobs=1)
    assert not (tmp_path / "cut").exists()


def test_a_cue_takes_the_speech_at_its_time_and_not_the_same_words_before(book, tmp_path):
    """Each sentence is said twice, and only the second time has a cue."""
    wanted, pieces = [], []
    samples, _ = soundfile.read(book[0] / "part 10.flac")
    for said in [s for s in book[1] if s.source == "part 10.flac" and s.kind == "right"][:26]:
        piece = samples[round((said.start - 0.15) * RATE) : round((said.end + 0.15) * RATE)]
        pieces += [piece] * (2 if len(wanted) % 8 == 3 else 1)
        end = sum(map(len, pieces)) / RATE - 0.15
        wanted.append(said._replace(start=end - (said.end - said.start), end=end))
    (tmp_path / "corpus").mkdir()
    soundfile.write(tmp_path / "corpus/part 10.flac", np.concatenate(pieces), RATE)
    labels = (f"{s.start - 0.1:.3f}\t{s.end + 0.1:.3f}\t{s.text}\n" for s in wanted)
    (tmp_path / "corpus/part 10.txt").write_text("".join(labels))
    assert_cut_at(voicebuild.segment(tmp_path / "corpus", tmp_path / "cut", jobs=1).kept, wanted)
