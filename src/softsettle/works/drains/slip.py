"""Drains add nothing to the slip check: they act on it through the stresses in the soil that they drain."""
