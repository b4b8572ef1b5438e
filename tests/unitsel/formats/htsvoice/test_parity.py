"""Given the same voice and labels, we generate what hts_engine does."""

import re
import shutil
import subprocess

import numpy as np
import pytest
import soundfile

from unitsel import Voice
from unitsel.commands import main
from unitsel.config import default_config
from unitsel.formats.htsvoice.reader import read_htsvoice
from unitsel.formats.labels import read_labels
from unitsel.labelled import plan_labels
from unitsel.parametric.backend import planned_parameters, timed_states
from unitsel.store.reader import VoiceFile
from unitsel.text.utterance import Prosody

pytestmark = pytest.mark.skipif(not shutil.which("hts_engine"), reason="needs Debian's htsengine")

TEXT = "The small king keeps warm bread, and takes the boat. Does nobody remember such a winter?"
PLAIN = {"network_weight": 0, "spectrum_variance": 0, "f0_variance": 0, "phone_duration_weight": 0}


@pytest.fixture
def labels(tmp_path, capsys):
    assert main(["labels", TEXT]) == 0
    (tmp_path / "text.lab").write_text(capsys.readouterr().out)
    return tmp_path / "text.lab"


@pytest.fixture(params=["debian_voice", "exported_voice"])
def voice(request):
    return request.getfixturevalue(request.param)


def run_engine(voice, labels, *options):
    """Run with global variance off; the outputs are named after their flags."""
    folder = labels.parent
    content = re.sub(rb"(USE_GV\[\w+\]):1", rb"\1:0", voice.read_bytes())
    (folder / "plain.htsvoice").write_bytes(content)
    outputs = [word for name in ("od", "om", "of", "ot", "ow") for word in (f"-{name}", name)]
    command = ["hts_engine", "-m", "plain.htsvoice", *outputs, *options, labels.name]
    subprocess.run(command, cwd=folder, check=True)
    return folder


def assert_same_parameters(models, labels, folder):
    config = default_config().overlaid({"generation": PLAIN})
    plan = plan_labels(read_labels(labels), models, config, Prosody())
    durations = timed_states(plan)
    ours = planned_parameters(plan, durations, config)

    states = re.findall(r"Length\s+->\s+(\d+)\(frames\)", (folder / "ot").read_text())
    assert durations.ravel().tolist() == list(map(int, states))
    cepstra = np.fromfile(folder / "om", np.float32).reshape(ours.spectrum.shape)
    cepstra[:, 0] -= np.log(32768)
    assert np.abs(ours.spectrum - cepstra).max() < 1e-3
    log_f0 = np.fromfile(folder / "of", np.float32)
    assert ours.voiced.tolist() == (log_f0 > 0).tolist()
    assert np.abs(ours.log_f0 - log_f0)[ours.voiced].max() < 1e-3


def test_an_hts_voice_gives_the_same_parameters(voice, labels):
    folder = run_engine(voice, labels)

    assert_same_parameters(read_htsvoice(folder / "plain.htsvoice"), labels, folder)


def test_an_export_gives_the_parameters_of_its_original(voice_path, exported_voice, labels):
    with VoiceFile(voice_path) as file:
        assert_same_parameters(file.models(), labels, run_engine(exported_voice, labels))


def test_the_audio_has_the_same_rate_length_and_level(voice, labels):
    folder = run_engine(voice, labels)
    theirs, rate = soundfile.read(folder / "ow")

    config = {"generation": {"vocoder": "pulse", "postfilter": 0}}
    ours = Voice(folder / "plain.htsvoice", config=config).synthesize_labels(labels)

    assert (ours.sample_rate, len(ours.samples)) == (rate, len(theirs))
    assert abs(20 * np.log10(ours.samples.std() / theirs.std())) < 1


def test_kept_durations_are_those_of_phoneme_alignment(debian_voice, labels):
    lines = labels.read_text().split()
    ends = np.cumsum([0, *np.random.default_rng(0).integers(10, 150, len(lines))]) * 10_000
    labels.write_text("".join(map("{} {} {}\n".format, ends, ends[1:], lines)))
    folder = run_engine(debian_voice, labels, "-vp")

    ours = Voice(debian_voice).synthesize_labels(labels, keep_durations=True)

    assert [p.end for p in ours.phones] == pytest.approx(read_labels(folder / "od").ends)
