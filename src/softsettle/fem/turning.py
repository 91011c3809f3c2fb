"""Between the section's axes and axes that have turned with the soil."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats


def turned(tensor: Floats, angle: Floats, shear_factor: float = 1.0) -> Floats:
    """Rows of xx, yy, zz, xy turned anticlockwise. `shear_factor` is 2 for engineering strain."""
    cosine, sine = np.cos(2 * angle), np.sin(2 * angle)
    centre, half = (tensor[:, 0] + tensor[:, 1]) / 2, (tensor[:, 0] - tensor[:, 1]) / 2
    shear = tensor[:, 3] / shear_factor
    half, shear = half * cosine - shear * sine, half * sine + shear * cosine
    return np.column_stack([centre + half, centre - half, tensor[:, 2], shear * shear_factor])


def turned_tangent(tangent: Floats, angle: Floats) -> Floats:
    turn = np.stack([turned(np.broadcast_to(unit, (len(angle), 4)), angle) for unit in np.eye(4)], axis=2)
    return turn @ tangent @ turn.transpose(0, 2, 1)
