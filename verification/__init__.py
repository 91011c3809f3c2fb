"""Checks against independent references. `python -m verification` writes docs/verification.md."""
