"""The first run after installing, in a package folder that cannot be written; and the time of --help.

File permissions do not bind root, so root's runs are made as the user "nobody".
"""

import compileall
import os
import shutil
from importlib.util import find_spec
from pathlib import Path

from benchmarks.timing import EXAMPLES, print_table, read_options, scratch_folder, softsettle

ANNOUNCEMENT = "Compiling kernels"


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
    home.chmod(0o777)
    # The embankment needs every soil kernel and those of the slip search.
    case = shutil.copy(EXAMPLES / ("strip.toml" if options.quick else "embankment.toml"), home)
    settings = {
        "folder": home,
        "user": "nobody" if os.geteuid() == 0 else None,
        "environment": {
            "PYTHONPATH": str(site),
            "HOME": str(home),
            "XDG_CACHE_HOME": str(home),
            "NUMBA_CACHE_DIR": "",
        },
    }
    run = ("run", case, "--no-report")
    first, second = softsettle(*run, **settings), softsettle(*run, **settings)
    timings = {
        f"First run of {Path(case).name}": first,
        "Second run": second,
        "--help": softsettle("--help", repeats=options.repeats, **settings),
    }
    for command, timing in timings.items():
        yield f"{command} | {timing.wall:.2f} | {'yes' if ANNOUNCEMENT in timing.output else 'no'}"
    yield f"Compiling: first run less second (target: under 30) | {first.wall - second.wall:.2f} | "


if __name__ == "__main__":
    options = read_options(__doc__)
    with scratch_folder() as site, scratch_folder() as home:
        headings = "Command | Time, s | Says that it compiles"
        print_table("One core, whole process, read-only package.", headings, rows(options, site, home))
