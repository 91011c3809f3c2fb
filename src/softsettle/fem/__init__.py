"""Coupled consolidation by finite elements, in plane strain or with axial symmetry."""
