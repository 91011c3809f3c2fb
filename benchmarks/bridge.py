"""The whole `softsettle bridge` command on its example."""

from benchmarks.timing import (
    EXAMPLES,
    print_table,
    read_options,
    read_summary,
    read_tables,
    scratch_folder,
    softsettle,
    write_case,
)

FEW_SAMPLES = 256


def row(tables, repeats):
    with scratch_folder() as folder:
        timing = softsettle("bridge", write_case(tables, folder), "--out", folder, cores=2, repeats=repeats)
        summary = read_summary(folder)
    best = summary["optimum"]
    return (
        f"{summary['samples']:,} | {timing.wall:.1f} | {timing.cpu:.1f} | "
        f"{1000 * best['flange_thickness_m']:.1f} | {best['pile_diameter_m']:.3f} "
        f"| {best['expected_cost']:.0f}"
    )


def main(options):
    example = read_tables(EXAMPLES / "bridge.toml")
    small = example | {"uncertainty": example["uncertainty"] | {"samples": FEW_SAMPLES}}
    row(small, 1)  # compiles the kernels
    print_table(
        "Two cores, whole process, with the report.",
        "Samples a design | Time, s | CPU, s | Flange, mm | Pile diameter, m | Expected cost",
        [row(small if options.quick else example, options.repeats)],
    )


if __name__ == "__main__":
    main(read_options(__doc__, repeats=1))
