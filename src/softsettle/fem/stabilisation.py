"""Surface stabilisation: a slight elastic resistance in soil that starts with almost no strength.

Such soil, as clay at a bare surface, would flow without end from beside any load. The resistance acts against
shear, spreading and lifting, and not at all in one-dimensional compression.

Clay that is preconsolidated counts as no stronger than its vertical stress. Its stiffness is in proportion to
that stress, so at a bare surface it has none once it is stretched, and a toe could lift single nodes freely.
"""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats
from softsettle.constitutive.law import NO_TANGENT
from softsettle.kernel import kernel
from softsettle.kernel.vectors.quartets import along, put_along

GREATEST_MODULUS = 20.0  # kPa, in shear, where there is no strength at all
STRONG_ENOUGH = 3.0  # kPa
# The stiffness against each strain, over that modulus: in soil that is not lifted, and in soil that is.
_SHARES = np.array([[2.0, 0.0, 2.0, 1.0], [2.0, 2.0, 2.0, 1.0]])


def stabilising_modulus(strength: Floats) -> Floats:
    """The added shear modulus, kPa, of soil that starts with `strength`, kPa."""
    return GREATEST_MODULUS * np.maximum(0, 1 - strength / STRONG_ENOUGH) ** 2


def stabilised(modulus: Floats, stress: Floats, strain: Floats, tangent: Floats = NO_TANGENT) -> Floats:
    """The stress with the stabilisation's added; its stiffness is added to `tangent`."""
    total = np.empty(stress.shape)
    _add(modulus, _SHARES, stress, strain, total)
    if len(tangent):
        lifted = (strain[:, 1] < 0).astype(int)
        tangent[:, range(4), range(4)] += modulus[:, None] * _SHARES[lifted]
    return total


@kernel
def _add(modulus: Floats, shares: Floats, stress: Floats, strain: Floats, total: Floats) -> None:
    for point in range(len(modulus)):
        moduli, row = modulus[point] * along(shares, (1 if strain[point, 1] < 0 else 0, 0)), (point, 0)
        put_along(total, row, along(stress, row) + moduli * along(strain, row))
