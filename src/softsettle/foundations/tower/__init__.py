"""The least-cost piled footing for a leg of a transmission tower (Matsui & Tada, 1987)."""

from softsettle.foundations.tower.case import TowerCase
from softsettle.foundations.tower.checks import check_foundation
from softsettle.foundations.tower.result import TowerStudy
from softsettle.foundations.tower.study import design_tower

__all__ = ["TowerCase", "TowerStudy", "check_foundation", "design_tower"]
