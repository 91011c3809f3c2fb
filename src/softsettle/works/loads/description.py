"""The loads in words."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.case.description import history_text, named, span_text
from softsettle.case.model import Case
from softsettle.wording.days import when
from softsettle.works.loads.tank import tank_of


def lines(case: Case) -> Iterator[str]:
    """There is a line for each load, and one for the tank."""
    for load in case.loads:
        yield named(load, f"{span_text(load.x)}: {history_text(load.pressure, 'kPa', case.time.start)}")
    if tank := tank_of(case):
        floor = f"a tank's floor, laid {when(tank.day, case.time.start, exact=True)}"
        yield f"the load within x = {tank.radius:g} m is reported as {floor}"
