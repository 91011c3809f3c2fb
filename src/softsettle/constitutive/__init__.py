"""Soil laws, each a pure update of the stress at a point."""
