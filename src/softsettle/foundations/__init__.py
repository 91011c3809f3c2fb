"""The lighter methods: pile groups, towers, bridge piers, slip circles and ground improvement."""

from typing import TYPE_CHECKING

from softsettle.lazy import on_first_use

if TYPE_CHECKING:
    from softsettle.foundations.bridge.case import BridgeCase
    from softsettle.foundations.bridge.study import design_bridge
    from softsettle.foundations.improve import ImproveCase, cheapest_improvement
    from softsettle.foundations.pile_group import PileGroupCase, analyse_pile_group
    from softsettle.foundations.slip import SlipCase, analyse_slip
    from softsettle.foundations.tower import TowerCase, design_tower

__all__ = [
    "BridgeCase",
    "ImproveCase",
    "PileGroupCase",
    "SlipCase",
    "TowerCase",
    "analyse_pile_group",
    "analyse_slip",
    "cheapest_improvement",
    "design_bridge",
    "design_tower",
]

# Imported on first use, so that one method, or a run's safety factor, does not wait for all the others.
_HOMES = {
    "BridgeCase": "bridge.case",
    "design_bridge": "bridge.study",
    "ImproveCase": "improve",
    "cheapest_improvement": "improve",
    "PileGroupCase": "pile_group",
    "analyse_pile_group": "pile_group",
    "SlipCase": "slip",
    "analyse_slip": "slip",
    "TowerCase": "tower",
    "design_tower": "tower",
}
__getattr__, __dir__ = on_first_use(__name__, _HOMES, __all__)
