"""Light features for long recordings: MFCCs every 10 ms, kept in a file."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from unitsel.arrays import Bools, Floats
from unitsel.models.dynamics import with_dynamics
from unitsel.models.streams import SELECTION_CEPSTRA
from voicebuild.dsp.mfcc import CENTRES, log_amplitudes, streamed_mfcc
from voicebuild.dsp.speech import is_loud

RATE = 100  # Frames a second.

_FORMANT_BANDS = (CENTRES > 400) & (CENTRES < 2000)  # Where vowels are loudest.
_VOWEL_RANGE = 0.3  # Nepers below the mean of speech in those bands.


@dataclass(frozen=True)
class Excerpt:
    """Frames ``start`` to ``stop`` of the cepstra in a file."""

    path: Path
    start: int
    stop: int

    def __len__(self) -> int:
        return self.stop - self.start

    def observe(self) -> Floats:
        """The frames with their dynamics: (frames, 39)."""
        return with_dynamics(np.array(np.load(self.path, mmap_mode="r")[self.start : self.stop]))

    def part(self, start: int, stop: int) -> "Excerpt":
        """Some of its frames, counted from its own start."""
        return Excerpt(self.path, self.start + int(start), self.start + int(stop))

    def divided(self, frames: int) -> list["Excerpt"]:
        """Equal parts of about this length."""
        count = max(1, round(len(self) / frames))
        ends = np.linspace(self.start, self.stop, count + 1).astype(int).tolist()
        return [Excerpt(self.path, start, stop) for start, stop in pairwise(ends)]


def normalised_cepstra(blocks: Iterable[Floats]) -> Floats:
    """(frames, 13) for a recording at 16 kHz. The zeroth is log amplitude in nepers.

    Chapters differ in level and microphone, so the mean of the speech is subtracted.
    """
    cepstra = streamed_mfcc(blocks, RATE, SELECTION_CEPSTRA)
    speech = cepstra[is_loud(cepstra)]
    return cepstra - np.float32(speech.mean(axis=0, dtype=float) if len(speech) else 0)


def is_vocalic(frames: Floats) -> Bools:
    """Whether each normalised frame is as loud as a vowel among the formants, as no breath is."""
    spectra = log_amplitudes(frames[:, :SELECTION_CEPSTRA])
    return spectra[:, _FORMANT_BANDS].mean(axis=1) > -_VOWEL_RANGE
