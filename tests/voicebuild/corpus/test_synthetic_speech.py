"""Our own speech is not taken for a corpus's recordings."""

import shutil

import pytest
import soundfile

import voicebuild
from tests.commands import run
from unitsel import UnitselWarning
from voicebuild.corpus.reading import read_corpus


@pytest.fixture
def corpus(spoken_corpus, voice_path, tmp_path):
    """Thirty FLAC recordings in the Festvox layout, with a synthetic WAV file beside each."""
    for folder in ("wav", "etc"):
        (tmp_path / folder).mkdir()
    lines = []
    for path in sorted(spoken_corpus[0].glob("*.wav"))[:30]:
        soundfile.write(tmp_path / "wav" / f"{path.stem}.flac", *soundfile.read(path))
        lines.append(f'( {path.stem} "{path.with_suffix(".txt").read_text()}" )\n')
    (tmp_path / "etc/txt.done.data").write_text("".join(lines))
    assert run(f"unitsel batch -v {voice_path} {tmp_path}/etc/txt.done.data -o {tmp_path}/wav") == 0
    return tmp_path


@pytest.mark.parametrize("folder", ["wav", "flac"])
def test_a_recording_wins_over_speech_of_its_name(corpus, folder):
    (corpus / folder).mkdir(exist_ok=True)
    for path in list(corpus.glob("wav/*.flac")):
        shutil.move(path, corpus / folder / path.name)

    found, report = read_corpus(corpus), voicebuild.check(corpus)

    assert [recording.audio.suffix for recording in found.recordings] == [".flac"] * 30
    assert report.used == 30 and len(report.rejected) == 30
    assert report.rejected[0].reason == "synthetic speech from unitsel (wav/s000.wav)"


def test_speech_does_not_stand_in_for_a_missing_recording(corpus):
    (corpus / "wav/s007.flac").unlink()
    assert [each.audio.suffix for each in read_corpus(corpus).recordings] == [".flac"] * 29


def test_a_corpus_of_synthetic_speech_is_used_with_a_warning(corpus):
    for path in list(corpus.glob("wav/*.flac")):
        path.unlink()
    with pytest.warns(UnitselWarning, match="30 of its 30 audio files are synthetic"):
        assert len(read_corpus(corpus).recordings) == 30
