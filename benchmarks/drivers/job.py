"""A benchmark case as the peers need it: a strip load on one level layer, uniform cells, listed steps."""

from pathlib import Path
from string import Template
from typing import NamedTuple

import numpy as np

from benchmarks.timing import JOBS, read_tables

TEMPLATES = Path(__file__).parent / "templates"
WATER_UNIT_WEIGHT = 9.81


class Answers(NamedTuple):
    """On the report days: metres at the gauge "centre", and kPa at the gauge "piezometer"."""

    settlement: np.ndarray
    pressure: np.ndarray

    def differences(self, reference, load):
        """The largest: of settlement as a share of that day's, and of pressure as a share of the load."""
        return (
            np.abs(np.divide(self.settlement, reference.settlement) - 1).max(),
            np.abs(np.subtract(self.pressure, reference.pressure)).max() / load,
        )


class Job:
    def __init__(self, tables):
        self.tables = tables
        (self.soil,) = tables["materials"].values()
        (load,) = tables["loads"]
        self.loaded_x = load["x"]
        _, (self.ramp_days, self.load) = load["pressure"]
        self.surcharge = tables["ground"].get("surcharge", 0.0)
        self.mobility = self.soil["k"] / WATER_UNIT_WEIGHT
        self.gauges = {gauge["name"]: gauge["at"] for gauge in tables["gauges"]}
        self.days = tables["time"].get("steps")
        self.report_days = tables["time"]["report"]

    @classmethod
    def named(cls, name):
        return cls(read_tables(JOBS / f"{name}.toml"))

    def changed(self, cells=None, days=None):
        mesh = {"cells": list(cells)} if cells else self.tables["mesh"]
        return Job(self.tables | {"mesh": mesh, "time": self.tables["time"] | {"steps": days or self.days}})

    def with_steps(self, per_interval):
        """Equal steps up the ramp, then steps that grow by a constant ratio between report days."""
        ramp, *later = per_interval
        days = np.linspace(0, self.report_days[0], ramp + 1)[1:].tolist()
        for count, end in zip(later, self.report_days[1:], strict=True):
            days += np.geomspace(days[-1], end, count + 1)[1:].tolist()
        return self.changed(days=days)

    def automatic(self, refine=1.0, tolerance=1.0):
        """With softsettle's own graded mesh and its own choice of steps."""
        time = {"end": self.tables["time"]["end"], "report": self.report_days, "tolerance": tolerance}
        return Job(self.tables | {"mesh": {"refine": refine}, "time": time})

    @property
    def size(self):
        across, down = self.tables["mesh"]["cells"]
        return f"{across} x {down} cells, {len(self.days)} steps"

    @property
    def step_lengths(self):
        return np.diff(self.days, prepend=0).tolist()

    @property
    def report_steps(self):
        """Counted from one."""
        return [self.days.index(day) + 1 for day in self.report_days]


class Lattice:
    """The job's mesh. Nodes count from 0; cells and edges list theirs anticlockwise, corners first."""

    def __init__(self, job, nodes_per_cell):
        ground, (across, down) = job.tables["ground"], job.tables["mesh"]["cells"]
        x = np.linspace(*ground["x"], 2 * across + 1)
        y = np.linspace(ground["layers"][0]["bottom"], ground["surface"], 2 * down + 1)
        used = np.ones((len(y), len(x)), dtype=bool)
        used[1::2, 1::2] = nodes_per_cell == 9
        self.points = np.stack(np.meshgrid(x, y), axis=-1)[used]
        node = np.cumsum(used).reshape(used.shape) - 1
        self.corners = node[::2, ::2].ravel()
        patches = np.lib.stride_tricks.sliding_window_view(node, (3, 3))[::2, ::2]
        self.cells = patches.reshape(-1, 9)[:, [0, 2, 8, 6, 1, 5, 7, 3, 4][:nodes_per_cell]]
        first, last = (self.node_at((end, ground["surface"])) for end in job.loaded_x)
        self.edges = {
            "base": _edges(node[0]),
            "sides": np.vstack([_edges(node[:, -1]), _edges(node[::-1, 0])]),
            "top": _edges(node[-1, ::-1]),
            "strip": _edges(np.arange(last, first - 1, -1)),
        }
        self.plate = self.node_at(job.gauges["centre"])
        self.piezometer = self.node_at(job.gauges["piezometer"])

    def node_at(self, point):
        found = self.corners[np.isclose(self.points[self.corners], point).all(axis=1)]
        if not len(found):
            raise ValueError(f"no cell has a corner at {point}; choose other numbers of cells")
        return int(found[0])

    def nodes_on(self, boundary):
        return np.unique(self.edges[boundary])


def _edges(line):
    return np.column_stack([line[:-2:2], line[2::2], line[1::2]])


def filled(template, **values):
    return Template((TEMPLATES / template).read_text(encoding="utf-8")).substitute(values)
