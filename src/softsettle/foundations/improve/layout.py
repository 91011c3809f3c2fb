"""The section and the cost of one design."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.line import Line
from softsettle.foundations.improve.case import ImproveCase, Replacement
from softsettle.foundations.improve.treatment import treated_layers
from softsettle.foundations.slip.drawing import Drawing
from softsettle.foundations.slip.section import SlipSection
from softsettle.optimize.grid import Values


class Layout:
    """A design gives `left_m`, `right_m`, `depth_m` and, where the case has a berm, `berm_m`."""

    def __init__(self, case: ImproveCase) -> None:
        self._improve, treatment, berm = case.improve, case.improve.treatment, case.improve.berm
        self._drawing = Drawing(case, treated_layers(case), berm.material if berm else None)
        self._surface = case.ground.line(case.ground.surface)
        self._base = case.ground.line(case.ground.layers[-1].bottom).lower(self._surface)
        self._level = self._ground_level(case.improve.x)
        self._sky = float(self._surface.y.max()) + 1
        self._slope = treatment.slope if isinstance(treatment, Replacement) else 0.0
        self._price = (
            treatment.dredging_price + treatment.fill_price
            if isinstance(treatment, Replacement)
            else treatment.price
        )
        self._berm_varies = len(case.improve.variables.get("berm_m", ())) > 1
        self._areas: dict[tuple[float, float, int], float] = {}

    def section(self, design: Values | None = None) -> SlipSection:
        """The section of a design, or the untreated one."""
        return (
            self._drawing.section(self._zone(design), self._berm(design))
            if design
            else self._drawing.section()
        )

    def volume(self, design: Values) -> float:
        """Treated ground between the surface and the firm base, m3 per metre."""
        if not self._is_treated(design):
            return 0.0
        return sum(self._half(design["depth_m"], side * design[name], side) for name, side in _SIDES)

    def cost(self, design: Values) -> float:
        """Per metre of section. A berm of one fixed length is no choice, and is not charged."""
        berm = self._improve.berm
        charged = berm.price * berm.height * design["berm_m"] if berm and self._berm_varies else 0.0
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

    def _berm(self, design: Values) -> Floats | None:
        berm = self._improve.berm
        if not berm or not design["berm_m"]:
            return None
        side = 1 if berm.side == "right" else -1
        crest, foot = self._ground_level(berm.x) + berm.height, float(self._surface.y.min())
        shoulder = berm.x + side * design["berm_m"]
        toe = shoulder + side * berm.slope * (crest - foot)
        return np.array([(berm.x, foot), (berm.x, crest), (shoulder, crest), (toe, foot)])

    def _half(self, depth: float, reach: float, side: int) -> float:
        """The treated area on one side of the origin. Many designs share it."""
        if (depth, reach, side) not in self._areas:
            origin, floor = self._improve.x, self._level - depth
            corner = (origin + reach, floor)
            rim = (corner[0] + side * self._slope * (self._sky - floor), self._sky)
            ends = [(origin, self._sky), (origin, floor), corner, rim][::side]
            trench = Line.of(tuple(ends), (self._surface.x[0], self._surface.x[-1]))
            self._areas[depth, reach, side] = _area_under(self._surface) - _area_under(
                trench.higher(self._base).lower(self._surface)
            )
        return self._areas[depth, reach, side]

    def _is_treated(self, design: Values) -> bool:
        return design["depth_m"] > 0 and design["left_m"] + design["right_m"] + self._slope > 0

    def _ground_level(self, x: float) -> float:
        return float(min(self._surface.at(x, "left"), self._surface.at(x, "right")))


_SIDES = (("left_m", -1), ("right_m", 1))


def _area_under(line: Line) -> float:
    return float(np.diff(line.x) @ line.y.mean(axis=1))
