"""What analysis and alignment repaired in a corpus, and what they show to be still amiss."""

from collections.abc import Iterator, Sequence

import numpy as np

from unitsel.text.contexts import FIELD, PHONE
from voicebuild.analysis.features import AnalysisSettings
from voicebuild.analysis.utterance import Utterance
from voicebuild.corpus.advice import Advice
from voicebuild.corpus.order import describe_slips

_SAMPLE_UTTERANCES = 200
_LEAST_VOICED_VOWELS, _MOST_VOICED_PAUSES = 0.7, 0.3  # Shares of their frames.


def find(settings: AnalysisSettings, utterances: Sequence[Utterance]) -> tuple[Advice, ...]:
    """The findings for a corpus's aligned utterances."""
    used = list(dict.fromkeys(utterance.source.recording for utterance in utterances))
    sample = utterances[:: -(-len(utterances) // _SAMPLE_UTTERANCES)]
    return (*_hum(settings), *describe_slips(used), *_pitch(settings, sample))


def _hum(settings: AnalysisSettings) -> Iterator[Advice]:
    if hum := settings.hum:
        message = (
            f"hum or rumble: strongest at {round(hum.hertz, -1):.0f} Hz and {-hum.decibels:.0f} dB "
            "below the speech, it was taken out of the voice; analysis.remove_hum = false keeps it"
        )
        yield Advice("hum", message, round(hum.decibels, 1), "dB")


def _pitch(settings: AnalysisSettings, utterances: Sequence[Utterance]) -> Iterator[Advice]:
    """Vowels have a pitch and pauses have none, unless the tracker is lost."""
    parts = []
    for utterance in utterances:
        is_vowel = [c[PHONE] == c[FIELD["syl_nucleus"]] for c in utterance.contexts]
        kinds = np.repeat([is_vowel, utterance.word_of < 0], np.diff(utterance.boundaries), axis=1)
        parts.append(np.vstack([kinds, utterance.features().voiced]))
    in_vowel, in_pause, voiced = np.hstack(parts)
    if in_vowel.any() and (share := voiced[in_vowel].mean()) < _LEAST_VOICED_VOWELS:
        fault = f"only {share:.0%} of the vowels' frames have an F0"
    elif in_pause.any() and (share := voiced[in_pause].mean()) > _MOST_VOICED_PAUSES:
        fault = f"{share:.0%} of the pauses' frames have an F0"
    else:
        return
    floor, ceiling = settings.f0_range
    message = (
        f"implausible pitch: {fault}, sought from {floor:.0f} to {ceiling:.0f} Hz; set "
        "analysis.f0_floor and f0_ceiling to the speaker's range, or record somewhere quieter"
    )
    yield Advice("pitch", message, round(100 * float(share)), "%")
