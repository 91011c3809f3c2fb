"""The effective stress in the ground before anything is built."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.model import Case
from softsettle.fem.boundary import Verticals, outer_edges
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.mesh.mesh import Mesh


def overburden(case: Case, mesh: Mesh, x: Floats, y: Floats, water_level: float) -> Floats:
    """Vertical effective stress, kPa: the surcharge and the weight of the ground above each point."""
    verticals = Verticals(x)
    stress = np.full(len(x), case.ground.surcharge)
    for index, region in enumerate(mesh.regions):
        cells = mesh.cells[mesh.region_of_cell == index]
        if region.placed or not len(cells):
            continue
        material = case.materials[region.material]
        submerged = material.weight_below_water - WATER_UNIT_WEIGHT
        for start, _, end in mesh.nodes[outer_edges(cells)]:
            points, level = verticals.crossing(start, end)
            height = np.maximum(level - y[points], 0)
            wet = np.clip(water_level - y[points], 0, height)
            # A column is what lies under the region's upper faces less what lies under its lower ones.
            stress[points] += np.sign(start[0] - end[0]) * (
                submerged * wet + material.unit_weight * (height - wet)
            )
    return stress
