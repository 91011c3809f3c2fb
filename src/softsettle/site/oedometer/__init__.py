"""Incremental oedometer tests: reading them, and the constructions that interpret them."""
