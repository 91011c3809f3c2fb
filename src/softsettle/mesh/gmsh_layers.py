"""The elements of a Gmsh mesh that belong to a layer with a head or a starting excess pressure."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.case.line import Line
from softsettle.case.model import Case
from softsettle.errors import InputError
from softsettle.mesh.mesh import Region


def with_layers(
    case: Case, regions: list[Region], region_of_cell: Ints, cells: Floats
) -> tuple[list[Region], Ints]:
    """A layer has the ground of its material above its bottom, less what earlier layers have.

    `cells` holds the x and y of each cell's corners.
    """
    regions, region_of_cell = list(regions), region_of_cell.copy()
    materials = np.array([region.material if region.fill is None else "" for region in regions])
    material_of_cell, is_free = materials[region_of_cell], np.ones(len(cells), dtype=bool)
    x, y = (0.98 * cells + 0.02 * cells.mean(axis=1, keepdims=True)).transpose(2, 0, 1)
    wet = [layer.head is not None or layer.excess_pressure is not None for layer in case.ground.layers]
    parted = {layer.material for layer, is_wet in zip(case.ground.layers, wet, strict=True) if is_wet}
    for index, layer in enumerate(case.ground.layers):
        if layer.material not in parted:
            continue
        key, its_soil = f"ground.layers[{index + 1}]", is_free & (material_of_cell == layer.material)
        is_above = y > Line.of(layer.bottom, (x.min(), x.max())).at(x)
        own = its_soil & is_above.any(axis=1)
        if not is_above[own].all():
            raise InputError(
                f"{key}.bottom: it cuts through elements of {layer.material!r}; give a level that the mesh "
                "follows, or one below all of that soil"
            )
        is_free &= ~own
        if not wet[index]:
            continue
        if not own.any():
            raise InputError(
                f"{key}: the mesh has no ground of {layer.material!r} for it above its bottom; name a "
                "surface group of the ground, and give the elevation of its underside"
            )
        if isinstance(profile := layer.excess_pressure, tuple) and len(profile) > 1:
            levels, low, high = [level for level, _ in profile], y[own].min(), y[own].max()
            if min(levels) > high or max(levels) < low:
                raise InputError(f"{key}.excess_pressure: these levels miss the layer; each pair is [y, kPa]")
        regions.append(replace(regions[region_of_cell[own][0]], layer=index))
        region_of_cell[own] = len(regions) - 1
    tops = {index: y[region_of_cell == index].max() for index in np.unique(region_of_cell).tolist()}
    order = sorted(tops, key=lambda i: (1, i) if regions[i].fill is not None else (0, -tops[i]))
    place = np.zeros(len(regions), dtype=region_of_cell.dtype)
    place[order] = np.arange(len(order))
    return [regions[index] for index in order], place[region_of_cell]
