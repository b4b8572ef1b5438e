import numpy as np
import pytest
import pyworld

from unitsel.config import default_config
from unitsel.rendering import Rendering
from unitsel.waveform.bending import bend, resampled
from unitsel.waveform.joining import Joined, join
from unitsel.waveform.pauses import fit_pauses
from unitsel.waveform.pieces import Piece
from unitsel.waveform.psola import overlap_add

RATE, HOP = 16000, 80


def tone(hertz, frames, phase=0.0, level=0.1):
    cycles = hertz * np.arange(frames * HOP) / RATE + phase
    return (level * sum(np.sin(2 * np.pi * k * cycles) / k for k in (1, 2, 3))).astype(np.float32)


def piece(hertz, phase=0.0, level=0.1, generated=False):
    frames = np.zeros((84, 14))
    frames[:, 0], frames[:, -1] = np.log(level), np.log(hertz)
    return Piece(tone(hertz, 84, phase, level), frames, np.array([12, 42, 72]), generated)


def joined(pieces, **settings):
    return join(pieces, RATE, 0.42, default_config().overlaid({"joining": settings}).joining)


def periods(samples):
    """The time and the length of each cycle of a tone, from its upward zero crossings."""
    at = np.flatnonzero((samples[:-1] < 0) & (samples[1:] >= 0))
    exact = at + samples[at] / (samples[at] - samples[at + 1])
    return exact[1:], np.diff(exact)


@pytest.mark.parametrize("phase", [0.2, 0.5, 0.85])
def test_a_tone_cut_out_of_phase_is_made_whole_again(phase):
    pieces = [piece(200), piece(200, phase)]

    result = joined(pieces).samples

    whole = tone(200, 150)[12 * HOP :][: len(result)]
    assert np.abs(result - whole).max() < 2e-3
    assert np.abs(joined(pieces, phase="none").samples[:9000] - whole[:9000]).max() > 0.05


def test_a_step_in_pitch_becomes_a_glide():
    pieces = [piece(180), piece(220, 0.3)]
    _, smooth = periods(joined(pieces).samples)
    _, abrupt = periods(joined(pieces, pitch_smoothing=0).samples)

    assert np.abs(np.diff(smooth)).max() < 0.4 * np.abs(np.diff(abrupt)).max()
    assert RATE / smooth[[3, -3]] == pytest.approx([180, 220], abs=0.5)


@pytest.mark.parametrize(("generated", "meeting"), [(False, 0.1), (True, 0.07)])
def test_levels_meet_half_way_unless_one_side_is_generated(generated, meeting):
    pieces = [piece(200, level=0.07), piece(200, level=1 / 7, generated=generated)]
    result = joined(pieces, envelope_smoothing=0.05)

    at, unit = result.boundaries[2], tone(200, 1, level=1).std()
    for cycle in (result.samples[at - 80 : at], result.samples[at : at + 80]):
        assert cycle.std() / unit == pytest.approx(meeting, rel=0.06)


def test_zero_crossing_joins_cut_where_the_wave_rises_through_zero():
    result = joined([piece(190, 0.4), piece(190, 0.7)], phase="zero-crossing", fade=0)

    before, after = result.samples[result.boundaries[2] - 1 :][:2]
    assert -0.03 < before < 0 <= after < 0.03


def test_resampling_reads_a_tone_between_its_samples():
    positions = np.random.default_rng(0).uniform(10, 990, 500)
    found = resampled(np.sin(2.0 * np.arange(1000)), positions)  # 5 kHz, at 16 kHz.
    np.testing.assert_allclose(found, np.sin(2.0 * positions), atol=0.02)


@pytest.mark.parametrize(("wanted", "reached"), [(208, 208), (190, 190), (260, 214.5), (400, 200)])
def test_pitch_is_bent_to_the_contour_but_only_so_far(wanted, reached):
    flat = Joined(tone(200, 200), np.array([0, 8000, RATE]), np.full((201, 14), np.log(200)))

    result = bend(flat, np.full(201, np.log(wanted)), 1, RATE)

    assert RATE / np.median(periods(result.samples)[1]) == pytest.approx(reached, abs=1)
    assert result.boundaries[-1] == len(result.samples) == pytest.approx(RATE * 200 / reached, 0.01)


@pytest.mark.parametrize("is_final", [True, False])
def test_a_pause_keeps_the_speech_that_dies_into_it_and_loses_a_click(is_final):
    rng = np.random.default_rng(0)
    pause = rng.normal(0, 1e-3, 4000) + rng.normal(0, 0.05, 4000) * np.exp(-np.arange(4000) / 150)
    pause[1500:1600] += rng.normal(0, 0.2, 100)
    samples = np.concatenate([rng.normal(0, 0.1, 4000), pause])
    way = 1 if is_final else -1
    rendering = Rendering(samples[::way], np.arange(5) * 2000)

    found = fit_pauses(rendering, {int(is_final): 0.25}, RATE).samples[::way]

    np.testing.assert_allclose(found[:4800], samples[:4800], atol=1e-6)
    assert np.abs(found[5200:]).max() < 0.006
    assert found[5200:].std() == pytest.approx(1e-3, rel=0.4)
    kept = fit_pauses(rendering, {int(is_final): 0.25}, RATE, clean=False).samples[::way]
    np.testing.assert_allclose(kept[:7000], samples[:7000], atol=1e-6)


def test_a_swell_in_the_room_tone_is_kept():
    samples = np.random.default_rng(0).normal(0, np.repeat([0.1, 2e-4, 1.5e-3, 2e-4], 800))
    found = fit_pauses(Rendering(samples, np.array([0, 400, 800, 2000, 3200])), {1: 0.15}, RATE)
    np.testing.assert_allclose(found.samples[:3000], samples[:3000], atol=1e-6)


def test_pauses_take_their_planned_lengths_and_speech_is_untouched():
    rng = np.random.default_rng(0)
    levels = np.repeat([1e-3, 0.1, 1e-3, 0.1, 1e-3], 2000)
    samples = (levels * rng.standard_normal(10000)).astype(np.float32)

    result = fit_pauses(Rendering(samples, np.arange(11) * 1000), {0: 0.05, 2: 1.5, 4: 0.1}, RATE)

    edges = result.boundaries[::2]
    assert np.diff(edges).tolist() == [800, 2000, 24000, 2000, 1600]
    np.testing.assert_array_equal(result.samples[edges[3] : edges[4]], samples[6000:8000])
    assert result.samples[edges[2] + 2000 : edges[3] - 2000].std() == pytest.approx(1e-3, rel=0.2)


@pytest.mark.parametrize(("rate", "semitones"), [(1, 4), (1, -4), (0.5, 0), (2, 0), (1.3, 2)])
def test_overlap_add_sets_length_and_pitch_independently(rate, semitones):
    impulse = np.exp(-np.arange(100) / 15) * np.sin(np.arange(100) * 0.3)
    samples = np.convolve(np.arange(RATE) % 100 == 0, impulse)[:RATE].astype(np.float32)
    shifts, length = np.full(201, semitones * np.log(2) / 12), round(RATE / rate)

    result = overlap_add(
        samples, np.full(201, np.log(160)), shifts, np.array([0, RATE]), np.array([0, length]), RATE
    )

    assert len(result) == length
    f0, _ = pyworld.harvest(result.astype(float), RATE)
    assert 12 * np.log2(np.median(f0) / 160) == pytest.approx(semitones, abs=0.1)


def test_overlap_add_that_is_asked_for_nothing_changes_nothing():
    noise = np.random.default_rng(0).normal(0, 0.02, 40 * HOP).astype(np.float32)
    samples = np.concatenate([noise, tone(173, 60), noise])
    log_f0, ends = np.repeat([0, np.log(173), 0], [40, 60, 41]), np.array([0, len(samples)])

    result = overlap_add(samples, log_f0, np.zeros(141), ends, ends, RATE)

    np.testing.assert_allclose(result, samples, atol=1e-6)
