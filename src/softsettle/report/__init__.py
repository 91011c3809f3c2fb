"""Figures, scenes and the HTML page."""
