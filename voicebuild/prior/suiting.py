"""Whether a prior can help with a corpus.

It cannot if the corpus has phones that it never heard. Nor can it if the speech is so unlike its
speakers' that, before adaptation, it cannot tell a recording's own text from a decoy. Adaptation
would then confirm a wrong alignment, and a flat start does better.
"""

from collections.abc import Sequence

import numpy as np

from voicebuild.alignment.flat_start import TrainedAligner, Transcribed, phones_of
from voicebuild.alignment.matching import decoys_of, match
from voicebuild.analysis.features import AnalysisSettings
from voicebuild.corpus.advice import Advice
from voicebuild.prior.aligning import unadapted_aligner
from voicebuild.prior.file import Prior

# Some texts may be wrong, so only the best quarter of the recordings must beat their decoys. Clear
# speech has about 0.3 of a decoy's misfit, speech in loud noise 0.65, and random sounds over 0.8.
_PERCENTILE, _MOST_OF_DECOY = 25, 0.75
_NOT_USED = "the prior was not used, since"


def objection(
    prior: Prior, settings: AnalysisSettings, items: Sequence[Transcribed]
) -> Advice | None:
    """Why the prior should not be used, if there is a reason."""
    phones = phones_of(word for item in items for word in item.words)
    if unknown := [phone for phone in phones if phone not in prior.phones]:
        message = f"{_NOT_USED} it has never heard {' '.join(unknown[:8])}"
        return Advice("prior", message, len(unknown), "phones")
    if not (ratios := _misfit_ratios(prior, settings, items)):
        return None
    if (ratio := float(np.percentile(ratios, _PERCENTILE))) <= _MOST_OF_DECOY:
        return None
    message = (
        f"{_NOT_USED} it cannot follow this speech: the right texts fit it hardly better than "
        "wrong ones; training.prior = false skips this test"
    )
    return Advice("prior", message, round(ratio, 2), "of a decoy's misfit")


def _misfit_ratios(
    prior: Prior, settings: AnalysisSettings, items: Sequence[Transcribed]
) -> list[float]:
    """For some recordings, the misfit of their own text over that of a decoy."""
    if not (decoys := decoys_of(items)):
        return []
    by_name = {item.source.recording.name: item for item in items}
    sample = [by_name[decoy.source.recording.name] for decoy in decoys]
    aligner = unadapted_aligner(prior, settings, sample)
    trained = TrainedAligner(aligner, aligner.mixtures, prior.classes)
    pairs = (
        (match(trained, own).misfit, match(trained, decoy).misfit)
        for own, decoy in zip(sample, decoys, strict=True)
    )
    return [right / wrong for right, wrong in pairs if np.isfinite(right + wrong) and wrong > 0]
