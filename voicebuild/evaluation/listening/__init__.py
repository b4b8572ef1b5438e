"""Blind listening tests: making the page, and analysing the answers that come back."""
