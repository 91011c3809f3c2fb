"""Safety against circular slip, by methods of slices."""

from typing import TYPE_CHECKING

from softsettle.lazy import on_first_use

if TYPE_CHECKING:
    from softsettle.foundations.slip.analysis import SlipResult, analyse_slip
    from softsettle.foundations.slip.case import SlipCase
    from softsettle.foundations.slip.search import Circle

__all__ = ["Circle", "SlipCase", "SlipResult", "analyse_slip"]

# Imported on first use, since a run's safety factor needs only the search.
_HOMES = {"Circle": "search", "SlipCase": "case", "SlipResult": "analysis", "analyse_slip": "analysis"}
__getattr__, __dir__ = on_first_use(__name__, _HOMES, __all__)
