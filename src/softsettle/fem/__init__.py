"""Coupled plane-strain consolidation by finite elements."""
