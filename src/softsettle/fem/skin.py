from __future__ import annotations

from softsettle.arrays import Floats
from softsettle.kernel import kernel


def with_skin(modulus: Floats, stress: Floats, strain: Floats, tangent: Floats) -> Floats:
    total = stress.copy()
    _add(modulus, total, strain, tangent)
    return total


@kernel
def _add(modulus: Floats, stress: Floats, strain: Floats, tangent: Floats) -> None:
    for point in range(len(modulus)):
        shear = modulus[point]
        lifting = 2 * shear if strain[point, 1] < 0 else 0.0
        stress[point, 0] += 2 * shear * strain[point, 0]
        stress[point, 1] += lifting * strain[point, 1]
        stress[point, 3] += shear * strain[point, 3]
        if len(tangent):
            tangent[point, 0, 0] += 2 * shear
            tangent[point, 1, 1] += lifting
            tangent[point, 3, 3] += shear
