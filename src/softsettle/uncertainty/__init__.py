"""Priors on parameters, and the bands that they put around a forecast."""
