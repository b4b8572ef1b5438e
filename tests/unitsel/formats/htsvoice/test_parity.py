"""Given the same voice and labels, we generate what hts_engine does."""

import re
import shutil
import subprocess
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
import soundfile
from scipy.signal import welch

from unitsel import Voice
from unitsel.config import default_config
from unitsel.formats.htsvoice.reader import SETTINGS, read_htsvoice
from unitsel.formats.htsvoice.writer import htsvoice_bytes
from unitsel.formats.labels import read_labels
from unitsel.labelled import plan_labels
from unitsel.parametric.backend import planned_parameters, timed_states
from unitsel.parametric.lsp import spread_as_in_engine
from unitsel.store.reader import VoiceFile
from unitsel.text.utterance import Prosody

pytestmark = pytest.mark.skipif(not shutil.which("hts_engine"), reason="needs Debian's htsengine")

VOICES = ["working_group_voice", "debian_voice", "exported_voice", "ustc_voice"]
NOT_EXPORTED = {"network_weight": 0, "phone_duration_weight": 0, "variance_method": "hts-engine"}


def run_engine(voice, labels, *options):
    """The outputs are named after their flags, in the folder that is returned."""
    names = ("od", "om", "of", "ol", "ot", "ow")
    outputs = [word for name in names for word in (f"-{name}", name)]
    command = ["hts_engine", "-m", voice, *outputs, *options, labels.name]
    subprocess.run(command, cwd=labels.parent, check=True)
    return labels.parent


def assert_same_parameters(models, config, labels, folder):
    plan = plan_labels(labels, models, config, Prosody())
    durations = timed_states(plan)
    ours = planned_parameters(plan, durations, config)

    states = re.findall(r"Length\s+->\s+(\d+)\(frames\)", (folder / "ot").read_text())
    assert durations.ravel().tolist() == list(map(int, states))
    theirs = np.fromfile(folder / "om", np.float32).reshape(ours.spectrum.shape)
    theirs[:, 0] = theirs[:, 0] / 32768 if models.linear_gain else theirs[:, 0] - np.log(32768)
    is_lsp = models.spectrum_kind != "mcep"  # The engine writes these as it speaks them.
    spectrum = spread_as_in_engine(ours.spectrum) if is_lsp else ours.spectrum
    assert np.abs(spectrum - theirs).max() < 1e-4
    log_f0 = np.fromfile(folder / "of", np.float32)
    assert ours.voiced.tolist() == (log_f0 > 0).tolist()
    assert np.abs(ours.log_f0 - log_f0)[ours.voiced].max() < 1e-4
    if "low_pass" in models.streams:
        taps = models.streams["low_pass"].mean[ours.filters]
        assert np.abs(taps.ravel() - np.fromfile(folder / "ol", np.float32)).max() < 1e-6


def assert_speaks_as_the_engine(voice, labels, *options, **settings):
    """The same parameters, and audio of the same rate, length and long-term spectrum."""
    # Both are given headroom, since the engine clips a peak where we turn the sentence down.
    folder = run_engine(voice, labels, "-g", "-6", *options)
    hts, tables = read_htsvoice(voice), {"generation": settings}
    config = default_config().overlaid(SETTINGS).overlaid(tables)
    assert_same_parameters(hts.models, config, hts.layout.read_labels(labels), folder)

    if "low_pass" not in hts.models.streams:
        settings["vocoder"] = "pulse"
    with patch("unitsel.synthesizer._LOUDEST", 2.0):
        ours = Voice(voice, config=tables, preload=False).synthesize_labels(labels)
    theirs, rate = soundfile.read(folder / "ow")
    theirs *= 10 ** (6 / 20)
    assert (ours.sample_rate, len(ours.samples)) == (rate, len(theirs))
    found, wanted = (welch(samples, nperseg=32)[1] for samples in (ours.samples, theirs))
    audible = wanted > 1e-5 * wanted.max()
    assert np.abs(10 * np.log10(found / wanted))[audible].max() < 1.5


def altered(voice, folder, *replacements):
    content = voice.read_bytes()
    for old, new in replacements:
        assert old in content
        content = content.replace(old, new)
    (folder / "altered.htsvoice").write_bytes(content)
    return folder / "altered.htsvoice"


@pytest.mark.parametrize("name", VOICES)
def test_a_voice_speaks_as_in_the_engine(request, labels_for, name):
    voice = request.getfixturevalue(name)

    assert_speaks_as_the_engine(voice, labels_for(voice))


@pytest.mark.parametrize(
    ("original", "exported"), [("voice_path", "exported_voice"), ("ustc_original", "ustc_voice")]
)
def test_an_export_gives_the_parameters_of_its_original(request, labels_for, original, exported):
    original, exported = map(request.getfixturevalue, (original, exported))
    labels = labels_for(original)
    with VoiceFile(original) as file:
        models, config = file.models(), file.config().overlaid({"generation": NOT_EXPORTED})

    assert_same_parameters(models, config, read_labels(labels), run_engine(exported, labels))


def test_another_layout_speaks_as_in_the_engine(foreign):
    assert_speaks_as_the_engine(*foreign)


@pytest.mark.parametrize("globs", [b"", b'"*-pau+*","*-?h+*","k^*"'])
def test_gv_is_off_where_the_voice_says(exported_voice, labels_for, tmp_path, globs):
    voice = altered(exported_voice, tmp_path, (b'CONTEXT:"*-pau+*"', b"CONTEXT:" + globs))

    assert_speaks_as_the_engine(voice, labels_for(voice))


def test_the_strength_of_gv_is_the_engine_s_weight(exported_voice, labels_for):
    options, labels = ["-jm", "0.7", "-jf", "1.5"], labels_for(exported_voice)

    assert_speaks_as_the_engine(
        exported_voice, labels, *options, spectrum_variance=0.7, f0_variance=1.5
    )


def test_a_window_may_be_a_multiple_of_ours(exported_voice, labels_for, tmp_path):
    voice = altered(exported_voice, tmp_path, (b"3 1.0 -2.0 1.0", b"3 .25 -0.5 .25"))

    assert_speaks_as_the_engine(voice, labels_for(voice))


def test_lsps_of_odd_order_with_two_stages_and_linear_gain(ustc_original, labels_for, tmp_path):
    with VoiceFile(ustc_original) as file:
        models = file.models()
    rng, size = np.random.default_rng(0), 8
    spectrum, gv = models.streams["spectrum"], models.streams["spectrum_gv"]
    mean = np.zeros((len(spectrum.mean), 3, size))
    mean[:, 0] = np.arange(size) * np.pi / size + rng.uniform(-0.15, 0.15, (len(mean), size))
    mean[:, 0, 0] = rng.uniform(200, 600, len(mean))
    natural = np.tile(mean[:, 0].var(axis=0), (len(gv.mean), 1))
    mean = mean.reshape(len(mean), -1)
    variance = np.tile(natural[0], (len(mean), 3))
    streams = {name: models.streams[name] for name in ("state_duration", "f0", "aperiodicity")}
    streams["spectrum"] = replace(spectrum, mean=mean, variance=variance)
    streams["spectrum_gv"] = replace(gv, mean=natural, variance=0.01 / natural**2)
    (plain := tmp_path / "x.htsvoice").write_bytes(
        htsvoice_bytes(replace(models, streams=streams), "")
    )
    voice = altered(plain, tmp_path, (b"GAMMA=1,LN_GAIN=1", b"GAMMA=2,LN_GAIN=0"))

    assert_speaks_as_the_engine(voice, labels_for(voice))


def test_the_exported_noise_is_as_loud_as_the_aperiodicity_asks(models, labels_for, tmp_path):
    """With a flat spectrum and a steady pitch, the speech is the excitation."""

    def steady(name, static):
        stream = models.streams[name]
        mean = np.zeros_like(stream.mean)
        mean[:, : len(static)] = static
        return replace(stream, mean=mean, voiced=np.ones_like(stream.voiced))

    streams = {
        "state_duration": models.streams["state_duration"],
        "spectrum": steady("spectrum", [-4]),
        "f0": steady("f0", [np.log(200)]),
        "aperiodicity": steady("aperiodicity", [-20, -20, -20, -3, -3]),
    }
    (voice := tmp_path / "x.htsvoice").write_bytes(
        htsvoice_bytes(replace(models, streams=streams), "")
    )
    labels = labels_for(voice)
    theirs, _ = soundfile.read(run_engine(voice, labels) / "ow")
    ours = [
        Voice(voice, config={"generation": {"vocoder": vocoder}}).synthesize_labels(labels).samples
        for vocoder in ("overlap-add", "mixed-excitation")
    ]

    for samples in np.exp(4) * np.array([theirs, *ours]):
        hertz, whole = welch(samples, 16000, nperseg=800)
        noise = welch((samples[80:] - samples[:-80]) / np.sqrt(2), 16000, nperseg=800)[1]
        low, high = (hertz > 1300) & (hertz < 2700), (hertz > 5500) & (hertz < 7100)
        levels = [8000 * power[band].mean() for power in (whole, noise) for band in (low, high)]
        assert 10 * np.log10(levels) == pytest.approx([0, 0, -20, -3], abs=1)


def test_kept_durations_are_those_of_phoneme_alignment(debian_voice, labels_for):
    labels = labels_for(debian_voice)
    lines = labels.read_text().split()
    ends = np.cumsum([0, *np.random.default_rng(0).integers(10, 150, len(lines))]) * 10_000
    labels.write_text("".join(map("{} {} {}\n".format, ends, ends[1:], lines)))
    folder = run_engine(debian_voice, labels, "-vp")

    ours = Voice(debian_voice).synthesize_labels(labels, keep_durations=True)

    assert [p.end for p in ours.phones] == pytest.approx(read_labels(folder / "od").ends)
