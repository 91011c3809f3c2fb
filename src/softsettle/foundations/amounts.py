"""Probabilities and costs of the lighter methods, as a client reads them."""

from __future__ import annotations

from softsettle.wording.amounts import rounded

_ONE_IN_A_MILLION = 1e-6


def chance_text(probability: float) -> str:
    """As a percentage to two figures: "4.1 %"."""
    return "under 0.0001 %" if probability < _ONE_IN_A_MILLION else f"{rounded(100 * probability, 2)} %"


def cost_text(cost: float) -> str:
    """To four figures, which is enough to rank designs."""
    return rounded(cost, 4)
