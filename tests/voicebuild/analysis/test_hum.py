import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from tests import synthetic
from unitsel.text.frontend import create_frontend
from voicebuild.analysis.f0 import f0_of_vowels
from voicebuild.analysis.hum import learn_hum, pause_spectra

RATE = 16000


def takes(f0, rate=RATE):
    frontend, rng = create_frontend(), np.random.default_rng(0)
    spoken = (frontend.transcript(text) for text in synthetic.sentences(8))
    speech = (np.pad(synthetic.speak(words, rng, f0, rate=rate)[0], rate // 2) for words in spoken)
    return [own + rng.normal(0, 3e-4, len(own)) for own in speech]


def mains(hertz, count, rate=RATE):
    phase = 2 * np.pi * hertz * np.arange(count) / rate
    return 0.01 * (np.sin(phase) + 0.4 * np.sin(2 * phase) + 0.3 * np.sin(3 * phase))


def rumble(count, rate=RATE):
    white = np.random.default_rng(count).normal(size=count)
    noise = sosfilt(butter(4, 60, fs=rate, output="sos"), white)
    return 0.015 * noise / noise.std()


def learnt(recordings, rate=RATE):
    return learn_hum(pause_spectra(samples, rate) for samples in recordings)


def test_white_noise_digital_silence_and_no_audio_have_no_hum():
    clean, rng = takes(130), np.random.default_rng(1)
    assert learnt(clean) is None
    assert learnt(own + rng.normal(0, 0.01, len(own)) for own in clean) is None
    assert learnt([np.zeros(RATE), np.zeros(10)]) is None


@pytest.mark.parametrize("rate", [16000, 44100])
@pytest.mark.parametrize("f0", [95, 210])
@pytest.mark.parametrize("hertz", [50, 60, None])
def test_the_noise_goes_and_the_speech_stays(hertz, f0, rate):
    clean = takes(f0, rate)
    noises = [mains(hertz, len(own), rate) if hertz else rumble(len(own), rate) for own in clean]
    noisy = [own + noise for own, noise in zip(clean, noises, strict=True)]

    hum = learnt(noisy, rate)
    cleaned = hum.removed_from(noisy[0], rate)

    pause = slice(rate // 10, 4 * rate // 10)
    assert cleaned[pause].std() < 0.1 * noises[0].std()
    assert cleaned[pause].std() > 0.8 * clean[0][pause].std()  # It is still room tone.
    assert (cleaned - clean[0]).std() < 0.5 * noises[0].std()
    if hertz:
        assert hum.hertz == pytest.approx(hertz, abs=4)


def test_a_recording_s_gain_does_not_matter():
    noisy = [own + mains(60, len(own)) for own in takes(130)]
    hum = learnt(gain * own for gain, own in zip(np.geomspace(0.01, 3, 8), noisy, strict=True))
    assert hum.powers == pytest.approx(learnt(noisy).powers)
    quiet, loud = (hum.removed_from(gain * noisy[0], RATE) / gain for gain in (0.01, 1))
    np.testing.assert_allclose(quiet, loud, atol=1e-6)


def test_hum_too_faint_to_remove_is_kept_out_of_the_f0_range():
    speech = takes(210)[0]
    f0 = f0_of_vowels(np.pad(speech, RATE) + 0.05 * mains(60, len(speech) + 2 * RATE), RATE)
    assert not f0[:250].any()
    assert np.median(f0[f0 > 0]) == pytest.approx(210, rel=0.1)
