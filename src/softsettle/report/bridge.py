"""Another path to `softsettle.foundations.bridge.report`, which users' scripts rely on."""

from softsettle.foundations.bridge.report import cost_figure, pier_figure, risk_figure, write_report

__all__ = ["cost_figure", "pier_figure", "risk_figure", "write_report"]
