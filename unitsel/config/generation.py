"""The section that steers parametric speech."""

from dataclasses import dataclass

from unitsel.config.keys import between


@dataclass(frozen=True)
class GenerationConfig:
    duration_factor: float = between(0.5, 2)
    phone_duration_weight: float = between(0, 100)
    voicing_threshold: float = between(0, 1)
    spectrum_variance: float = between(0, 2)
    f0_variance: float = between(0, 2)
