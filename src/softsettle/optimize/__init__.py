"""Searches that run an analysis many times."""
