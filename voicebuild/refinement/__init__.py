"""Training beyond the default: line spectral pairs, generation error and trained excitation."""
