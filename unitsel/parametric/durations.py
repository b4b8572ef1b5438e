"""Predicting how long each state lasts."""

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.config.generation import GenerationConfig
from unitsel.errors import ConfigError
from unitsel.models.streams import Leaves, Models


def state_durations(models: Models, leaves: Leaves, config: GenerationConfig) -> Floats:
    """The most likely durations in frames: (phones, states).

    They maximise the state model's log-likelihood plus ``w`` times that of their sum under the
    phone model, which gives d_j = m_j + v_j w (m - sum m_j) / (v + w sum v_j).
    """
    states, at = models.streams["state_duration"], leaves["state_duration"][:, 0]
    mean, variance = states.mean[at].astype(np.float64), states.variance[at]
    if weight := config.phone_duration_weight:
        if "phone_duration" not in models.streams:
            raise ConfigError(
                "this voice has no phone duration model; set generation.phone_duration_weight = 0"
            )
        phone, at = models.streams["phone_duration"], leaves["phone_duration"]
        shortfall = phone.mean[at, -1] - mean.sum(axis=1, keepdims=True)
        spread = phone.variance[at, -1] + weight * variance.sum(axis=1, keepdims=True)
        mean = np.maximum(mean + variance * weight * shortfall / spread, 1)
    return mean * config.duration_factor


def whole_frames(durations: Floats) -> Ints:
    """Round durations so that the errors do not add up. A state may be left with no frame."""
    ends = np.floor(np.cumsum(durations) + 0.5).astype(np.intp)
    return np.diff(ends, prepend=0).reshape(durations.shape)
