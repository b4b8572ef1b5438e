import shutil
import subprocess
import sys

import numpy as np
import pytest
import soundfile

import voicebuild
from tests import synthetic
from unitsel import ConfigError, InputError, Voice
from unitsel.store.reader import VoiceFile
from unitsel.text.frontend import create_frontend
from voicebuild.commands import main


def test_the_command_accounts_for_every_recording_and_speaks(spoken_corpus, tmp_path, capsys):
    corpus = shutil.copytree(spoken_corpus[0], tmp_path / "corpus")
    (corpus / "s001.wav").write_bytes(b"")
    (corpus / "s002.txt").unlink()
    soundfile.write(corpus / "s003.wav", np.zeros(30000), 16000)
    (corpus / "s004.txt").write_text((corpus / "s004.txt").read_text().replace(".", "z."))
    (tmp_path / "strict.toml").write_text("[alignment]\nskip_unknown_words = true")
    voice = tmp_path / "a.voice"

    status = main(
        [
            "build",
            str(corpus),
            "-o",
            str(voice),
            "--jobs",
            "1",
            "--config",
            str(tmp_path / "strict.toml"),
        ]
    )

    out, progress = capsys.readouterr()
    assert status == 0
    assert "36 of 40 recordings" in out
    assert all(f"s00{n}: " in out for n in (1, 2, 3)) and "s004: unknown word" in out
    assert "Aligning" in progress
    assert soundfile.info(tmp_path / "a.voice.wav").duration > 1


@pytest.mark.parametrize("rate", [8000, 22050])
def test_a_voice_keeps_its_corpus_s_rate_and_units_are_cut_where_they_were_spoken(tmp_path, rate):
    synthetic.write_corpus(tmp_path / "corpus", 12, rate=max(rate, 16000))
    for path in (tmp_path / "corpus").glob("*.wav") if rate == 8000 else ():
        soundfile.write(path, soundfile.read(path)[0][::2], rate)
    voicebuild.build(tmp_path / "corpus", tmp_path / "a.voice", jobs=1)

    with Voice(tmp_path / "a.voice") as voice:
        assert voice.sample_rate == max(rate, 16000)
        for backend in voice.backends:
            assert (
                0.01 < voice.synthesize("Red moon, usual joy?", backend=backend).samples.std() < 1
            )
    if rate == 22050:
        with VoiceFile(tmp_path / "a.voice") as file:
            [unit] = file.units([file.utterances(12)[-1][0] + 6])
            stored = file.inventory().audio.read(unit.frame * rate // 200)[:2000]
        source = soundfile.read(tmp_path / "corpus" / f"{unit.recording}.wav")[0]
        windows = [source[round(unit.start * rate) + lag :][:2000] for lag in (-1, 0, 1, 2)]
        assert max(np.corrcoef(stored, window)[0, 1] for window in windows) > 0.999


def test_a_long_recording_is_cut_into_its_sentences_and_takes_are_all_used(spoken_corpus, tmp_path):
    corpus = shutil.copytree(spoken_corpus[0], tmp_path / "corpus")
    frontend, rng, texts = (
        create_frontend(),
        np.random.default_rng(1),
        list(synthetic.sentences(16, 1)),
    )
    audio = [synthetic.speak(frontend.transcript(text), rng)[0] for text in texts]
    soundfile.write(corpus / "long.wav", np.concatenate(audio), 16000)
    (corpus / "long.txt").write_text(" ".join(texts))
    for suffix in (".wav", ".txt"):
        shutil.copy(corpus / f"s000{suffix}", corpus / f"s000-again{suffix}")

    report = voicebuild.build(corpus, tmp_path / "a.voice", jobs=1)

    assert (len(report.used), report.rejected) == (42, ())
    with VoiceFile(report.voice) as file:
        assert len(file.utterances(100)) == 41 + 16


def test_loudness_is_equalised_and_a_clipped_recording_is_suspected(spoken_corpus, tmp_path):
    corpus = shutil.copytree(spoken_corpus[0], tmp_path / "corpus")
    for name, gain in (("s005", 0.1), ("s006", 30)):
        path = corpus / f"{name}.wav"
        soundfile.write(path, (gain * soundfile.read(path)[0]).clip(-1, 1), 16000)

    report = voicebuild.build(corpus, tmp_path / "a.voice", jobs=1)

    assert "s006" in [name for name, _ in (*report.rejected, *report.suspects[:1])]
    with VoiceFile(report.voice) as file:
        sql = "SELECT min(frame), max(frame) FROM unit JOIN recording r ON r.id = recording "
        sql += "WHERE name = ?"
        spans = [file.database.query(sql, [name])[0] for name in ("s004", "s005")]
        usual, quiet = (file.inventory().audio.read(80 * a, 80 * b).std() for a, b in spans)
    assert quiet == pytest.approx(usual, rel=0.3)


@pytest.mark.parametrize("preset", ["iflytek2007", "ucd2011"])
def test_a_unit_selection_preset_builds_and_joins_where_its_paper_does(
    spoken_corpus, tmp_path, preset
):
    voicebuild.build(spoken_corpus[0], tmp_path / "a.voice", config=preset, jobs=1)

    with Voice(tmp_path / "a.voice") as voice:
        speech = voice.synthesize("Stone road keeps warm bread.")
    between = {phone.start for phone in speech.phones}
    free = [t for t in speech.joins if not any(f.start < t < f.end for f in speech.fallbacks)]
    assert {t in between for t in free} == {preset == "iflytek2007"}


def test_mistakes_are_refused_before_any_work(spoken_corpus, tmp_path):
    with pytest.raises(InputError, match="not a file"):
        voicebuild.build(spoken_corpus[0], tmp_path)
    with pytest.raises(ConfigError, match=r"inventory\.units"):
        voicebuild.build(
            spoken_corpus[0], tmp_path / "a.voice", config={"training": {"spectrum": "lsp"}}
        )
    assert not list(tmp_path.iterdir())
    (tmp_path / "my.lex").write_text("red r eh1 d")
    with pytest.raises(InputError, match="would replace an input"):
        voicebuild.build(spoken_corpus[0], tmp_path / "my.lex", lexicon=tmp_path / "my.lex")


def test_speaking_imports_neither_the_builder_nor_anything_slow(voice_path):
    script = (
        f"import sys, unitsel; unitsel.Voice({str(voice_path)!r}).synthesize('Red moon.');"
        "print(*{name.split('.')[0] for name in sys.modules})"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert "numpy" in done.stdout.split()
    assert not {"voicebuild", "scipy", "numba", "librosa", "sqlite_utils"} & set(
        done.stdout.split()
    )
