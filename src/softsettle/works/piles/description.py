"""The rows of piles in words."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.case.description import history_text
from softsettle.case.model import Case
from softsettle.wording.days import when


def lines(case: Case) -> Iterator[str]:
    """What `check` prints: a line for each entry of the table."""
    for row in case.piles:
        pile = pile_text(row.length, row.diameter, row.E, row.EI)
        yield (
            f"{row.name} at x = {row.x:g} m {when(row.day, case.time.start, 'from', exact=True)}, {pile}, "
            f"every {row.spacing:g} m, load {history_text(row.load, 'kN', case.time.start)}, {row.head} heads"
            + (f", shear {history_text(row.shear, 'kN', case.time.start)}" if row.is_sheared else "")
        )


def pile_text(length: float, diameter: float, modulus: float | None, rigidity: float | None) -> str:
    """The size, m, the modulus, kPa, and any given rigidity, kN m2, of a pile in words."""
    given = f", EI {rigidity:g} kN m2" if rigidity else ""
    return f"{length:g} m long, {diameter:g} m in diameter, E {modulus:g} kPa{given}"
