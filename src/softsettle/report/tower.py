"""Another path to `softsettle.foundations.tower.report`, which users' scripts rely on."""

from softsettle.foundations.tower.report import drawing_figure, regions_figure, write_report

__all__ = ["drawing_figure", "regions_figure", "write_report"]
