"""What a backend makes of a plan."""

from dataclasses import dataclass

from unitsel.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Rendering:
    """Audio, and where its half-phones lie.

    Attributes:
        boundaries: (2 phones + 1,) the sample at which each half starts, then the length.
    """

    samples: Floats
    boundaries: Ints
