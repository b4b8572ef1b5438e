"""Recordings to frames of F0, spectrum and aperiodicity."""
