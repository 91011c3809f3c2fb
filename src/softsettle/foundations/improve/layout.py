"""The section and the cost of one design."""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.line import TOUCHING, Line
from softsettle.foundations.improve.case import Berm, ImproveCase, Replacement
from softsettle.foundations.improve.treatment import treated_layers
from softsettle.foundations.slip.drawing import Drawing
from softsettle.search.grid import Values
from softsettle.slip.section import SlipSection
from softsettle.slip.sheets import LaidSheet


class Layout:
    """A design gives `left_m`, `right_m`, `depth_m` and, if they are options, `berm_m` and `sheet_kN_m`."""

    def __init__(self, case: ImproveCase) -> None:
        self._improve, treatment, berm = case.improve, case.improve.treatment, case.improve.berm
        self._drawing = Drawing(case, treated_layers(case), berm.material if berm else None)
        self._surface = case.ground.line(case.ground.surface)
        soft = [layer for layer in case.ground.layers if not case.materials[layer.material].rigid]
        self._base = case.ground.line((soft or case.ground.layers)[-1].bottom).lower(self._surface)
        self._level = self._ground_level(case.improve.x)
        self._sky = float(self._surface.y.max()) + 1
        if isinstance(treatment, Replacement):
            self._slope, self._price = treatment.slope, treatment.dredging_price + treatment.fill_price
        else:
            self._slope, self._price = 0.0, treatment.price
        self._berm_varies = len(case.improve.variables.get("berm_m", ())) > 1
        self._half = cache(self._area_on_one_side)  # many designs share a side
        self._depths_to_base: dict[tuple[float, float], float] = {}
        self.berm_lean = _lean(berm, self._ground_level(berm.x), self._drawing.section()) if berm else None
        """How far behind its `x` the berm's crest meets the slope, m; None if it stands free."""

    def depth_to_base(self, design: Values) -> float:
        """The depth at which the whole floor of a design has reached the firm base."""
        span = self._improve.x - design["left_m"], self._improve.x + design["right_m"]
        if span not in self._depths_to_base:
            x, y = self._base.points.T
            lowest = min(*self._base.at(np.array(span)), *y[(span[0] <= x) & (x <= span[1])])
            self._depths_to_base[span] = round(max(self._level - float(lowest), 0.0), 9)
        return self._depths_to_base[span]

    def as_built(self, design: Values) -> dict[str, float]:
        """The design, no deeper than the firm base."""
        return {**design, "depth_m": min(design["depth_m"], self.depth_to_base(design))}

    def section(self, design: Values | None = None) -> SlipSection:
        """The section of a design, or the untreated one."""
        if not design:
            return self._drawing.section()
        return self._drawing.section(self._zone(design), self._berm(design), self._sheets(design))

    def volume(self, design: Values) -> float:
        """Treated ground between the surface and the firm base, m3 per metre."""
        if not self._is_treated(design):
            return 0.0
        return sum(self._half(design["depth_m"], side * design[name], side) for name, side in _SIDES)

    def cost(self, design: Values) -> float:
        """Per metre of section. A berm of one fixed length is no choice, and is not charged."""
        berm = self._improve.berm
        charged = 0.0
        if berm and self._berm_varies and design["berm_m"]:
            charged = berm.price * berm.height * (design["berm_m"] + (self.berm_lean or 0.0))
        if option := self._improve.reinforcement:
            charged += option.cost(design["sheet_kN_m"])
        return round(self._price * self.volume(design) + charged, 6)

    def _zone(self, design: Values) -> Floats | None:
        if not self._is_treated(design):
            return None
        left, right = self._improve.x - design["left_m"], self._improve.x + design["right_m"]
        floor = self._level - design["depth_m"]
        flare = self._slope * (self._sky - floor)
        return np.array(
            [(left, floor), (right, floor), (right + flare, self._sky), (left - flare, self._sky)]
        )

    def _sheets(self, design: Values) -> list[LaidSheet]:
        option = self._improve.reinforcement
        return [LaidSheet.of("The chosen sheet", option, design["sheet_kN_m"])] if option else []

    def _berm(self, design: Values) -> Floats | None:
        berm = self._improve.berm
        if not berm or not design["berm_m"]:
            return None
        side = 1 if berm.side == "right" else -1
        crest, foot = self._ground_level(berm.x) + berm.height, float(self._surface.y.min())
        shoulder = berm.x + side * design["berm_m"]
        run = side * berm.slope * (crest - foot)
        back = berm.x - side * (self.berm_lean or 0.0)
        heel = back - run if self.berm_lean is None else back
        return np.array([(heel, foot), (back, crest), (shoulder, crest), (shoulder + run, foot)])

    def _area_on_one_side(self, depth: float, reach: float, side: int) -> float:
        """The treated area to the left (-1) or the right (1) of the origin, m2."""
        origin, floor = self._improve.x, self._level - depth
        corner = (origin + reach, floor)
        rim = (corner[0] + side * self._slope * (self._sky - floor), self._sky)
        ends = [(origin, self._sky), (origin, floor), corner, rim][::side]
        trench = Line.of(tuple(ends), (self._surface.x[0], self._surface.x[-1]))
        return _area_under(self._surface) - _area_under(trench.higher(self._base).lower(self._surface))

    def _is_treated(self, design: Values) -> bool:
        return design["depth_m"] > 0 and design["left_m"] + design["right_m"] + self._slope > 0

    def _ground_level(self, x: float) -> float:
        return float(min(self._surface.at(x, "left"), self._surface.at(x, "right")))


_SIDES = (("left_m", -1), ("right_m", 1))


def _lean(berm: Berm, ground_level: float, untreated: SlipSection) -> float | None:
    """A berm leans on a slope that starts within the run of its own back slope, and rises to its crest."""
    backward = -1 if berm.side == "right" else 1
    x, y = untreated.surface[::backward].T
    behind, height = backward * (x - berm.x), y - ground_level

    def reach(level: float) -> float:
        """How far behind the berm's x the surface first stands that high."""
        at_x = np.interp(TOUCHING, behind, height)
        far, high = np.r_[0.0, behind[behind > TOUCHING]], np.r_[at_x, height[behind > TOUCHING]]
        if high.max() < level:
            return math.inf
        first = int(np.argmax(high >= level))
        return (
            float(np.interp(level, high[first - 1 : first + 1], far[first - 1 : first + 1])) if first else 0.0
        )

    lean = reach(berm.height - 1e-6)
    touches = reach(0.02 * berm.height) <= max(berm.slope, 1.0) * berm.height
    return round(lean, 4) if touches and math.isfinite(lean) else None


def _area_under(line: Line) -> float:
    return float(np.diff(line.x) @ line.y.mean(axis=1))
