"""Making and judging voices."""
