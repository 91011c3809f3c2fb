"""Efficiency and load sharing of an elastic pile group under a rigid cap (Kotsubo et al., 1984)."""

from softsettle.foundations.pile_group.analysis import analyse_pile_group
from softsettle.foundations.pile_group.case import PileGroupCase
from softsettle.foundations.pile_group.result import PileGroupResult

__all__ = ["PileGroupCase", "PileGroupResult", "analyse_pile_group"]
