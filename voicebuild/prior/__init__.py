"""The prior: what other speakers of a language teach the aligner and networks of a small voice."""
