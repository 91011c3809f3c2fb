"""Linear least squares within bounds."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats


def bounded_solution(matrix: Floats, wanted: Floats, lowest: Floats, highest: Floats) -> Floats:
    """The x from `lowest` to `highest` that brings `matrix @ x` nearest to `wanted`.

    Most often it is enough to hold at its bound whatever passes one. That spares importing SciPy's
    optimisers, which takes as long as several small runs.
    """
    x, held = np.zeros(len(lowest)), np.zeros(len(lowest), bool)
    while True:
        x[~held] = np.linalg.lstsq(matrix[:, ~held], wanted - matrix[:, held] @ x[held], rcond=-1)[0]
        if not (beyond := (x < lowest) | (x > highest)).any():
            break
        x, held = np.clip(x, lowest, highest), held | beyond
    pull = matrix.T @ (wanted - matrix @ x)
    if not (held & np.where(pull > 0, x < highest, x > lowest)).any():
        return x
    from scipy.optimize import lsq_linear

    return np.asarray(lsq_linear(matrix, wanted, (lowest, highest), method="bvls").x)
