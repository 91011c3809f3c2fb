"""Drains, large settlement and failure.

Whole analyses with the default mesh and steps. Settlement curves are compared as a share of the final
settlement. The peat embankment uses its own parameters, with no value fitted, and one choice: v0 = α/t_c,
with t_c the end of primary consolidation. Taking t_c as D-Settlement's reference time of one day misses by
0.43 m, because this law's creep clock runs from day 0 and not from each lift. The choice was made after
seeing that, so the row is not a blind test.
"""

import math

import numpy as np
from scipy.optimize import brentq

from softsettle.case.reader import load_case
from softsettle.fem.drains import drain_factor
from softsettle.simulation.simulate import simulate
from verification.check import ROOT, Check
from verification.jobs import column, elastic, finished, read, table, worst
from verification.sources import closed_form, fitted, program, published

UPDATED = {"geometry": "updated"}


def hansbo_factors():
    rows = [table("benchmarks/hansbo_mu.csv", smear=kind) for kind in ("none", "constant")]
    n, s, ratio, mu = (np.concatenate([row[key] for row in rows]) for key in ("n", "s", "kappa", "mu"))
    computed = list(map(drain_factor, n, s, ratio))
    return [
        worst("Drain factor μ", program("Hansbo (1981), computed by Walker's geotecha"), mu, computed, 1e-6)
    ]


def hansbo_unit_cell():
    """No vertical flow, so that the closed form holds: smear, well resistance, and vacuum for a load."""
    kh, depth, days = 1e-3, 20, np.array([5, 20, 60, 150, 400])
    drains = {"x": [0, 1], "bottom": -depth, "spacing": 1.5, "pattern": "triangular", "diameter": 0.066}
    drains |= {"smear_diameter": 0.2, "smear_ratio": 3}
    z = np.linspace(0, depth, 2001)
    smeared = math.log(1.575 / 0.2) + 3 * math.log(0.2 / 0.066) - 0.75
    jobs = {
        "smear": (drains, [[0, 50]], "closed", 0 * z),
        "smear and well resistance": (drains | {"discharge": 0.1}, [[0, 50]], "closed", z * (2 * depth - z)),
        "drains open at both ends": (drains | {"discharge": 0.1}, [[0, 50]], "drained", z * (depth - z)),
        "vacuum": (drains | {"vacuum": [[0, 50]]}, None, "closed", 0 * z),
    }
    checks = []
    for name, (zone, load, base, path) in jobs.items():
        mu = smeared + math.pi * path * kh / 0.1
        degree = 1 - np.exp(-8 * kh * 2000 / 9.81 * np.outer(days, 1 / mu) / 1.575**2).mean(axis=1)
        case = column(
            [(depth, elastic(2000, k=1e-9, kh=kh))], load, days, ground={"base": base}, drains=[zone]
        )
        computed = read(finished(case), "top.settlement_m", days)
        checks.append(
            worst(
                f"Unit cell, {name}",
                closed_form("Hansbo (1981)"),
                0.5 * degree,
                computed,
                0.02,
                "m",
                scale=0.5,
            )
        )
    return checks


def tang_and_onitsuka():
    drains = {"x": [0, 1], "bottom": -1, "spacing": 1 / 1.05, "pattern": "triangular", "diameter": 0.06}
    k = 9.81e-3  # with a modulus of 1000, cv = 1
    well = {"smear_diameter": 0.12, "smear_ratio": 10 / 3, "discharge": k / 10 * math.pi * 0.03**2}
    load, checks = [[0, 0], [0.15, 50], [0.3, 50], [0.45, 100]], []
    for name, zone in (("ideal", drains), ("smear_well", drains | well)):
        history = table("benchmarks/tang_onitsuka_2000_history.csv", case=name)
        result = finished(column([(1, elastic(1000, k=k))], load, history["time"], drains=[zone]))
        computed = 1000 * read(result, "top.settlement_m", history["time"])
        source = program("Tang & Onitsuka (2000), computed by Walker's geotecha")
        title = "Ramp load, " + ("ideal drain" if name == "ideal" else "smear and well resistance")
        checks.append(worst(title, source, history["settlement"], computed, 0.02, scale=100))
    return checks


def _fox_and_pu_layers(specific_gravity, preconsolidation, count=10):
    layers, stress = [], 40.0
    for _ in range(count):
        middle = stress
        for _ in range(5):
            most = max(middle, preconsolidation)
            e = 2.70 - math.log10(most / 40) + 0.1 * math.log10(most / middle)
            submerged = 9.81 * (specific_gravity - 1) / (1 + e)
            middle = stress + submerged * 5 / count
        stress += submerged * 10 / count
        clay = {"model": "sekiguchi-ohta", "unit_weight": 9.81 + submerged, "Cc": 1.0, "Cs": 0.1, "e0": e}
        clay |= {"M": 1.2, "K0": 0.6, "nu": 0.375, "k": 2e-8 * 86400 * 10 ** ((e - 4.3) / 1.3), "Ck": 1.3}
        layers.append(
            (10 / count, clay | ({"sigma_p": preconsolidation} if preconsolidation else {"ocr": 1}))
        )
    return layers


def fox_and_pu():
    checks = []
    for state, preconsolidation in (("NC", 0), ("OC", 200.52773)):
        for gravity in (1, 2.78):
            history = table("benchmarks/fox_pu_2015_settlement.csv", case=f"{state}_Gs{gravity}")
            days, exact = 365 * history["time_yr"], history["settlement_m"]
            layers, ground = (
                _fox_and_pu_layers(gravity, preconsolidation),
                {"base": "drained", "surcharge": 40},
            )
            result = finished(column(layers, [[0, 400]], days, ground=ground, analysis=UPDATED))
            computed = read(result, "top.settlement_m", days)
            name = f"Large strain, {state}, Gs = {gravity}"
            checks.append(
                worst(name, published("Fox & Pu (2015)"), exact, computed, 0.02, "m", scale=exact[-1])
            )
    return checks


def sinking_fill():
    """4 m of fill on 10 m of weightless clay: each metre that it sinks takes 9.81 kPa off the load."""
    clay = {"model": "sekiguchi-ohta", "unit_weight": 9.81, "Cc": 1.0, "Cs": 0.1, "e0": 2.5, "M": 1.2}
    clay |= {"K0": 0.6, "nu": 0.3, "ocr": 1, "k": 1e-2}

    def settlement(thickness):
        return brentq(lambda s: 10 / 3.5 * math.log10(1 + (19 * thickness - 9.81 * s) / 20) - s, 0, thickness)

    fill = {"material": "fill", "x": [0, 1], "top": 4, "days": [0, 30]}
    tables = {"ground": {"surcharge": 20}, "analysis": UPDATED}
    tables["materials"] = {"fill": elastic(1e6) | {"unit_weight": 19}}
    plain = finished(column([(10, clay)], None, [20000], fills=[fill], **tables))
    topped = finished(column([(10, clay)], None, [20000], fills=[fill | {"reach_top": 20000}], **tables))
    extra = brentq(lambda more: settlement(4 + more) - more, 0, 4)
    computed = topped.findings["fills"][0]["extra_volume_m3_per_m"]
    return [
        Check(
            "Fill sinking below water",
            closed_form("by hand"),
            settlement(4),
            plain.history["top.settlement_m"][-1],
            0.02,
            "m",
        ),
        Check("Extra fill to reach its top", closed_form("by hand"), extra, computed, 0.02, "m³/m"),
    ]


def bearing_capacity():
    clay = {"model": "mohr-coulomb", "unit_weight": 16, "E": 10000, "c": 20, "phi": 0}
    soils = {
        "coupled": clay | {"nu": 0.3, "k": 1e-9},
        "in total stress": clay | {"nu": 0.49},
        "weightless, so that it cracks": clay | {"nu": 0.3, "unit_weight": 9.81},
    }
    load, checks = {"x": [0, 5], "pressure": [[0, 0], [1, 150]]}, []
    for name, soil in soils.items():
        stop = simulate(column([(20, soil)], None, [1], ground={"x": [0, 40]}, loads=[load])).stopped
        failure = 150 * stop.day if stop else math.inf
        exact = (2 + math.pi) * 20
        checks.append(
            Check(
                f"Undrained strip at failure, {name}", closed_form("(2 + π) c"), exact, failure, 0.03, "kPa"
            )
        )
    return checks


def peat_embankment():
    plate = table("field/tutorial3_plate.csv")
    result = finished(load_case(ROOT / "cases" / "peat_embankment.toml"))
    misfit = math.sqrt(
        np.mean((read(result, "plate.settlement_m", plate["day"]) - plate["settlement_m"]) ** 2)
    )
    source = fitted("43 plate readings (Deltares); D-Settlement has 0.12 m")
    return [Check("Peat embankment, root mean square misfit", source, 0.0, misfit, 0.3, "m", absolute=True)]


CHECKS = [
    hansbo_factors,
    hansbo_unit_cell,
    tang_and_onitsuka,
    fox_and_pu,
    sinking_fill,
    bearing_capacity,
    peat_embankment,
]
