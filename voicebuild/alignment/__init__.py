"""Finding the phones in recordings, from a flat start."""
