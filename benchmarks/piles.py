"""What piles cost: the warehouse with its 20 rows and with none."""

from benchmarks.timing import EXAMPLES, cost_row, print_table, read_options, read_tables

TARGET = 2.0
CASE = EXAMPLES / "warehouse_on_clay.toml"
HEADINGS = f"Job | Without, s | With 20 rows, s | Ratio | Within {TARGET} | Iterations, without | With"


def rows(options):
    tables = {key: table for key, table in read_tables(CASE).items() if key != "design"}
    tables["mesh"] = {"refine": 0.5 if options.quick else 1.0}
    building = tables["building"]
    others = {
        "Piles of no length: the same mesh": building | {"piles": building["piles"] | {"length": 0}},
        "No `piles` key: wider cells": {key: value for key, value in building.items() if key != "piles"},
    }
    for name, other in others.items():
        yield cost_row(name, [tables | {"building": other}, tables], TARGET, options.repeats)


if __name__ == "__main__":
    print_table("One thread, whole process.", HEADINGS, rows(read_options(__doc__)))
