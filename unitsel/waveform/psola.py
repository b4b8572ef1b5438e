"""Changing rate and pitch by pitch-synchronous overlap-add (PSOLA).

See Moulines and Charpentier, "Pitch-Synchronous Waveform Processing Techniques for Text-to-Speech
Synthesis Using Diphones" (1990).

The waveform is marked once in every period. Two-period grains around the marks are laid down at
a new spacing, which sets the pitch, and repeated or skipped to follow a new time map.
"""

from functools import lru_cache

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.frames import FRAME_RATE


def pitch_marks(samples: Floats, log_f0: Floats, sample_rate: int) -> tuple[Ints, list[bool]]:
    """Marks from the first sample to just past the last, and whether a period follows each.

    A voiced stretch is marked outwards from its highest peak, each mark where the waveform is most
    like that around the one before. Elsewhere there is a mark in every frame.

    Args:
        log_f0: For each frame; 0 where unvoiced.
    """
    hop = sample_rate / FRAME_RATE
    changes = np.flatnonzero(np.diff(log_f0 > 0, prepend=False, append=False)).reshape(-1, 2)
    marks, voiced = [0], [False]

    def fill_to(stop: int) -> None:
        steps = max(round((stop - marks[-1]) / hop), 1)
        marks.extend(np.linspace(marks[-1], stop, steps + 1)[1:].round().astype(int).tolist())
        voiced.extend([False] * steps)

    for first, last in changes.tolist():
        start, stop = (
            max(round(first * hop), marks[-1] + 8),
            min(round(last * hop), len(samples) - 8),
        )
        if stop - start < hop:
            continue
        periods = sample_rate * np.exp(-log_f0[first:last])
        peak = start + int(np.abs(samples[start:stop]).argmax())
        before, after = (_follow(samples, peak, way, start, stop, periods) for way in (-1, 1))
        found = [*before[::-1], peak, *after]
        fill_to(found[0])
        marks.extend(found[1:])
        voiced[-1:] = [True] * (len(found) - 1) + [False]
    fill_to(len(samples))
    return np.array(marks), voiced


def _follow(
    samples: Floats, mark: int, way: int, start: int, stop: int, periods: Floats
) -> list[int]:
    """The marks before (``way`` -1) or after ``mark``, within ``start`` and ``stop``."""
    marks: list[int] = []
    while True:
        period = round(float(periods[(mark - start) * len(periods) // (stop - start)]))
        guess, half, slack = mark + way * period, period // 2, period // 6
        if min(mark, guess) - half - slack < 0 or max(mark, guess) + half + slack > len(samples):
            return marks
        around = samples[guess - half - slack : guess + half + slack]
        mark = (
            guess - slack + int(np.correlate(around, samples[mark - half : mark + half]).argmax())
        )
        if not start <= mark < stop:
            return marks
        marks.append(mark)


def overlap_add(
    samples: Floats,
    log_f0: Floats,
    shifts: Floats,
    before: Ints,
    after: Ints,
    sample_rate: int,
    imposed: Floats | None = None,
) -> Floats:
    """Move the samples at ``before`` to ``after``, and raise each frame's log F0 by ``shifts``.

    Args:
        imposed: For each frame, a log F0 that first replaces its own, or 0.
    """
    marks, voiced = pitch_marks(samples, log_f0, sample_rate)
    gaps = np.diff(marks).tolist()
    periods = gaps if imposed is None else _periods(marks, imposed, sample_rate).tolist()
    ratios = np.exp(shifts[(marks * FRAME_RATE // sample_rate).clip(max=len(shifts) - 1)]).tolist()
    due = np.interp((marks[:-1] + marks[1:]) / 2, before, after).tolist()  # When each mark yields.
    margin = max(gaps)
    source = np.pad(samples, margin)
    result = np.zeros(after[-1] + 4 * margin, np.float32)
    time, index, previous, lead = 0.0, 0, -1, 0
    backwards = False
    while time < after[-1] + lead:
        while index < len(due) and due[index] <= time:
            index += 1
        gap = gaps[min(index, len(gaps) - 1)]
        step = periods[index] / ratios[index] if voiced[index] else gap
        at, mark = round(time) + margin, marks[index] + margin
        tail = min(round(time + step) - round(time), gap)
        lead = min(lead, gaps[max(index - 1, 0)]) if voiced[index] else min(lead, margin)
        # Noise that is repeated would buzz, unless every other copy is reversed.
        backwards = index == previous and not voiced[index] and not backwards
        grain = (
            source[mark + lead : mark - tail : -1]
            if backwards
            else source[mark - lead : mark + tail]
        )
        if len(grain) == lead + tail and at + tail <= len(result):
            result[at - lead : at + tail] += grain * _window(lead, tail)
        time, previous, lead = time + step, index, round(time + step) - round(time)
    return result[margin : margin + after[-1]]


def _periods(marks: Ints, imposed: Floats, sample_rate: int) -> Floats:
    """The samples from each mark to the next: one period of the imposed F0, or else as it is."""
    middles = (marks[:-1] + marks[1:]) // 2
    log_f0 = imposed.take(middles * FRAME_RATE // sample_rate, mode="clip")
    return np.where(log_f0 > 0, sample_rate * np.exp(-log_f0), np.diff(marks))


@lru_cache(maxsize=1024)
def _window(lead: int, tail: int) -> Floats:
    return np.append(_rise(lead), 1 - _rise(tail))


def _rise(length: int) -> Floats:
    return np.sin(np.arange(length) * (np.pi / 2 / max(length, 1))) ** 2
