"""Fitting the cost weights of a voice to its own corpus."""
