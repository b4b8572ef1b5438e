import random
from collections import Counter

import pytest

from voicebuild.evaluation.listening.design import SECTIONS, design

SYSTEMS = ["natural", "a", "b", "c"]


def planned(sentences, trials):
    return design(SECTIONS, SYSTEMS, [f"s{n}" for n in range(sentences)], trials, random.Random(0))


@pytest.mark.parametrize(("sentences", "trials"), [(60, 10), (7, 12), (4, 1)])
def test_every_section_is_a_latin_square(sentences, trials):
    for section, variants in planned(sentences, trials).items():
        assert len(variants) == (3 if section == "preference" else 4)
        for variant in variants:
            assert len({trial.sentence for trial in variant}) == len(variant)
            heard = Counter(trial.systems for trial in variant)
            assert list(heard.values()) == [len(variant) / len(variants)] * len(variants)
        cells = {(trial.sentence, trial.systems) for variant in variants for trial in variant}
        assert len(cells) == len(variants) * len(variants[0])


def test_transcription_is_first_and_sections_share_no_sentence():
    plan = planned(48, 10)
    assert next(iter(plan)) == "transcription"
    assert len({trial.sentence for variants in plan.values() for trial in variants[0]}) == 48


def test_the_speaker_is_shown_by_another_sentence():
    for trial in planned(4, 4)["similarity"][0]:
        assert trial.reference not in (None, trial.sentence)
