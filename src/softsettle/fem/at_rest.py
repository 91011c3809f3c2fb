"""The stress and excess pressure in the ground before anything is built."""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.case.model import Case
from softsettle.fem.boundary import Verticals, outer_edges
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.mesh.mesh import Mesh


def overburden(
    case: Case, mesh: Mesh, x: Floats, y: Floats, water_level: Floats | float, shares: Floats | None = None
) -> Floats:
    """Vertical effective stress under hydrostatic water, kPa: the weight of the ground above each point.

    That is the original ground with its surcharge, or else these `shares` of the weight of each region.
    """
    verticals, water = Verticals(x), np.broadcast_to(water_level, x.shape)
    stress = np.full(len(x), case.ground.surcharge if shares is None else 0.0)
    for index, region in enumerate(mesh.regions):
        cells = mesh.cells[mesh.region_of_cell == index]
        share = float(region.placed is None) if shares is None else shares[index]
        if not share or not len(cells):
            continue
        material = case.materials[region.material]
        submerged = material.weight_below_water - WATER_UNIT_WEIGHT
        edges = mesh.nodes[outer_edges(cells)]
        for start, _, end in edges[edges[:, 0, 0] != edges[:, 2, 0]]:
            points, level = verticals.crossing(start, end)
            height = np.maximum(level - y[points], 0)
            wet = np.clip(water[points] - y[points], 0, height)
            # A column is what lies under the region's upper faces less what lies under its lower ones.
            stress[points] += (share * np.sign(start[0] - end[0])) * (
                submerged * wet + material.unit_weight * (height - wet)
            )
    return stress


def starting_excess(case: Case, mesh: Mesh, cells: Ints, y: Floats) -> Floats:
    """The layers' `excess_pressure`, kPa, at elevations `y`, which have one row for each of the `cells`."""
    excess = np.zeros_like(y)
    for index, region in enumerate(mesh.regions):
        if region.layer is not None and (layer := case.ground.layers[region.layer]).excess_pressure:
            own = mesh.region_of_cell[cells] == index
            excess[own] = layer.excess_at(y[own])
    return excess
