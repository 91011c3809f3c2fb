"""The bill of quantities of a case."""

from __future__ import annotations

from dataclasses import dataclass

from softsettle.case.design import Prices
from softsettle.case.model import Case
from softsettle.costs.earth import Earth
from softsettle.costs.works import Item, Job
from softsettle.results.result import Result
from softsettle.works.registry import modules


@dataclass(frozen=True)
class Bill:
    """Every item of every work. The price of time is not among them."""

    items: tuple[Item, ...]

    @property
    def cost(self) -> float:
        """In the currency of the prices. It is rounded, so that equal costs tie."""
        return round(sum(item.cost for item in self.items), 6)

    @property
    def free(self) -> list[str]:
        """The name of each work that has no price, and "NAME (item)" where only one item has none."""
        priced = {item.work for item in self.items if item.price is not None}
        lacking = (item for item in self.items if item.price is None)
        return list(
            dict.fromkeys(f"{it.work} ({it.what})" if it.work in priced else it.work for it in lacking)
        )


def bill_of(
    case: Case, length: float | None = None, prices: Prices | None = None, result: Result | None = None
) -> Bill:
    """The works over `length` metres of the section, by default one, or all round the axis.

    They are measured as drawn, with no analysis. With the case's `result`, the volumes of fill that depend on
    settlement are those that it found.
    """
    job = Job(case, Earth(case), length or 1.0, prices or Prices.model_construct(), result)
    return Bill(tuple(item for work in modules("quantities").values() for item in work.items(job)))
