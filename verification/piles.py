"""Rows of piles, and bearing.

Whole analyses on the default mesh and steps, unless a row says otherwise. The three-dimensional values are of
square piles with the same perimeter and EA, bonded to elastic ground, on 24,000 unknowns.
"""

import numpy as np

from softsettle.case.model import Case
from softsettle.case.reader import load_case
from softsettle.fem.model import Model
from softsettle.fem.stepping import solve
from softsettle.mesh.build import build_mesh
from softsettle.simulation.simulate import simulate
from softsettle.works.building.contribution import Foundation
from verification.check import ROOT, Check
from verification.jobs import worst
from verification.sources import closed_form, own, program, published

KIP, FOOT, INCH = 4.448222, 0.3048, 0.0254
CLAY = {"unit_weight": 16, "Cc": 0.6, "Cs": 0.08, "e0": 1.5, "M": 1.2, "nu": 0.3, "K0": 0.55, "ocr": 2}
CLAY |= {"k": 1e-3}


def soil(E, **more):
    return {"model": "elastic", "unit_weight": 16, "E": E, "nu": 0.3, **more}


def site(layers, half_width=20, end=1, **tables):
    """(bottom, material) layers, under water."""
    ground = {"x": [-half_width, half_width], "surface": 0, "water_level": 0, "base": "drained"}
    ground["layers"] = [{"material": f"soil{i}", "bottom": bottom} for i, (bottom, _) in enumerate(layers)]
    materials = {f"soil{i}": material for i, (_, material) in enumerate(layers)}
    return Case.model_validate({"ground": ground, "materials": materials, "time": {"end": end}} | tables)


def row(length, diameter, spacing, **more):
    return {
        "name": "pile",
        "x": 0,
        "length": length,
        "diameter": diameter,
        "spacing": spacing,
        "E": 3e7,
    } | more


def loaded_row(x=0, **mesh):
    bonded = soil(1e4, pile_shaft=1e5, pile_base=1e7)
    return site([(-20, bonded)], piles=[row(12, 0.5, 3, x=x, load=[[0, 0], [1, 300]])], mesh=mesh)


def dragged_row(**mesh):
    layers = [(bottom, soil(E, pile_shaft=1e5, pile_base=1e7)) for bottom, E in ((-12, 4e3), (-20, 6e4))]
    return site(
        layers, piles=[row(14, 0.6, 4)], loads=[{"x": [-20, 20], "pressure": [[0, 0], [1, 30]]}], mesh=mesh
    )


def head_and_shortening(case):
    head, *_, tip = simulate(case).piles[0].settlement[-1].tolist()
    return 1000 * head, 1000 * (head - tip)


def three_dimensions():
    source, checks = program("a three-dimensional model of 20-node bricks"), []
    for name, case, head, shortening in (
        ("Loaded row", loaded_row(), 8.27, 0.382),
        ("Row in settling ground", dragged_row(), 7.40, 0.804),
    ):
        found = head_and_shortening(case)
        checks.append(Check(f"{name}, head", source, head, found[0], 0.04, "mm"))
        checks.append(Check(f"{name}, shortening", source, shortening, found[1], 0.06, "mm"))
    return checks


def downdrag_case(**tables):
    clay = soil(2000, k=1e-3, pile_beta=0.25, pile_base=0)
    piles, load = (
        [row(15, 0.4, 20, load=[[0, 0], [10, 100]])],
        {"x": [-60, 60], "pressure": [[100, 0], [130, 40]]},
    )
    return site([(-20, clay)], 60, 20000, **{"piles": piles, "loads": [load]} | tables)


def downdrag():
    last = {name: values[-1] for name, values in simulate(downdrag_case(), fields=False).history.items()}
    source = program("a load-transfer calculation")
    return [
        Check("Downdrag, head", source, 0.184, last["pile.settlement_m"], 0.04, "m"),
        Check("Downdrag, largest force", source, 239, last["pile.max_force_kN"], 0.05, "kN", without=100),
        Check("Downdrag, neutral plane", source, 7.65, last["pile.neutral_depth_m"], 0.5, "m", absolute=True),
    ]


def neutral_plane():
    """Stiff ground is squeezed until all the friction and the toe's resistance are used."""
    depths = FOOT * np.array([0, 10, 20, 30, 40, 50, 55, 60])
    shaft = KIP * np.array([0, 19.1, 51.6, 105.9, 172.1, 250.7, 295.5, 344.1])
    diameter, friction = 0.3, np.diff(shaft) / np.diff(depths)
    area = np.pi * diameter**2 / 4
    toe = soil(1e6, pile_base=428.1 * KIP / area)  # the source gives it for this tip, so every layer has it
    layers = [
        (-z, toe | {"pile_shaft": f / (np.pi * diameter)}) for z, f in zip(depths[1:], friction, strict=True)
    ]
    layers.append((-25, toe))
    pile = row(60 * FOOT, diameter, 20, E=29000 * 21.8 * KIP / area, load=[[0, 0], [1, 201 * KIP]])
    result = simulate(
        site(layers, 40, 2, piles=[pile], loads=[{"x": [-40, 40], "pressure": [[1, 0], [2, 5e4]]}])
    )
    head, *_, tip = result.piles[0].settlement[-1].tolist()
    depth, force = (result.history[f"pile.{name}"][-1] for name in ("neutral_depth_m", "max_force_kN"))
    source = published("FHWA GEC-12, appendix D")
    return [
        Check("Steel pile, neutral plane", source, 54, depth / FOOT, 0.02, "ft", without=60),
        Check("Steel pile, largest force", source, 486, force / KIP, 0.02, "kips", without=428.1),
        Check("Steel pile, shortening", source, 0.37, (head - tip) / INCH, 0.02, "in"),
    ]


def failure_of_a_row():
    """The load rises by 10 kN a day."""
    checks, shaft, base = [], np.pi * 0.4 * 15, np.pi * 0.4**2 / 4
    for name, resistance, sign, capacity in (
        ("pushed, fixed friction", {"pile_shaft": 20}, 1, 20 * shaft + 900 * base),
        ("pushed, beta", {"pile_beta": 0.3}, 1, 0.3 * 6.19 * 7.5 * shaft + 900 * base),
        ("pulled", {"pile_shaft": 20}, -1, 20 * shaft),
    ):
        piles = [row(15, 0.4, 20, load=[[0, 0], [100, sign * 1000]])]
        stop = simulate(site([(-30, soil(5e3, pile_base=900, **resistance))], 60, 100, piles=piles)).stopped
        source = closed_form("shaft plus base")
        checks.append(Check(f"Failure of a lone row, {name}", source, capacity, 10 * stop.day, 0.02, "kN"))
    return checks


def warehouse(**tables):
    case = load_case(ROOT / "cases" / "warehouse_on_clay.toml")
    piles = case.building.piles.replace(length=12)
    return case.replace(building=case.building.replace(piles=piles), design=None, **tables)


def weight_of_a_building():
    case = warehouse()
    model, weights, carried, on_heads = Model(case, build_mesh(case)), [], [], []
    for state in solve(model):
        terms = model.stage(state).terms[Foundation.name]
        if state.day > 0:
            weights.append(
                (terms.foundation.pressure(state.day) - terms.uplift(state)) * case.building.length
            )
            on_heads.append(terms.on_heads(state).sum())
            carried.append(on_heads[-1] + terms.on_ground(state).sum())
    name, source = "Warehouse, heads plus contact on every day", closed_form("its weight")
    return [worst(name, source, weights, carried, 0.001, "kN/m", without=on_heads)]


def independence_of_the_mesh():
    source, checks = own("the other mesh"), []
    on_a_line = head_and_shortening(loaded_row(size=2))[0]
    off = [head_and_shortening(loaded_row(x, size=2))[0] for x in (0.3, 0.5, 1.0)]
    checks.append(
        worst("Loaded row, moved off a line of 2 m cells", source, [on_a_line] * 3, off, 0.02, "mm")
    )
    for name, case in (("Loaded row", loaded_row), ("Row in settling ground", dragged_row)):
        fine, default = head_and_shortening(case(refine=2)), head_and_shortening(case())
        checks.append(
            worst(f"{name}, head and shortening on half the cell size", source, fine, default, 0.02, "mm")
        )
    fine, default = (simulate(warehouse(mesh={"refine": refine}), fields=False).history for refine in (2, 1))
    for name, column, unit in (
        ("settlement", "beam.settlement_m", "m"),
        ("beam stress", "beam.stress_kPa", "kPa"),
        ("largest force", "piles.max_force_kN", "kN"),
        ("share on the piles", "piles.share", ""),
        ("bearing factor", "beam.bearing_factor", ""),
    ):
        label = f"Warehouse, {name} on half the cell size"
        checks.append(Check(label, source, fine[column][-1], default[column][-1], 0.02, unit))
    return checks


def bearing_factor(layers, length, pressure=10.0, piles=None, **more):
    beam = {"width": 1, "depth": 5, "E": 3e7, "spacing": 2, "unit_weight": 0}
    building = {"x": [-length / 2, length / 2], "level": 0, "day": 0, "pressure": [[0, 0], [1, pressure]]}
    case = site(layers, 40, building=building | {"beam": beam, "piles": piles} | more, mesh={"refine": 0.5})
    return simulate(case, fields=False).history["beam.bearing_factor"][-1]


def bearing():
    def mohr_coulomb(c, phi=0, **more):
        return soil(2e4, **more) | {"model": "mohr-coulomb", "c": c, "phi": phi, "Ki": 1}

    clay, Nc, Nq = mohr_coulomb(20, pile_shaft=10, pile_base=0), np.pi + 2, 3 * np.exp(np.pi / np.sqrt(3))
    sparse, dense = ({"length": 10, "diameter": 0.5, "E": 3e7, "count": count} for count in (4, 18))
    strong = clay | {"pile_shaft": 20}
    rows = [
        ("strip on deep clay", "Prandtl", 20 * Nc, bearing_factor([(-20, clay)], 10), None),
        ("strip on a thin layer", "Prandtl", 20 * (Nc - 1 + 5), bearing_factor([(-2, clay)], 20), 20 * Nc),
        (
            "strip on sand",
            "EN 1997-1",
            6.19 * 4 * (Nq - 1) / np.sqrt(3),
            bearing_factor([(-20, mohr_coulomb(0, 30))], 4),
            None,
        ),
        (
            "raft plus few piles",
            "Poulos 2001",
            20 * Nc + 4 * np.pi * 0.5 * 10 * 10 / (2 * 10),
            bearing_factor([(-20, clay)], 10, piles=sparse),
            20 * Nc,
        ),
        (
            "block of many piles",
            "Poulos 2001",
            20 * Nc + 2 * 10 * 20 / 10,
            bearing_factor([(-20, strong)], 10, piles=dense),
            20 * Nc,
        ),
    ]
    return [
        Check(f"Bearing capacity, {name}", closed_form(source), exact, 10 * factor, 0.01, "kPa", without=bare)
        for name, source, exact, factor, bare in rows
    ]


CHECKS = [
    three_dimensions,
    downdrag,
    neutral_plane,
    failure_of_a_row,
    weight_of_a_building,
    independence_of_the_mesh,
    bearing,
]
