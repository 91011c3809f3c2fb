"""Another path to `softsettle.optimize.figures`, which users' scripts rely on."""

from softsettle.optimize.figures import contours, design_space, least_cost, study_figures, trends

__all__ = ["contours", "design_space", "least_cost", "study_figures", "trends"]
