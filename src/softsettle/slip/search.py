"""The search for the critical circle: a scan at every scale, then descents from the best distinct arcs."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from softsettle.arrays import Floats
from softsettle.slip import kernels
from softsettle.slip.kernels import ARC, BASE, FACTOR, SAG, Arc, Outline
from softsettle.slip.section import SlipSection

METHOD_NAMES = {
    "modified-fellenius": "the modified Fellenius method",
    "ordinary": "the ordinary method of slices",
    "bishop": "Bishop's simplified method",
    "spencer": "Spencer's method",
}
Span = tuple[float, float]


@dataclass(frozen=True)
class Circle:
    """A slip circle, m, and its safety factor. `left` and `right` are where it meets the surface."""

    safety_factor: float
    centre: tuple[float, float]
    radius: float
    left: tuple[float, float]
    right: tuple[float, float]

    @classmethod
    def on(cls, arc: Arc, safety_factor: float) -> Circle:
        """The circle of an arc, with its two ends on the lower half."""
        left, right, xc, yc, radius = map(float, arc)
        ends = [(x, yc - math.sqrt(max(radius**2 - (x - xc) ** 2, 0.0))) for x in (left, right)]
        return cls(float(safety_factor), (xc, yc), radius, *ends)

    @property
    def arc(self) -> Arc:
        """As the kernels take it: left x, right x, the centre's x and y, and the radius, all in m."""
        return (self.left[0], self.right[0], *self.centre, self.radius)

    def summary(self) -> dict[str, object]:
        """Its radius, centre and ends, m, under their keys in summary.json."""
        places = {"centre_m": self.centre, "left_m": self.left, "right_m": self.right}
        return {"radius_m": self.radius} | {name: list(point) for name, point in places.items()}

    def __str__(self) -> str:
        return (
            f"The circle has its centre at ({self.centre[0]:z.2f}, {self.centre[1]:z.2f}) m, a radius of "
            f"{self.radius:.2f} m and its ends at x = {self.left[0]:z.2f} and {self.right[0]:z.2f} m"
        )

    def mirrored(self, x: float) -> Circle:
        """Its reflection in the vertical at `x`, m, with the same safety factor."""
        left, right, xc, yc, radius = self.arc
        return Circle.on((2 * x - right, 2 * x - left, 2 * x - xc, yc, radius), self.safety_factor)

    def points(self, count: int = 200) -> Floats:
        """The slip surface as a polyline."""
        xc, yc = self.centre
        first, last = (math.atan2(x - xc, yc - y) for x, y in (self.left, self.right))
        angles = np.linspace(first, last, count)
        return np.column_stack([xc + self.radius * np.sin(angles), yc - self.radius * np.cos(angles)])


@dataclass(frozen=True)
class Effort:
    """How finely the scan covers the section, and how many arcs are followed downhill."""

    growth: float
    """The ratio of one chord length to the next."""
    positions: int
    """Positions per chord length."""
    sags: tuple[float, ...]
    landmarks: int
    rounds: tuple[tuple[int, float, int], ...]
    """For each round of descents: the arcs kept, the size of the simplex and the budget of each."""


THOROUGH = Effort(
    growth=1.2,
    positions=10,
    sags=(0.03, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9),
    landmarks=60,
    rounds=((80, 0.08, 100), (20, -0.04, 250), (8, 0.02, 250), (4, -0.1, 250), (3, 0.004, 250)),
)
QUICK = Effort(
    growth=1.5,
    positions=4,
    sags=(0.3, 0.55, 0.8),
    landmarks=8,
    rounds=((14, 0.12, 45), (4, -0.05, 90), (2, 0.15, 80), (1, 0.02, 100)),
)


class Slicer:
    """One method of slices for circles on one section. Bishop's stands in for Spencer's."""

    def __init__(self, section: SlipSection, method: str, slices: int) -> None:
        self.section = section
        strips, bands = section.soil.shape
        table = np.empty((slices + 2 * strips * (bands + 1) + len(section.strips.piles), 7))
        self.settings = (kernels.METHODS.index("bishop" if method == "spencer" else method), slices, table)

    def safety_factor(self, arc: Arc) -> float:
        """Resisting over driving moment on one arc, by this slicer's method and number of slices."""
        return kernels.solve(self.section.strips, arc, *self.settings)[0]

    def slices(self, arc: Arc) -> tuple[Floats, float]:
        """The table of slices, and the clockwise moment that drives them, kN m/m."""
        _, count, moment = kernels.solve(self.section.strips, arc, *self.settings)
        return self.settings[-1][:count].copy(), moment

    def arcs_of(self, centre: tuple[float, float], radius: float) -> list[Arc]:
        """The parts of a circle's lower half between its crossings of the surface."""
        start, step = self.section.surface[:-1] - centre, np.diff(self.section.surface, axis=0)
        a, b, c = (step**2).sum(axis=1), (start * step).sum(axis=1), (start**2).sum(axis=1) - radius**2
        with np.errstate(invalid="ignore"):
            shares = (np.array([[-1.0], [1.0]]) * np.sqrt(b * b - a * c) - b) / a
        x, y = (start + shares[:, :, None] * step)[np.abs(shares - 0.5) <= 0.5 + 1e-9].T
        x = np.sort(x[y <= 1e-9]) + centre[0]
        x = x[np.diff(x, prepend=-np.inf) > 1e-5]
        return [(float(x[i]), float(x[i + 1]), *centre, radius) for i in range(len(x) - 1)]


class CircleSearch:
    """Trial arcs that end within `left` and `right` (ranges of x) and go down to the line `reach`.

    Those that one of the `beams` bridges are left out or, if `bridged`, are the only ones. See `Outline`.
    """

    def __init__(
        self,
        slicer: Slicer,
        left: Span | None = None,
        right: Span | None = None,
        reach: Floats | None = None,
        beams: Floats | None = None,
        bridged: bool = False,
    ) -> None:
        self.slicer = slicer
        self.analysed = 0
        """The number of arcs analysed so far."""
        section = slicer.section
        distance = np.r_[0.0, np.cumsum(np.hypot(*np.diff(section.surface, axis=0).T))]
        self._surface = np.column_stack([distance, section.surface])
        ends = np.concatenate([self._distances(span or (-math.inf, math.inf)) for span in (left, right)])
        lines = [np.empty((0, 2)) if reach is None else reach, section.base, *section.guides]
        first_point = np.cumsum([0, *map(len, lines)])
        beams = np.empty((0, 3)) if beams is None else beams
        self.outline = Outline(self._surface, ends, np.concatenate(lines), first_point, beams, bridged)

    def critical(self, effort: Effort, middles: Span | None = None) -> Circle | None:
        """The circle of lowest factor. With symmetry, only chords centred in `middles` need scanning."""
        return self.circle(self.follow(self.scan(effort, self.chords(effort, middles)), effort))

    def follow(self, trials: Floats, effort: Effort) -> Floats:
        """The best of the trials after every round of descents."""
        for kept, size, budget in effort.rounds:
            trials = self.descend(trials[:kept], size, budget)
        return trials

    def scan(self, effort: Effort, chords: Floats) -> Floats:
        """The best distinct trials among arcs of every depth on these `chords`."""
        guides = range(BASE, len(self.outline.first_point) - 1)
        depths = [(sag, math.inf, BASE) for sag in effort.sags] + [(1.0, math.inf, guide) for guide in guides]
        trials = np.zeros((len(chords), len(depths), ARC + 5))
        trials[..., :SAG], trials[..., SAG:ARC] = chords[:, None], depths
        return _distinct(self.descend(trials.reshape(-1, ARC + 5), 0.0, 1), effort.rounds[0][0])

    def descend(self, trials: Floats, size: float, budget: int) -> Floats:
        """The trials after moving downhill, lowest factor first, less those that cannot slide."""
        trials, strips = trials.copy(), self.slicer.section.strips
        self.analysed += kernels.descend(
            strips, self.outline, trials, *self.slicer.settings, size, budget, np.empty((5, 4))
        )
        trials = trials[np.isfinite(trials[:, FACTOR])]
        return trials[np.argsort(trials[:, FACTOR], kind="stable")]

    def circle(self, trials: Floats) -> Circle | None:
        """The circle of the first trial."""
        return Circle.on(tuple(trials[0, ARC:]), trials[0, FACTOR]) if len(trials) else None

    def _distances(self, x: Span | Floats) -> Floats:
        """Distances along the surface. At a vertical face, a range takes in the whole face."""
        distance, along, _ = self._surface.T
        outward = np.linspace(-1e-9, 1e-9, len(x))
        return np.interp(np.asarray(x) + outward, along, distance)

    def _landmarks(self, count: int, within: Floats) -> Floats:
        """Distances at which the surface turns, its load changes or the ground does, the sharpest first."""
        section, (distance, x, y) = self.slicer.section, self._surface.T
        lengths, turns = np.diff(distance), np.abs(np.diff(np.arctan2(np.diff(y), np.diff(x))))
        inner = section.strips.edges[1:-1]
        places = np.r_[distance[1:-1], self._distances(inner)]
        # A change of load counts as the step in soil that weighs as much.
        steps = np.r_[turns * np.minimum(lengths[:-1], lengths[1:]), np.abs(np.diff(section.loads)) / 20]
        inside = (places >= within[0]) & (places <= within[1])
        return np.unique(np.r_[places[inside][np.argsort(-steps[inside])[:count]], within].round(6))

    def chords(self, effort: Effort, centred: Span | None) -> Floats:
        """Pairs of distances: at each length, the chords that span a landmark or end on one."""
        middles = self._distances(centred or (-math.inf, math.inf))
        landmarks = self._landmarks(effort.landmarks, middles)
        least_left, most_left, least_right, most_right = self.outline.ends
        longest = max(most_right - least_left, kernels.SHORTEST_CHORD)
        shortest = min(max(least_right - most_left, 4 * kernels.SHORTEST_CHORD), longest)
        count = math.ceil(math.log(longest / shortest, effort.growth)) + 1
        length = np.geomspace(shortest, longest, count)[:, None]
        pitch = length / effort.positions
        lattice = [(landmarks // pitch - behind) * pitch for behind in range(effort.positions)]
        start = np.hstack([*lattice, landmarks + 0 * length, landmarks - length])
        left, right = start.clip(least_left, most_left), (start + length).clip(least_right, most_right)
        is_centred = (left + right >= 2 * middles[0]) & (left + right <= 2 * middles[1])
        pairs = np.unique((left + 1j * right)[is_centred])  # many times as fast as on rows
        return np.column_stack([pairs.real, pairs.imag])


def _distinct(trials: Floats, count: int) -> Floats:
    """The first `count` trials that are not near an earlier one."""
    trials = trials[np.diff(trials[:, FACTOR], prepend=-1.0) > 1e-9]
    left, right, sag, _, guide = trials[:, :ARC].T.copy()
    is_open, chosen = np.ones(len(trials), dtype=bool), list[int]()
    while is_open.any() and len(chosen) < count:
        chosen.append(best := int(is_open.argmax()))
        is_beside = np.abs(left - left[best]) + np.abs(right - right[best]) < 0.5 * (right[best] - left[best])
        is_open &= ~(is_beside & (np.abs(sag - sag[best]) < 0.32) & (guide == guide[best]))
        is_open[best] = False
    return trials[chosen]
