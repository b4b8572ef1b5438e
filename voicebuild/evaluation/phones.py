"""Forced alignment of a natural recording with a voice's models, for phone duration error."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from unitsel.arrays import Ints
from unitsel.models.streams import SELECTION_CEPSTRA, Models
from unitsel.parametric.dio import WIDE_F0_RANGE
from unitsel.text.utterance import Word
from voicebuild.alignment.aligner import Aligner
from voicebuild.alignment.network import build_network
from voicebuild.alignment.utterances import spoken_words
from voicebuild.analysis.features import AnalysisSettings, analyse
from voicebuild.corpus.audio import load_audio


def natural_phones(audio: Path, words: Sequence[Word], models: Models) -> Ints:
    """The frames at which each phone but the pauses starts and ends: (phones, 2).

    The models must be mel-cepstral. There are no phones if the words do not fit the audio.
    """
    spans = [np.zeros((0, 2), int)]
    if words:
        settings = AnalysisSettings(models.sample_rate, WIDE_F0_RANGE, SELECTION_CEPSTRA)
        features, _ = analyse(load_audio(audio, models.sample_rate), settings)
        aligner, network = Aligner.from_models(models), build_network(words)
        if path := aligner.align(network, aligner.observe(features)):
            for word in spoken_words(words, network, path, aligner.step):
                spans.append(np.column_stack([word.boundaries[:-1], word.boundaries[1:]]))
    return np.concatenate(spans)
