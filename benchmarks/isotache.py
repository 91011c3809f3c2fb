"""The cost of the isotache law: each job with Sekiguchi-Ohta's creep, and with the same clay as isotache."""

from benchmarks.timing import EXAMPLES, JOBS, cost_row, print_table, read_options, read_tables

TARGET = 1.3
# The case, and `mesh.refine`: enough for the solver to outweigh start-up.
CASES = [(JOBS / "bench_clay.toml", 1), (EXAMPLES / "preload.toml", 1), (EXAMPLES / "embankment.toml", 1.5)]
CREEP = {"model": "sekiguchi-ohta", "alpha": 0.004, "v0": 4e-6}  # for a Cam-clay
HEADINGS = (
    f"Job | Sekiguchi-Ohta, s | Isotache, s | Ratio | Within {TARGET} | Iterations, Sekiguchi-Ohta | Isotache"
)


def as_isotache(soil):
    """The clay that creeps alike under a load that stands from day 0."""
    if "v0" not in soil:
        return soil
    keys = {key: value for key, value in soil.items() if key != "v0"}
    return keys | {"model": "isotache", "tau": soil["alpha"] / soil["v0"]}


def row(path, refine, options):
    tables = read_tables(path)
    mesh = {"refine": 0.5} if options.quick else tables.get("mesh", {}) | {"refine": refine}
    soils = {
        name: soil | CREEP if soil["model"] == "cam-clay" else soil
        for name, soil in tables["materials"].items()
    }
    isotaches = {name: as_isotache(soil) for name, soil in soils.items()}
    pair = [tables | {"materials": materials, "mesh": mesh} for materials in (soils, isotaches)]
    return cost_row(path.stem, pair, TARGET, options.repeats)


if __name__ == "__main__":
    options = read_options(__doc__)
    rows = (row(*case, options) for case in CASES[: 1 if options.quick else None])
    print_table("One thread, whole process.", HEADINGS, rows)
