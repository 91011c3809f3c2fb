"""Least-cost ground improvement under a limit on the safety factor against slip."""

from softsettle.foundations.improve.case import ImproveCase
from softsettle.foundations.improve.study import Improvement, cheapest_improvement

__all__ = ["ImproveCase", "Improvement", "cheapest_improvement"]
