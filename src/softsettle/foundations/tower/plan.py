"""How each number of piles is set out under the square footing."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

MIN_SPACING_DIAMETERS = 2.0


@dataclass(frozen=True)
class Plan:
    """Rows of piles that spread to one diameter from the footing's edges. A `ring` has no inner piles."""

    per_row: int
    rows: int
    ring: bool = False

    @property
    def gaps(self) -> int:
        """The number of gaps between the piles of the fullest row."""
        return self.per_row - 1

    def points(self) -> list[tuple[float, float]]:
        """The centres, with the outer ones at -1 and 1. The fullest rows run along x, the weaker way."""
        xs, ys = ([2 * i / (count - 1) - 1 for i in range(count)] for count in (self.per_row, self.rows))
        return [(x, y) for y, x in product(ys, xs) if not self.ring or max(abs(x), abs(y)) == 1]

    def least_width(self, diameter: float) -> float:
        """The width of a footing, m, with the piles at their least spacing and a diameter from its edges."""
        return diameter * (2 + MIN_SPACING_DIAMETERS * self.gaps)

    def fits(self, width: float, diameter: float) -> bool:
        """Whether a footing `width` m wide has room for piles of `diameter` m in this plan."""
        return width >= self.least_width(diameter) * (1 - 1e-9)


PLANS = {
    4: Plan(2, 2),
    6: Plan(3, 2),
    8: Plan(3, 3, ring=True),
    9: Plan(3, 3),
    12: Plan(4, 4, ring=True),
    16: Plan(4, 4),
    20: Plan(5, 4),
    25: Plan(5, 5),
    30: Plan(6, 5),
    36: Plan(6, 6),
}
