"""Pile groups

Printed values are those of Kotsubo et al. (1984). Their vertical results and cap movements cannot be
reproduced (see [the method](pile-group.md)), so those are compared with a separate recomputation of the same
theory, and the vertical series with finite elements.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from softsettle.case.reader import read_case
from softsettle.foundations.pile_group import PileGroupCase, analyse_pile_group
from softsettle.foundations.pile_group.case import Loads
from verification.check import ROOT, Check
from verification.sources import Source, closed_form, program, published

PRINTED = published("Kotsubo et al. (1984), printed")
RECOMPUTED = program("Kotsubo et al. (1984), recomputed")


def _example(name: str) -> PileGroupCase:
    return read_case(ROOT / "cases" / f"{name}.toml", PileGroupCase)


def _within(
    name: str, source: Source, reference: float, computed: float, allowed: float, unit: str = ""
) -> Check:
    return Check(name, source, reference, float(computed), allowed, unit, absolute=True)


def nine_piles() -> list[Check]:
    case = _example("pile_group")
    efficiency = analyse_pile_group(case).efficiency
    # The paper's shares are for soil ten times softer than that of its efficiencies.
    shares = analyse_pile_group(case.replace(soil=case.soil.replace(shear_modulus=25_000))).shares
    return [
        _within("Nine piles: horizontal efficiency", PRINTED, 0.367, efficiency.x, 0.001),
        _within("Nine piles: vertical efficiency", RECOMPUTED, 0.6215, efficiency.z, 0.0003),
        _within("Nine piles: horizontal share, corner", PRINTED, 0.146, shares.x[0], 0.0005),
        _within("Nine piles: horizontal share, on the load's axis", PRINTED, 0.0982, shares.x[3], 0.0001),
        _within("Nine piles: horizontal share, flank", PRINTED, 0.0838, shares.x[1], 0.0001),
        _within("Nine piles: horizontal share, centre", PRINTED, 0.0529, shares.x[4], 0.0001),
        _within("Nine piles: vertical share, corner", RECOMPUTED, 0.11533, shares.z[0], 0.0001),
        _within("Nine piles: vertical share, centre", RECOMPUTED, 0.10263, shares.z[4], 0.0001),
    ]


def caisson() -> list[Check]:
    result = analyse_pile_group(_example("pile_caisson"))
    efficiency, (x, y, z) = result.efficiency, 32 * np.array(result.shares)
    stiffness = result.cap_stiffness / 1000
    return [
        _within("Caisson: efficiency along x", PRINTED, 0.240, efficiency.x, 0.0005),
        _within("Caisson: efficiency along y", PRINTED, 0.271, efficiency.y, 0.0005),
        _within("Caisson: vertical efficiency", RECOMPUTED, 0.7569, efficiency.z, 0.0003),
        _within("Caisson: largest share over the mean, x", PRINTED, 2.10, x.max(), 0.005),
        _within("Caisson: least share over the mean, x", PRINTED, 0.49, x.min(), 0.005),
        _within("Caisson: largest share over the mean, y", PRINTED, 1.89, y.max(), 0.005),
        _within("Caisson: least share over the mean, y", PRINTED, 0.44, y.min(), 0.005),
        _within("Caisson: largest share over the mean, z", RECOMPUTED, 1.128, z.max(), 0.002),
        Check("Caisson: sway stiffness", RECOMPUTED, 72_731, stiffness[0, 0], 5e-4, "MN/m"),
        Check("Caisson: sway-rocking stiffness", RECOMPUTED, -244_230, stiffness[0, 3], 5e-4, "MN"),
        Check("Caisson: rocking stiffness", RECOMPUTED, 9.530e7, stiffness[3, 3], 5e-4, "MN m"),
    ]


def caisson_under_load() -> list[Check]:
    case = _example("pile_caisson")
    along_y = Loads(horizontal_y=213e3, vertical=795e3, moment_y=5610e3)
    checks = []
    for axis, loads, sway, settlements, forces in (
        ("x", case.loads, 3.528, (-0.146, 3.113), (-4.06, 61.00)),
        ("y", along_y, 3.080, (-0.230, 3.149), (-6.19, 62.22)),
    ):
        result, name = analyse_pile_group(case.replace(loads=loads)), f"Caisson loaded along {axis}"
        moved = 1000 * np.hypot(result.cap.horizontal_m, result.cap.horizontal_y_m)
        checks.append(_within(f"{name}: sway", RECOMPUTED, sway, moved, 0.005, "mm"))
        for word, pick in (("least", min), ("largest", max)):
            settled, carried = 1000 * pick(result.settlement_m), pick(result.profiles.axial_kN[:, 0]) / 1000
            checks += [
                _within(f"{name}: {word} settlement", RECOMPUTED, pick(settlements), settled, 0.005, "mm"),
                _within(f"{name}: {word} axial force", RECOMPUTED, pick(forces), carried, 0.05, "MN"),
            ]
    return checks


def columns_without_soil() -> list[Check]:
    case = _example("pile_group")
    EI, H = case.piles.E * np.pi / 64, case.soil.thickness
    checks = []
    for head, tip, factor in (("fixed", "fixed", 12), ("fixed", "pinned", 3), ("pinned", "fixed", 3)):
        bare = case.replace(
            soil=case.soil.replace(shear_modulus=1e-3), piles=case.piles.replace(head=head, tip=tip)
        )
        stiffness = analyse_pile_group(bare).stiffness_kN_per_m.x / 9
        name = f"Sway stiffness as the soil vanishes, head {head}, tip {tip}"
        checks.append(
            Check(
                name, closed_form(f"Beam theory, {factor} EI/H³"), factor * EI / H**3, stiffness, 1e-4, "kN/m"
            )
        )
    return checks


def single_pile_against_finite_elements() -> list[Check]:
    case = _example("pile_caisson")
    piles = case.piles.replace(grid=None, layout=[{"x": 0, "y": 0, "diameter": 4.0}])
    result = analyse_pile_group(case.replace(piles=piles, loads=Loads(vertical=1000)))
    stiffness, reaching_tip = _axisymmetric_pile(case, radius=2.0)
    source = program("Axisymmetric finite elements, same soil equation")
    return [
        Check("One pile: vertical stiffness", source, stiffness, result.stiffness_kN_per_m.z, 5e-4, "kN/m"),
        Check(
            "One pile: force at the tip",
            source,
            1000 * reaching_tip,
            result.profiles.axial_kN[0, -1],
            5e-4,
            "kN",
        ),
    ]


def _axisymmetric_pile(case: PileGroupCase, radius: float) -> tuple[float, float]:
    """Head stiffness, and the share of the load that reaches the tip, of a bar in soil that only settles."""
    soil, EA = case.soil, case.piles.E * np.pi * radius**2
    r = radius + np.append(0, np.geomspace(0.005, 5 * soil.thickness, 100))
    z = soil.thickness * np.sin(np.linspace(0, np.pi / 2, 101))
    stiff_r, mass_r = _line_elements(r, np.pi * (r[1:] + r[:-1]))
    stiff_z, mass_z = _line_elements(z, np.ones(len(z) - 1))
    constrained = soil.shear_modulus * 2 * (1 - soil.nu) / (1 - 2 * soil.nu)
    bar = sparse.coo_array(([EA], ([0], [0])), shape=mass_r.shape)
    matrix = sparse.csr_array(
        sparse.kron(stiff_r, soil.shear_modulus * mass_z) + sparse.kron(constrained * mass_r + bar, stiff_z)
    )
    free = np.flatnonzero(np.tile(z > 0, len(r)))
    head = len(z) - 1
    settlement = np.zeros(matrix.shape[0])
    settlement[free] = spsolve(matrix[free][:, free], (free == head).astype(float))
    return 1 / settlement[head], EA * settlement[1] / z[1]


def _line_elements(nodes: np.ndarray, weight: np.ndarray) -> tuple[sparse.sparray, sparse.sparray]:
    """The stiffness and mass matrices of linear elements."""

    def assemble(diagonal: np.ndarray, off: np.ndarray) -> sparse.sparray:
        return sparse.diags_array(
            [off, np.append(diagonal, 0) + np.append(0, diagonal), off], offsets=[-1, 0, 1]
        )

    length = np.diff(nodes)
    return assemble(weight / length, -weight / length), assemble(weight * length / 3, weight * length / 6)


CHECKS = [nine_piles, caisson, caisson_under_load, columns_without_soil, single_pile_against_finite_elements]
