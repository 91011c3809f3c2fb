"""The pier on its nonlinear pile springs.

With d the six freedoms of the feet, (K_pier + K_piles(d)) d = Q is solved by updating secant springs.
"""

from __future__ import annotations

import math

import numpy as np

from softsettle.arrays import Flags, Floats
from softsettle.foundations.bridge.case import BridgeCase
from softsettle.foundations.bridge.pier import Portal
from softsettle.foundations.bridge.piles import Pile
from softsettle.foundations.bridge.samples import Samples
from softsettle.kernel import kernel

FIXED_HEAD = 0.91
"""The subgrade modulus of a pile with a fixed head, over that of one with a free head."""
_REFERENCE_SWAY = 0.01
_LEAST_SWAY = 1e-4
"""The lateral law is infinitely stiff at rest."""
_YIELD_SETTLEMENT = 0.015
_MOST_SETTLEMENT = 0.15
"""The axial secant is held past this, so that an overloaded footing has a large movement and not none."""
_TOLERANCE = 1e-5
_UNDAMPED_ITERATIONS = 20
"""After these, iterates are averaged, since some samples oscillate."""
_MOST_ITERATIONS = 2_000


def foot_movements(case: BridgeCase, portal: Portal, pile: Pile, samples: Samples) -> tuple[Floats, Flags]:
    """Per sample, (u, v, rotation) of the left foot and the right, and whether it found equilibrium."""
    outward, counts = np.unique([x for x, _ in case.piles.plan], return_counts=True)
    feet, settled = np.zeros((len(samples.load), 6)), np.zeros(len(samples.load), dtype=bool)
    _iterate(
        np.ascontiguousarray(portal.stiffness),
        np.outer(samples.load, -portal.rigid_reactions),
        np.outer([-pile.diameter, pile.diameter], outward),
        counts.astype(float),
        samples.axial * pile.axial_spring,
        samples.lateral * pile.beta * FIXED_HEAD**0.25,
        len(case.piles.plan) * pile.bending,
        np.empty((6, 7)),
        feet,
        settled,
    )
    return feet, settled


@kernel
def axial_softening(settlement: float) -> float:
    """The secant stiffness over that at 1.5 cm, in tension as in compression."""
    ratio = min(abs(settlement), _MOST_SETTLEMENT) / _YIELD_SETTLEMENT
    return ((1 - math.exp(-ratio)) / ratio if ratio > 1e-6 else 1.0) / 0.632


@kernel
def _iterate(
    pier: Floats,
    loads: Floats,
    offsets: Floats,
    counts: Floats,
    axial: Floats,
    beta: Floats,
    bending: float,
    system: Floats,
    feet: Floats,
    settled: Flags,
) -> None:
    """A footing has `counts` piles at each of its `offsets`, whose EI adds up to `bending`."""
    for sample in range(len(loads)):
        d = feet[sample]
        d[0] = d[3] = _REFERENCE_SWAY
        for iteration in range(_MOST_ITERATIONS):
            for i in range(6):
                for j in range(6):
                    system[i, j] = pier[i, j]
                system[i, 6] = loads[sample, i]
            for foot in range(2):
                u, v, turn = 3 * foot, 3 * foot + 1, 3 * foot + 2
                # kh falls with the square root of the sway, and beta is its fourth root.
                sway = max(abs(d[u]), _LEAST_SWAY) / _REFERENCE_SWAY
                b = beta[sample, foot] / math.sqrt(math.sqrt(math.sqrt(sway)))
                system[u, u] += 4 * bending * b**3
                system[u, turn] += 2 * bending * b**2
                system[turn, turn] += 2 * bending * b
                for row in range(len(counts)):
                    x = offsets[foot, row]
                    spring = counts[row] * axial[sample, foot] * axial_softening(d[v] + d[turn] * x)
                    system[v, v] += spring
                    system[v, turn] += spring * x
                    system[turn, turn] += spring * x * x
            _solve_symmetric(system)
            change = size = 0.0
            for i in range(6):
                step = system[i, 6] - d[i]
                d[i] += step if iteration < _UNDAMPED_ITERATIONS else step / 2
                change += abs(step)
                size += abs(d[i])
            if change <= _TOLERANCE * size:
                settled[sample] = True
                break


@kernel
def _solve_symmetric(system: Floats) -> None:
    """Replace the last column by the solution, reading the upper triangle only; LAPACK's call costs more."""
    for pivot in range(6):
        for i in range(pivot + 1, 6):
            factor = system[pivot, i] / system[pivot, pivot]
            for j in range(i, 7):
                system[i, j] -= factor * system[pivot, j]
    for i in range(5, -1, -1):
        for j in range(i + 1, 6):
            system[i, 6] -= system[i, j] * system[j, 6]
        system[i, 6] /= system[i, i]
