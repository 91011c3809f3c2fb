"""The whole `pile-group` and `tower` commands."""

from benchmarks.timing import (
    EXAMPLES,
    print_table,
    read_options,
    read_tables,
    scratch_folder,
    softsettle,
    write_case,
)


def jobs():
    """For each job: its command and its case."""
    caisson, group, tower, reliability = (
        read_tables(EXAMPLES / f"{name}.toml")
        for name in ("pile_caisson", "pile_group", "tower", "tower_reliability")
    )
    group["piles"]["grid"]["count"] = [10, 10]
    fine = read_tables(EXAMPLES / "tower.toml")
    fine["design"]["width"]["step"], fine["design"]["diameter"]["step"] = 0.1, 0.01
    return {
        "Pile group, 32 piles": ("pile-group", caisson),
        "Pile group, 100 piles": ("pile-group", group),
        "Tower, 792 designs": ("tower", tower),
        "Tower, reliability form, 792 designs": ("tower", reliability),
        "Tower, 67,266 designs": ("tower", fine),
    }


def rows(options):
    for name, (command, tables) in list(jobs().items())[: 1 if options.quick else None]:
        with scratch_folder() as folder:
            arguments = (command, write_case(tables, folder), "--out", folder)
            bare = softsettle(*arguments, "--no-report", repeats=options.repeats)
            whole = softsettle(*arguments, repeats=options.repeats)
        yield f"{name} | {bare.wall:.1f} | {whole.wall:.1f}"


if __name__ == "__main__":
    options = read_options(__doc__, repeats=1)
    print_table("One core, whole process.", "Job | Without report, s | With report, s", rows(options))
