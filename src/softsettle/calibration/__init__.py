"""Fitting a case to readings."""
