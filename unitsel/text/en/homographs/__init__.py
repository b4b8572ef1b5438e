"""Choosing among the readings of a word that is said in more than one way."""
