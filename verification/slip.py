"""Slip and ground improvement.

The published factors of Fredlund & Krahn, ACADS and Duncan & Wright and those of Slide2 are second-hand,
as quoted by the verification pages of the xslope project.
"""

import math

from scipy.optimize import minimize_scalar

from softsettle.case.model import Case
from softsettle.case.reader import read_case
from softsettle.foundations.improve import ImproveCase
from softsettle.foundations.improve.layout import Layout
from softsettle.foundations.slip import SlipCase, analyse_slip
from softsettle.simulation.simulate import simulate
from softsettle.stability.factors import safety_factors
from verification.check import ROOT, Check
from verification.sources import closed_form, fitted, own, program, published

FOOT, PSF, PCF = 0.3048, 0.047880, 0.157087


def _factor(surface, layers, loads=(), water_level=None, **settings):
    """`layers` are (bottom, material) pairs."""
    ground = {
        "surface": surface,
        "water_level": water_level,
        "layers": [{"material": str(i), "bottom": bottom} for i, (bottom, _) in enumerate(layers)],
    }
    materials = {str(i): material for i, (_, material) in enumerate(layers)}
    case = SlipCase(ground=ground, materials=materials, loads=loads, slip=settings)
    return analyse_slip(case).safety_factor


def _in_metres(*points):
    return [(x * FOOT, y * FOOT) for x, y in points]


def _least_of_fellenius():
    """Failure pressure over cohesion for a circle under a strip load: 5.52."""
    return minimize_scalar(lambda angle: 4 * angle / math.sin(angle) ** 2, bounds=(0.5, 1.5)).fun


def given_circle():
    surface = _in_metres((0, 60), (60, 60), (140, 20), (180, 20))
    circle = {"centre": (120 * FOOT, 90 * FOOT), "radius": 80 * FOOT}
    soil = {"unit_weight": 120 * PCF, "c": 600 * PSF, "phi": 20}
    rows = [
        (0.0, "ordinary", published("Fredlund & Krahn (1977)"), 1.928),
        (0.0, "bishop", program("xslope 1.1.1; Fredlund & Krahn print 2.080"), 2.076),
        (0.25, "ordinary", published("Fredlund & Krahn (1977)"), 1.607),
        (0.25, "bishop", program("xslope 1.1.1; Fredlund & Krahn print 1.766"), 1.759),
        (0.25, "modified-fellenius", program("Slide2, where it is called ordinary"), 1.687),
    ]
    return [
        Check(
            f"Given circle, ru = {ru:g}, {method}",
            source,
            reference,
            _factor(surface, [(0.0, soil | {"ru": ru})], method=method, circle=circle),
            0.005,
            absolute=True,
        )
        for ru, method, source, reference in rows
    ]


def published_searches():
    soil = {"unit_weight": 20, "c": 3, "phi": 19.6}
    acads = _factor([(0, 25), (30, 25), (50, 35), (90, 35)], [(20, soil)], method="bishop")
    checks = [
        Check(
            "ACADS 1(a), Bishop",
            program("xslope 1.1.1; Slide2 has 0.987"),
            0.985,
            acads,
            0.005,
            absolute=True,
        )
    ]
    for gradient, reference, slide in ((0, 0.756, 0.761), (10, 1.042, 1.045)):
        clay = {"unit_weight": 100 * PCF, "c": 300 * PSF, "c_gradient": gradient * PSF / FOOT}
        layers = [(20 * FOOT, {"unit_weight": 125 * PCF, "phi": 35}), (0.0, clay)]
        factor = _factor(_in_metres((0, 20), (40, 20), (90, 40), (140, 40)), layers, method="bishop")
        name = f"Duncan & Wright's embankment, strength rising {gradient} psf/ft, Bishop"
        checks.append(
            Check(name, program(f"xslope 1.1.1; Slide2 has {slide}"), reference, factor, 0.01, absolute=True)
        )
    return checks


def closed_forms():
    clay, sand = [(-30, {"unit_weight": 18, "c": 20})], [(-5, {"unit_weight": 20, "phi": 35})]
    strip = _factor([(-30, 0), (40, 0)], clay, [{"x": (0, 10), "pressure": 100}])
    face = [(-20, 0), (0, 0), (0, 4), (20, 4)]
    cut, flooded = _factor(face, clay), _factor(face, clay, water_level=10)
    buoyant = (18 - 9.81) * 4 / 20
    slope, friction = [(-20, 0), (0, 0), (30, 10), (50, 10)], math.tan(math.radians(35))
    seeping = (0.9 - 9.81 / 20) / 0.3 * friction
    return [
        Check(
            "Strip load on clay: failure pressure over c",
            closed_form("Fellenius (1927)"),
            _least_of_fellenius(),
            5 * strip,
            1e-3,
        ),
        Check(
            "Vertical cut in clay: γH/c at failure", published("Taylor (1937)"), 3.83, cut * 18 * 4 / 20, 1e-3
        ),
        # Still water leaves the factor of sand unchanged, so only clay shows that it acts.
        Check(
            "The same cut under still water: γ'H/c",
            published("Taylor (1937)"),
            3.83,
            flooded * buoyant,
            1e-3,
            without=cut * buoyant,
        ),
        Check("Dry sand at 1 in 3", closed_form("Infinite slope"), 3 * friction, _factor(slope, sand), 1e-3),
        Check(
            "The same under still water",
            closed_form("Infinite slope"),
            3 * friction,
            _factor(slope, sand, water_level=15),
            1e-3,
        ),
        Check(
            "The same with the water line on its face, Bishop",
            closed_form("Infinite slope"),
            seeping,
            _factor(slope, sand, water_level=slope, method="bishop"),
            1e-3,
        ),
    ]


def any_shape():
    bank = [(-40, 4), (0, 4), (8, 0), (40, 0)]
    soil, angle = {"unit_weight": 20, "c": 5, "phi": 25}, math.atan2(4, 12)
    block = (5 * math.hypot(4, 12) + 160 * math.cos(angle) * math.tan(math.radians(25))) / (
        160 * math.sin(angle)
    )
    ground = {"surface": bank, "layers": [{"material": "soil", "bottom": -10}]}
    plane = SlipCase(
        ground=ground, materials={"soil": soil}, slip={"method": "spencer", "surface": [(-4, 4), (8, 0)]}
    )
    clay, circle = [(-30, {"unit_weight": 18, "c": 20})], {"centre": (4, 10), "radius": 14}
    seam = [
        (0, {"unit_weight": 20, "c": 2, "phi": 34}),
        (-2, {"unit_weight": 17, "c": 35}),
        (-2.6, {"unit_weight": 15, "c": 8}),
        (-10, {"unit_weight": 18, "c": 60}),
    ]
    strip = _factor([(-30, 0), (40, 0)], clay, [{"x": (0, 10), "pressure": 100}], method="spencer")
    return [
        Check(
            "A plane, Spencer", closed_form("Sliding block"), block, analyse_slip(plane).safety_factor, 1e-3
        ),
        Check(
            "A circle with φ = 0, Spencer",
            own("Bishop's method on that circle"),
            _factor(bank, clay, method="bishop", circle=circle),
            _factor(bank, clay, method="spencer", circle=circle),
            1e-3,
        ),
        Check(
            "A fill over a weak seam, any shape",
            program("A separate search over polylines"),
            1.474,
            _factor(bank, seam, method="spencer", min_depth=1.5),
            0.004,
            without=_factor(bank, seam, method="bishop", min_depth=1.5),
        ),
        Check(
            "Strip load on clay, any shape: failure pressure over c",
            fitted("Prandtl (1920); the rule on narrow bowls was chosen with it"),
            2 + math.pi,
            5 * strip,
            0.025,
        ),
    ]


def griffiths_and_lane():
    """Against the lowest of the paper's factor and those of two programs, all second-hand.

    The dimensions are those that the xslope project reads from the paper's figures.
    """
    soil = {"unit_weight": 20, "c": 10, "phi": 20}
    short, long = [(-12, 10), (0, 10), (20, 0)], [(-20, 10), (0, 10), (20, 0), (40, 0)]
    upper = {"unit_weight": 20, "c": 50}
    roof = [(-20, 10), (-12, 10), (16, -4), (28, -4), (32, 0), (40, 0)]
    floor = [(-20, 10), (-14, 10), (18, -6), (28, -6), (34, 0), (40, 0)]

    def seam(share):
        return [(roof, upper), (floor, upper | {"c": 50 * share}), (-10, upper)]

    dam = [(-33.5, 0), (0, 0), (65.6, 21.3), (72.9, 21.3), (123.1, 0), (156.6, 0)]
    earth = [(-7.3, {"unit_weight": 18.2, "c": 13.8, "phi": 37})]
    rows = [
        ("1", 1.35, short, [(0, soil)], None),
        ("2", 1.33, long, [(-5, soil)], None),
        ("3, thin layer with 0.2 of the strength", 0.45, long, seam(0.2), None),
        ("4, equal strengths", 1.44, long, [(-10, upper)], None),
        ("4, strong foundation", 2.0, long, [(0, upper), (-10, upper | {"c": 100})], None),
        ("5, drowned", 1.83, short, [(0, soil)], 10),
        ("5, drawn down by 0.7 H", 1.27, short, [(0, soil)], 3),
        ("5, drawn down fully", 1.35, short, [(0, soil)], 0),
        ("6, dry dam", 2.4, dam, earth, None),
        ("6, full reservoir", 1.86, dam, earth, [(-33.5, 17.1), (52.7, 17.1), (123.1, 0), (156.6, 0)]),
    ]
    sources = {
        "4, equal strengths": fitted("Griffiths & Lane (1999); the rule on narrow bowls was chosen with it")
    }
    return [
        Check(
            f"Example {name}, Spencer",
            sources.get(name, published("Griffiths & Lane (1999)")),
            lowest,
            _factor(*section, (), water, method="spencer"),
            0.05,
        )
        for name, lowest, *section, water in rows
    ] + [
        Check(
            f"Example 3, thin layer with {share:g} of the strength, Spencer: misses 5 %, on the safe side",
            program("xslope's finite elements on a coarse mesh; Griffiths & Lane's are higher"),
            lowest,
            _factor(long, seam(share), method="spencer"),
            0.08,
        )
        for share, lowest in ((0.4, 0.97), (0.5, 1.2), (0.6, 1.37), (0.8, 1.42))
    ]


def improvement_costs():
    rows = [
        ("replacement", (28.8, 11.0, 14.3), 3503.7),
        ("sand_piles", (23.7, 22.8, 12.5), 4064.4),
        ("deep_mixing", (11.2, 12.1, 7.2), 1342.1),
    ]
    checks = []
    for name, sizes, printed in rows:
        layout = Layout(read_case(ROOT / "cases" / f"improve_{name}.toml", ImproveCase))
        cost = layout.cost(dict(zip(("left_m", "right_m", "depth_m"), sizes, strict=True)))
        title = f"Cost of the paper's final section, {name.replace('_', ' ')}"
        title += " (side slope fitted to the printed costs)" if name == "replacement" else ""
        source = (fitted if name == "replacement" else published)("Yamamoto & Shiozawa (1979)")
        checks.append(Check(title, source, printed, cost, 0.002, "1000 yen/m"))
    return checks


def _strip_on_clay(pressure):
    """Half of a 4 m strip on clay with c = 20 kPa, loaded over a day."""
    clay = {
        "model": "mohr-coulomb",
        "unit_weight": 16,
        "E": 20e3,
        "nu": 0.49,
        "c": 20,
        "phi": 0,
        "tension": 100,
    }
    layers = [{"material": "clay", "bottom": -6}]
    return Case(
        ground={"x": (0, 12), "surface": 0, "water_level": 0, "base": "closed", "layers": layers},
        materials={"clay": clay},
        loads=[{"x": (0, 2), "pressure": [(0, 0), (1, pressure)]}],
        time={"end": 1},
    )


def stability_of_a_run():
    """The finite elements fail near (2 + pi) c, where the best circle still has a factor of 5.52 / 5.14."""
    standing = safety_factors(simulate(_strip_on_clay(50))).circles[-1].safety_factor
    failed = simulate(_strip_on_clay(130))
    at_failure = safety_factors(failed).circles[-1].safety_factor if failed.stopped else math.nan
    any_shape = safety_factors(failed).factors[-1] if failed.stopped else math.nan
    return [
        Check(
            "Strip load in a run, circle: failure pressure over c",
            closed_form("Fellenius (1927)"),
            _least_of_fellenius(),
            2.5 * standing,
            2e-3,
        ),
        Check(
            "Its factor when the finite elements fail",
            closed_form("Fellenius's 5.52 over Prandtl's 2 + π"),
            _least_of_fellenius() / (2 + math.pi),
            at_failure,
            0.03,
        ),
        Check(
            "Spencer's factor when the finite elements fail",
            own("1 at failure; a cross-check of our two methods"),
            1.0,
            any_shape,
            0.05,
        ),
    ]


def embankment_built_to_failure():
    """6 m of sand in a day on two Sekiguchi-Ohta clays, whose own strength is the one that is checked."""
    case = read_case(ROOT / "tests" / "cases" / "preload_small_strain.toml", Case)
    soils = {name: case.materials[name].replace(alpha=None, v0=None) for name in ("upper_clay", "lower_clay")}
    soils["sand"] = {"model": "mohr-coulomb", "unit_weight": 18, "E": 15e3, "nu": 0.3, "c": 1, "phi": 30}
    fill = {"material": "sand", "x": (0, 8), "top": 6, "slope": 2, "days": (0, 1)}
    failed = simulate(case.replace(materials=soils, loads=[], fills=[fill], gauges=[], time={"end": 1}))
    factor = safety_factors(failed).circles[-1].safety_factor if failed.stopped else math.nan
    name = "Embankment on Sekiguchi-Ohta clay: the circle's factor when the finite elements fail"
    return [Check(name, own("1 at failure; a cross-check of our two methods"), 1.0, factor, 0.1)]


CHECKS = [
    given_circle,
    published_searches,
    closed_forms,
    any_shape,
    griffiths_and_lane,
    improvement_costs,
    stability_of_a_run,
    embankment_built_to_failure,
]
