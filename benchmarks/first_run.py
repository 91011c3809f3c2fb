"""The first run after installing, in a package folder that cannot be written."""

import compileall
import os
import shutil

from benchmarks.timing import measure, scratch_folder

ANNOUNCEMENT = "Compiling kernels"
# File permissions bind root only if it gives up its right to override them.
UNPRIVILEGED = ("setpriv", "--bounding-set=-dac_override") if os.geteuid() == 0 else ()
FROM_A_FOLDER = "import sys; sys.path.insert(0, sys.argv.pop(1)); import softsettle.__main__"


def install_read_only(source, folder):
    """A copy of the package as pip leaves it: with bytecode, without compiled kernels."""
    package = folder / "softsettle"
    shutil.copytree(source, package, ignore=shutil.ignore_patterns("__pycache__"))
    compileall.compile_dir(package, quiet=1)
    for path in (folder, package, *package.rglob("*")):
        path.chmod(0o555)


def first_and_second(program, *arguments):
    """The timings of a command on two cores, given twice. The first time, it compiles."""
    with scratch_folder() as site, scratch_folder() as home:
        install_read_only(program.package(), site)
        command = (*UNPRIVILEGED, *program.python, "-c", FROM_A_FOLDER, site, *arguments)
        environment = {"XDG_CACHE_HOME": str(home), "NUMBA_CACHE_DIR": ""}
        first, second = (
            measure(*command, "--out", out, folder=home, environment=environment, cores=2) for out in "ab"
        )
    if ANNOUNCEMENT not in first.output or ANNOUNCEMENT in second.output:
        raise SystemExit(f"{program.name}: the first run must compile, and the second must not")
    return first, second
