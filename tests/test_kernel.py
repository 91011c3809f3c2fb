import errno
import importlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numba
import pytest
from support import CASES

SOURCE = "from softsettle.kernel import kernel\n\n@kernel\ndef double(x):\n    return 2 * x\n"


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Gives a kernel as a new process would find it."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    (tmp_path / "doubling.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)

    def load():
        sys.modules.pop("doubling", None)
        return importlib.import_module("doubling").double

    yield load
    sys.modules.pop("doubling", None)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("share", [0, 0.5])
def test_a_cut_cache_file_is_compiled_again_and_mended(fresh, tmp_path, suffix, share):
    fresh()(1)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    os.truncate(file, int(share * file.stat().st_size))
    assert fresh()(2) == 4
    mended = fresh()
    assert mended(3) == 6 and mended.stats.cache_hits


def test_a_package_folder_that_cannot_be_written_is_not_left_to_tempfile(fresh, tmp_path, monkeypatch):
    touch = Path.touch

    def refusing(path, **options):
        if path.parent.name == "__pycache__":
            raise PermissionError(errno.EACCES, "Access is denied")
        touch(path, **options)

    monkeypatch.setattr(Path, "touch", refusing)
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("this hangs on Windows"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    assert fresh()(2) == 4
    assert not list((tmp_path / "__pycache__").glob("*.nbi"))


def test_a_second_process_loads_the_solver_without_compiling_or_numbas_compiler():
    script = (
        "import sys, softsettle as ss; ss.run(ss.load_case(sys.argv[1]));"
        "print('numba.np.linalg' in sys.modules)"
    )
    command = [sys.executable, "-c", script, CASES / "monitored_fill.toml"]
    *_, second = (subprocess.run(command, capture_output=True, text=True, check=True) for _ in range(2))
    assert second.stdout.strip() == "False" and "Compiling" not in second.stderr
