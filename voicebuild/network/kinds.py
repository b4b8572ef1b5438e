"""The two networks: what each learns from, and how it is held back."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from unitsel.arrays import Ints
from unitsel.models.questions import Questions
from unitsel.text.contexts import FIELD, FIELDS
from voicebuild.analysis.features import Features
from voicebuild.network.examples import Example
from voicebuild.training.segmentation import Segmented


@dataclass(frozen=True)
class Kind:
    """A kind of network.

    Attributes:
        fields: Those of the context whose questions it reads.
        share: Its weight against the trees.
    """

    name: str
    summarise: Callable[[Segmented, Features, Questions], Example]
    fields: tuple[str, ...]
    field_dropout: float
    unit_dropout: float
    weight_decay: float
    share: float

    def asked(self, questions: Questions) -> tuple[Ints, Questions]:
        """The numbers of the questions that it reads, and those questions."""
        numbers = np.flatnonzero(np.isin(questions.fields, [FIELD[name] for name in self.fields]))
        return numbers, Questions(questions.items[number] for number in numbers)


PROSODY = Kind(
    "prosody",
    Example.of_prosody,
    FIELDS,
    field_dropout=0.1,
    unit_dropout=0.2,
    weight_decay=0.2,
    share=1.0,
)

# A phone that was dropped out would blur the spectrum, so this one only reads less. It generalises
# better than the trees, but they are sharper, and the mean of the two is clearer than either.
SPECTRUM = Kind(
    "spectrum",
    Example.of_spectrum,
    (
        *("ll_phone", "l_phone", "phone", "r_phone", "rr_phone", "syl_nucleus", "word_class"),
        *("phone_in_syl_fw", "phone_in_syl_bw", "syl_in_word_fw", "syl_in_word_bw"),
        *("syl_stress", "syl_accent"),
    ),
    field_dropout=0.0,
    unit_dropout=0.1,
    weight_decay=0.05,
    share=0.5,
)
