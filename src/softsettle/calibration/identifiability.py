"""What the readings have taught about each parameter, and what they cannot tell apart."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from softsettle.arrays import Floats
from softsettle.calibration.search import Fitted
from softsettle.uncertainty.prior import Prior
from softsettle.uncertainty.spread import REACH

# Standard deviations after the fit, as shares of those before it.
LITTLE_LEARNT, WELL_KNOWN = 0.7, 0.1
TANGLED = 0.9
"""The multiple correlation with the other parameters from which one is not known by itself."""
_PARTNER = 0.8


def parameter_rows(prior: Prior, fitted: Fitted) -> list[dict[str, Any]]:
    """Each parameter with its 90 % range. `doubt_left` is 1 if the readings say nothing of it."""
    point, left = fitted.point, np.sqrt(np.diag(fitted.covariance))
    low, high = (np.clip(point + side * REACH * left, prior.lowest, prior.highest) for side in (-1, 1))
    at_limit = np.minimum(point - prior.lowest, prior.highest - point) < 1e-3
    return [
        {
            "name": parameter.name,
            "given": parameter.value,
            "spread": parameter.spread,
            "fitted": float(prior.values_at(point)[index]),
            "low": float(prior.values_at(low)[index]),
            "high": float(prior.values_at(high)[index]),
            "doubt_left": float(left[index]),
            "at_limit": bool(at_limit[index]),
        }
        for index, parameter in enumerate(prior.parameters)
    ]


def correlations(covariance: Floats) -> Floats:
    """The matrix of correlation coefficients, -1 to 1, of a covariance matrix."""
    deviations = np.sqrt(np.diag(covariance))
    return covariance / np.outer(deviations, deviations)


def tangles(covariance: Floats) -> list[list[int]]:
    """The groups of parameters in which a change of one can be hidden by changing the others."""
    related = correlations(covariance)
    explained = 1 - 1 / np.diag(np.linalg.inv(related))
    tangled = (explained >= TANGLED**2) & (np.diag(covariance) >= WELL_KNOWN**2)
    ties = np.abs(related) - np.eye(len(related))
    partners = ties >= np.minimum(_PARTNER, _PARTNER * ties.max(axis=1, keepdims=True))
    count, group_of = connected_components(partners & tangled[:, None], directed=False)
    groups = [np.flatnonzero(group_of == group).tolist() for group in range(count)]
    return [group for group in groups if len(group) > 1]
