"""Judging a room and a microphone by some silence and a few sentences, as a build would."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from unitsel.arrays import Floats
from unitsel.errors import InputError
from voicebuild.analysis.hum import learn_hum, pause_spectra
from voicebuild.corpus.acoustics import Acoustics, measure
from voicebuild.corpus.advice import LEAST_DECAY, LEAST_SNR
from voicebuild.recording.sound import Take, find_take, frame_levels

_SNR_MARGIN = 5  # Now is the time to do better than the least that a build needs.
_LEAST_LEVEL_DB, _HIGHEST_PEAK = -45, 0.9
_LEAST_BANDWIDTH = 6000


class Finding(NamedTuple):
    """What was found of one thing, in plain words."""

    subject: str
    is_good: bool
    message: str


def judge_room(silence: Floats, sentences: Sequence[Floats], sample_rate: int) -> list[Finding]:
    """A finding for each of noise, hum, echo and level, and one for a narrow-band microphone."""
    takes = [take for samples in sentences if (take := find_take(samples, sample_rate))]
    if len(silence) < sample_rate or not takes:
        raise InputError("no speech was heard; check that the right microphone is on")
    measured = [found for samples in sentences if (found := measure(samples, sample_rate))]
    everything = np.concatenate([silence, *(take.samples for take in takes)])
    findings = [
        _noise(float(np.median(frame_levels(silence, sample_rate))), takes),
        _hum(everything, sample_rate),
        _echo(measured),
        _level(takes),
    ]
    if measured and median(each.bandwidth for each in measured) < _LEAST_BANDWIDTH:
        message = "It sounds like a telephone, as Bluetooth headsets do. Use a wired one."
        findings.append(Finding("Microphone", False, message))
    return findings


def _noise(noise: float, takes: Sequence[Take]) -> Finding:
    snr, least = median(take.level for take in takes) - noise, LEAST_SNR + _SNR_MARGIN
    if snr >= least:
        return Finding("Noise", True, "The room is quiet enough.")
    message = (
        f"Your voice is only {snr:.0f} dB above the background, and should be {least} dB or more. "
        "Shut the windows, turn off fans, or move closer to the microphone."
    )
    return Finding("Noise", False, message)


def _hum(samples: Floats, sample_rate: int) -> Finding:
    if (hum := learn_hum([pause_spectra(samples, sample_rate)])) is None:
        return Finding("Hum", True, "There is no hum or rumble to speak of.")
    message = (
        f"There is a hum or a rumble near {hum.hertz:.0f} Hz. The build removes most of it, but "
        "try unplugging the charger, or moving away from the computer and the fridge."
    )
    return Finding("Hum", False, message)


def _echo(measured: Sequence[Acoustics]) -> Finding:
    if not (decays := [each.decay for each in measured if each.decay is not None]):
        return Finding("Echo", False, "It cannot be measured until there is less noise.")
    if median(decays) >= LEAST_DECAY:
        return Finding("Echo", True, "The room has little echo.")
    message = (
        "The room echoes, which makes a voice sound patched together. Move closer to the "
        "microphone, or to a room with curtains, a carpet or a bed."
    )
    return Finding("Echo", False, message)


def _level(takes: Sequence[Take]) -> Finding:
    if max(np.abs(take.samples).max() for take in takes) > _HIGHEST_PEAK:
        message = "It is too loud, and will distort. Turn the microphone down, or sit back."
        return Finding("Level", False, message)
    if median(take.level for take in takes) < _LEAST_LEVEL_DB:
        return Finding("Level", False, "It is very faint. Turn the microphone up, or move closer.")
    return Finding("Level", True, "It is neither too loud nor too faint.")
