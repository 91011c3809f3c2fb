"""Telling when an analysis must stop, where, and why."""

from __future__ import annotations

import numpy as np

from softsettle.constitutive.law import OVERSTRESS, PLASTIC_SHEAR
from softsettle.errors import AnalysisStopped
from softsettle.fem.model import Model
from softsettle.fem.state import State

FAILED_SHEAR = 0.5  # soil that is sheared or spread this far has failed
FAILED_REACH = 0.15  # of the ground's depth: the square root of the failed area at which the ground has
OVERSTRESS_ALLOWED = 0.02  # of the load and the strength
FAILURE = "the ground fails in shear. Lower the load, place it more slowly, flatten the slope or add drains."


def require_physical(model: Model, state: State) -> None:
    """Stop on an answer that satisfies the equations but that no ground could give."""
    # Uneven consolidation shears soil too, but unlike failure it also compresses it.
    sheared = state.sideways_strain - 3 * np.maximum(state.compression, 0)
    failed = (sheared > FAILED_SHEAR) & ~model.soil.elastic & model.stage(state).point_in_place
    if state.birth_volume[failed].sum() > (FAILED_REACH * model.depth) ** 2:
        x, y = np.average(model.point_xy[:, failed], axis=1, weights=(sheared * state.birth_volume)[failed])
        raise AnalysisStopped(state.day, (float(x), float(y)), FAILURE)
    movement = np.hypot(*state.unknowns[:, :2].T)
    if not model.updated and movement.max() > model.depth / 2:
        cure = 'check the load and the stiffness, or set geometry = "updated" in [analysis].'
        reason = (
            f"the ground has moved {movement.max():.3g} m, over half its depth, which fixed geometry cannot "
        )
        x, y = model.mesh.nodes[movement.argmax()].tolist()
        raise AnalysisStopped(
            state.day,
            (x, y),
            reason + "describe. " + (FAILURE.capitalize() if failed.any() else cure.capitalize()),
        )


def is_overstressed(model: Model, state: State, load: float) -> bool:
    """Whether much soil is held beyond its strength, which a shorter step cures unless the ground is failing."""
    overstress = state.points.memory[:, OVERSTRESS]
    if overstress.max() < OVERSTRESS_ALLOWED * load:
        return False
    beyond = overstress > OVERSTRESS_ALLOWED * (load + model.soil.strength(state.points))
    return bool(
        state.birth_volume[beyond & model.stage(state).point_in_place].sum()
        > (FAILED_REACH * model.depth) ** 2
    )


def stalled(model: Model, before: State, state: State) -> AnalysisStopped:
    """The likely reason why no step beyond `state` converges; `before` is an earlier state."""
    stage = model.stage(state)
    yielding = (state.points.memory - before.points.memory)[:, PLASTIC_SHEAR]
    if yielding.max() > 0:
        return AnalysisStopped(
            state.day, _point(model, (yielding * np.sqrt(state.birth_volume)).argmax()), FAILURE
        )
    weakest = np.where(stage.point_in_place, model.soil.strength(state.points), np.inf).argmin()
    reason = (
        "no equilibrium is found however short the step. Check the strength and stiffness of the soil here."
    )
    return AnalysisStopped(state.day, _point(model, weakest), reason)


def _point(model: Model, index: np.integer) -> tuple[float, float]:
    return float(model.point_xy[0, index]), float(model.point_xy[1, index])
