"""The first run after installing, in a package folder that cannot be written; and the time of --help."""

import compileall
import os
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from benchmarks.timing import EXAMPLES, measure, print_table, read_options, scratch_folder

ANNOUNCEMENT = "Compiling kernels"
# File permissions bind root only if it gives up its right to override them.
UNPRIVILEGED = ("setpriv", "--bounding-set=-dac_override") if os.geteuid() == 0 else ()


def install_read_only(folder):
    """A copy of the package as pip leaves it: with bytecode, without compiled kernels."""
    package = folder / "softsettle"
    source = Path(find_spec("softsettle").origin).parent
    shutil.copytree(source, package, ignore=shutil.ignore_patterns("__pycache__"))
    compileall.compile_dir(package, quiet=1)
    for path in (folder, package, *package.rglob("*")):
        path.chmod(0o555)


def rows(options, site, home):
    install_read_only(site)
    environment = {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(home), "NUMBA_CACHE_DIR": ""}

    def softsettle(*arguments, repeats=1):
        command = (*UNPRIVILEGED, sys.executable, "-m", "softsettle", *arguments)
        return measure(*command, repeats=repeats, folder=home, environment=environment)

    # The embankment needs every soil kernel and those of the slip search.
    case = EXAMPLES / ("strip.toml" if options.quick else "embankment.toml")
    first, second = (softsettle("run", case, "--out", home / "results", "--no-report") for _ in range(2))
    if any(site.rglob("*.nbi")) or not any(home.rglob("*.nbi")):
        raise SystemExit("the kernels were not cached in the user's folder")
    timings = {
        f"First run of {case.name}": first,
        "Second run": second,
        "--help": softsettle("--help", repeats=options.repeats),
    }
    for command, timing in timings.items():
        yield f"{command} | {timing.wall:.2f} | {'yes' if ANNOUNCEMENT in timing.output else 'no'}"
    yield f"Compiling: first run less second (target: under 30) | {first.wall - second.wall:.2f} | "


if __name__ == "__main__":
    options = read_options(__doc__)
    with scratch_folder() as site, scratch_folder() as home:
        headings = "Command | Time, s | Says that it compiles"
        print_table("One core, whole process, read-only package.", headings, rows(options, site, home))
