"""Voices made from other voices: adapted to a speaker, averaged or interpolated."""
