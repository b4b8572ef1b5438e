"""A speech server: one service, and an adapter for each protocol. It is the extra ``server``."""
