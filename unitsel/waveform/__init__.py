"""Making one waveform of many pieces: coupling, smoothing, rate and pitch."""
