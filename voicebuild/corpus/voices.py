"""Whether recordings are of more than one voice, judged without a model of any speaker.

Each recording is a point: its median F0, and its mean MFCCs in units of how much they vary inside
one recording. That scaling is within-class covariance normalisation (WCCN); see Hatch, Kajarekar
and Stolcke, "Within-Class Covariance Normalization for SVM-Based Speaker Recognition" (2006). What
is said moves a point little, and who says it moves it far. So does another microphone, which
harms a voice in the same way.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from unitsel.arrays import Bools, Floats
from voicebuild.corpus.acoustics import Timbre

_SEMITONES = 3.0  # Of F0, that count as one unit.
_RIDGE = 4e-5  # Square nepers, so that a cepstrum that never varies does not count for everything.
_LEAST_RECORDINGS, _LEAST_GROUP = 6, 2
_SEEDS, _ITERATIONS = 12, 8
# A small group must lie further off, since any speaker has a few odd recordings.
_LEAST_DISTANCE, _SMALL_GROUP_DISTANCE = 1.7, 2.35
_LEAST_SEPARATION = 3.5


@dataclass(frozen=True, eq=False)
class Split:
    """Two groups of recordings.

    Attributes:
        is_minority: (recordings,).
        distance: Between the groups' centres, less what chance would give groups of their sizes.
        separation: That distance in standard deviations of the points along the line between them.
    """

    is_minority: Bools
    distance: float
    separation: float

    @property
    def is_clear(self) -> bool:
        """Whether the groups are further apart than one speaker's recordings fall."""
        least = _LEAST_DISTANCE + _SMALL_GROUP_DISTANCE / self.is_minority.sum()
        return bool(self.distance > least) and self.separation > _LEAST_SEPARATION


def second_voice(timbres: Sequence[Timbre]) -> Split | None:
    """The clearest split into two groups that are far apart, if there is one."""
    if len(timbres) < _LEAST_RECORDINGS:
        return None
    points = _points(timbres)
    splits = [_measured(points, group) for group in _two_means(points)]
    clear = [split for split in splits if split.is_clear]
    return max(clear, key=lambda split: split.separation, default=None)


def _points(timbres: Sequence[Timbre]) -> Floats:
    """(recordings, cepstra + 1)."""
    within = np.mean([timbre.covariance for timbre in timbres], axis=0)
    root = np.linalg.cholesky(within + _RIDGE * np.eye(len(within)))
    whitened = np.linalg.solve(root, np.transpose([timbre.mean for timbre in timbres])).T
    pitch = 12 * np.log2([timbre.f0 for timbre in timbres]) / _SEMITONES
    return np.column_stack([whitened, pitch])


def _two_means(points: Floats) -> Iterator[Bools]:
    """The smaller groups that k-means finds from the outermost points, where a minority lies."""
    centre = np.median(points, axis=0)
    outermost = np.argsort(-np.linalg.norm(points - centre, axis=1))[:_SEEDS]
    for seed in points[outermost]:
        centres = np.array([centre, (centre + 3 * seed) / 4])
        for _ in range(_ITERATIONS):
            group = np.linalg.norm(points[:, None] - centres, axis=2).argmin(axis=1) == 1
            if min(group.sum(), (~group).sum()) < _LEAST_GROUP:
                break
            centres = np.array([points[~group].mean(axis=0), points[group].mean(axis=0)])
        else:
            yield group if 2 * group.sum() <= len(group) else ~group


def _measured(points: Floats, group: Bools) -> Split:
    ours, theirs = points[~group], points[group]
    line = theirs.mean(axis=0) - ours.mean(axis=0)
    residuals = np.vstack([ours - ours.mean(axis=0), theirs - theirs.mean(axis=0)])
    variance = np.square(residuals).sum() / (len(points) - 2)
    by_chance = variance * (1 / len(ours) + 1 / len(theirs))
    distance = np.sqrt(max(line @ line - by_chance, 0))
    spread = (residuals @ line).std(ddof=2) / max(np.linalg.norm(line), 1e-9)
    return Split(group, float(distance), float(distance / max(spread, 1e-9)))
