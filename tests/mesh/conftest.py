import numpy as np
import pytest


def _areas(mesh):
    x, y = mesh.nodes[mesh.cells[:, :4]].transpose(2, 0, 1)
    x, y = x - x[:, :1], y - y[:, :1]
    return (x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1)).sum(axis=1) / 2


@pytest.fixture(scope="session")
def region_areas():
    """The area of each region by name, having checked that every cell runs anticlockwise."""

    def measure(mesh):
        areas = _areas(mesh)
        assert areas.min() > 0
        names = np.array([region.name for region in mesh.regions])[mesh.region_of_cell]
        return {region.name: areas[names == region.name].sum() for region in mesh.regions}

    return measure
