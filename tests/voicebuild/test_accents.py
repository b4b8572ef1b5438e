import numpy as np
import pytest
import soundfile

import voicebuild
from tests import synthetic
from unitsel import UnitselWarning
from unitsel.store.reader import VoiceFile
from unitsel.text.frontend import create_frontend
from voicebuild.exporting import export
from voicebuild.labelling import write_alignments
from voicebuild.report import describe_and_speak

QUICK = {
    "training": {"iterations": 1, "generation_error_iterations": 0, "network_epochs": 0},
    "inventory": {"units": False},
}


@pytest.fixture(scope="module")
def british_corpus(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("british"), np.random.default_rng(0)
    frontend = create_frontend("en-GB")
    for number, sentence in enumerate(synthetic.sentences(14)):
        text = f"Warm {sentence.lower()[:-1]} paper garden."
        samples, _ = synthetic.speak(frontend.transcript(text), rng)
        soundfile.write(folder / f"{number}.wav", samples, synthetic.RATE)
        (folder / f"{number}.txt").write_text(text)
    return folder


def said_by(voice, text):
    with VoiceFile(voice) as file:
        return " ".join(file.frontend().transcript(text)[0].phones)


def test_the_speech_overrules_the_tag(british_corpus, prior, tmp_path):
    report = voicebuild.build(
        british_corpus, tmp_path / "a.voice", config=QUICK, prior=prior, jobs=1
    )
    [finding] = [own for own in report.warnings if own.kind == "accent"]
    assert finding.value < 20
    assert said_by(report.voice, "paper") == "p ey p ax"
    assert "Accent: non-rhotic" in describe_and_speak(report)
    with pytest.warns(UnitselWarning, match="non-rhotic"):
        export(report.voice, tmp_path / "a.htsvoice")


def test_a_rhotic_speaker_overrules_a_british_tag(spoken_corpus, prior, tmp_path):
    options = {"language": "en-GB", "config": QUICK, "prior": prior, "jobs": 1}
    report = voicebuild.build(spoken_corpus[0], tmp_path / "a.voice", **options)
    assert said_by(report.voice, "paper") == "p ey p er"


@pytest.mark.parametrize(
    ("written", "built", "expected"), [("en", "en-GB", "er"), ("en-GB", "en", "ax")]
)
def test_labels_keep_their_own_accent(british_corpus, tmp_path, written, built, expected):
    as_tagged = {"alignment": {"detect_accent": False}}
    labels, voice = tmp_path / "labels", tmp_path / "a.voice"
    write_alignments(british_corpus, labels, kind="lab", language=written, config=as_tagged, jobs=1)
    voicebuild.build(british_corpus, voice, language=built, labels=labels, config=QUICK, jobs=1)
    assert said_by(voice, "paper") == f"p ey p {expected}"
