"""Conversions between seconds, frames and samples. Frame ``t`` is centred at ``t`` periods."""

FRAME_RATE = 200
FRAME_SECONDS = 1 / FRAME_RATE


def frames_in(seconds: float) -> int:
    """The nearest whole number of frames."""
    return round(seconds * FRAME_RATE)


def seconds_in(frames: float) -> float:
    """The length of some frames."""
    return frames / FRAME_RATE


def sample_at(frame: int, sample_rate: int) -> int:
    """The sample on which a frame is centred."""
    return frame * sample_rate // FRAME_RATE
