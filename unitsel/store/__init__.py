"""The voice file. No other code knows its tables."""
