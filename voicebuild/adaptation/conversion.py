"""Converting mel-cepstral models to a lower sample rate, or to fewer coefficients.

One matrix converts means exactly; variances keep only their diagonal.
"""

from dataclasses import replace

import numpy as np

from unitsel.arrays import Floats
from unitsel.errors import InputError
from unitsel.models.dynamics import WINDOWS
from unitsel.models.streams import SELECTION_CEPSTRA, Models, Stream
from unitsel.parametric.cepstrum import mel_alpha
from voicebuild.analysis.narrowing import narrowing


def coefficients(models: Models) -> int:
    """The number of static coefficients in the spectrum."""
    return models.streams["spectrum"].mean.shape[1] // len(WINDOWS)


def converted(models: Models, sample_rate: int, cepstra: int) -> Models:
    """The models as an analysis with these settings would have made them. Neither may be higher."""
    alpha = mel_alpha(sample_rate)
    if (models.sample_rate, models.alpha, coefficients(models)) == (sample_rate, alpha, cepstra):
        return models
    if "voiced_filter" in models.streams and sample_rate != models.sample_rate:
        raise InputError(
            f"a voice's trained excitation filters cannot be converted from {models.sample_rate} "
            f"to {sample_rate} Hz; build it with analysis.sample_rate = {sample_rate}"
        )
    matrix = narrowing(coefficients(models), models.sample_rate, models.alpha, cepstra, sample_rate)
    streams = dict(models.streams)
    streams["spectrum"] = _mapped(streams["spectrum"], matrix)
    # An envelope is power for each sample: the same sound at a lower rate fills more of the band.
    streams["spectrum"].mean[:, 0] += 0.5 * np.log(sample_rate / models.sample_rate)
    streams["spectrum_gv"] = _mapped(streams["spectrum_gv"], matrix**2)
    corner = matrix[:SELECTION_CEPSTRA, :SELECTION_CEPSTRA]
    streams["spectrum_join"] = _mapped(streams["spectrum_join"], corner)
    return replace(models, streams=streams, sample_rate=sample_rate, alpha=alpha)


def _mapped(stream: Stream, matrix: Floats) -> Stream:
    """Multiply each block of a stream's features by ``matrix``."""
    shape = len(stream.mean), -1, len(matrix)
    mean, variance = stream.mean.reshape(shape) @ matrix, stream.variance.reshape(shape) @ matrix**2
    parts = (part.reshape(shape[:2]).astype(np.float32) for part in (mean, variance))
    return Stream(stream.forest, next(parts), next(parts), stream.voiced)
