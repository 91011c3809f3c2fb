"""Telling when an analysis must stop, where, and why."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats
from softsettle.constitutive.law import PLASTIC_SHEAR
from softsettle.errors import IN_THE_CASE, AnalysisStopped
from softsettle.fem.model import Model
from softsettle.fem.state import State
from softsettle.io.limits import MAX_STEPS

FAILED_SHEAR_OF_CLAY, FAILED_SHEAR = 0.5, 0.2  # soil that is sheared or spread this far has failed
FAILED_REACH = 0.15  # of the ground's depth: the square root of the failed area at which the ground has
FAILURE = "the ground fails in shear. Lower the load, place it more slowly, flatten the slope or add drains."
SLIGHT_SHEAR = 0.01  # under this, crushed clay is a likelier cause of a stall than shear is
NEARLY_CLOSED = 0.9  # of its voids
_STALLED = "no equilibrium is found however short the step."
NO_STRENGTH = 0.5  # kPa
_BARE_CLAY = (
    " If the safety factors are ample, the cause may be clay that has almost no strength at a bare surface: "
    "give it a `pop`."
)


def require_physical(model: Model, state: State, steps: int) -> None:
    """Stop on an answer that satisfies the equations but that no ground could give."""
    sheared = not model.soil.all_elastic and _require_no_slide(model, state)
    squares = state.nodal[:, 0] ** 2 + state.nodal[:, 1] ** 2
    movement, (x, y) = float(np.sqrt(squares.max())), model.mesh.nodes[squares.argmax()].tolist()
    if movement > model.depth * (1.0 if model.updated else 0.5):
        beyond = "its depth" if model.updated else "half its depth, which fixed geometry cannot describe"
        cure = "" if model.updated else f' {IN_THE_CASE} you can also set geometry = "updated" in [analysis].'
        cause = f"Most likely {FAILURE}" if sheared else f"Check the load and the stiffness.{cure}"
        raise AnalysisStopped(
            state.day, (x, y), f"the ground has moved {movement:.3g} m, over {beyond}. {cause}"
        )
    if steps > MAX_STEPS:
        reason = f"it took over {MAX_STEPS:,} steps. {IN_THE_CASE} raise time.tolerance."
        raise AnalysisStopped(state.day, (x, y), reason)


def _require_no_slide(model: Model, state: State) -> bool:
    """Gives whether any soil has failed in shear, though too little to stop for."""
    sheared = _sheared(state)
    if sheared.max() <= min(FAILED_SHEAR_OF_CLAY, FAILED_SHEAR):
        return False
    limit = np.where(model.soil.follows_void_ratio, FAILED_SHEAR_OF_CLAY, FAILED_SHEAR)
    failed = (sheared > limit) & ~model.soil.elastic & model.ground(state).point_in_place
    slid = (sheared * state.birth_volume)[failed]
    widespread = model.geometry.area_of(state.birth_volume)[failed].sum() > (FAILED_REACH * model.depth) ** 2
    # Soil beside a shrinking zone slides in after it, and stops when that does.
    if widespread and slid.sum() > state.volume_change.sum() / 2:
        x, y = np.average(model.point_xy[:, failed], axis=1, weights=slid)
        raise AnalysisStopped(state.day, (float(x), float(y)), FAILURE)
    return bool(failed.any())


def _sheared(state: State) -> Floats:
    """Per point, the strain that consolidation does not explain: that shears soil, but also compresses it."""
    return np.asarray(state.sideways_strain - 3 * np.maximum(state.compression, 0))


def stalled(model: Model, before: State, state: State) -> AnalysisStopped:
    """The likely reason why no step beyond `state` converges; `before` is an earlier state."""
    if stop := of_a_contribution(model, state, stalled=True):
        return stop
    soil, in_place = model.soil, model.ground(state).point_in_place
    closed = soil.follows_void_ratio * in_place * state.compression / soil.porosity
    sheared = _sheared(state)[in_place].max()
    if closed.max() > NEARLY_CLOSED and sheared < SLIGHT_SHEAR:
        reason = (
            f"{_STALLED} The clay here has lost nearly all its voids, which no real clay would. "
            f"{IN_THE_CASE} give it a `pop`, since clay with no stress compresses without limit."
        )
        return AnalysisStopped(state.day, _point(model, closed.argmax()), reason)
    strength = np.where(in_place, soil.own_strength(state.points), np.inf)
    is_bare = (strength[soil.follows_void_ratio] < NO_STRENGTH).any()
    doubt = _BARE_CLAY if is_bare else ""
    yielding = (state.points.variables - before.points.variables)[:, PLASTIC_SHEAR]
    if yielding.max() > 0 and sheared > 0:
        size = np.sqrt(model.geometry.area_of(state.birth_volume))
        reason = f"{_STALLED} Most likely {FAILURE}{doubt}"
        return AnalysisStopped(state.day, _point(model, (yielding * size).argmax()), reason)
    reason = f"{_STALLED} Check the strength and stiffness of the soil here.{doubt}"
    return AnalysisStopped(state.day, _point(model, strength.argmin()), reason)


def of_a_contribution(model: Model, state: State, stalled: bool) -> AnalysisStopped | None:
    """The first that a contribution finds in itself, such as a row of piles over its capacity."""
    stops = (terms.failure(state, stalled) for terms in model.stage(state).terms.values())
    return next(filter(None, stops), None)


def _point(model: Model, index: np.integer) -> tuple[float, float]:
    return float(model.point_xy[0, index]), float(model.point_xy[1, index])
