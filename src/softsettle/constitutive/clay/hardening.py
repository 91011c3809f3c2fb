"""Hardening without creep: the plastic volume strain is the largest f so far."""

from __future__ import annotations

from softsettle.constitutive.clay.parts import Creep
from softsettle.constitutive.law import Interval
from softsettle.kernel import inlined


class Hardening:
    """The rule of a clay that does not creep."""

    def in_step(self, step: Interval) -> Creep:
        """Time plays no part."""
        return Creep(0.0, 0.0)

    @staticmethod
    @inlined
    def demand(creep: Creep, f: float, f_old: float, h_old: float) -> tuple[float, float]:
        """F = f."""
        return f, 1.0
