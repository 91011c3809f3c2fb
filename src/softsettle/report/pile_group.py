"""Another path to `softsettle.foundations.pile_group.report`, which users' scripts rely on."""

from softsettle.foundations.pile_group.report import (
    axial_force_figure,
    profile_figure,
    shares_figure,
    write_report,
)

__all__ = ["axial_force_figure", "profile_figure", "shares_figure", "write_report"]
