"""Speech from the models alone: durations, parameter generation and vocoders."""
