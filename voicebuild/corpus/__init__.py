"""Finding, reading and checking recordings and their transcripts."""
