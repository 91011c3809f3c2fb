import errno
import importlib.util
import os
import pickle
import subprocess
import sys
import tempfile
from collections import namedtuple
from pathlib import Path

import numba
import numpy as np
import pytest
from support import CASES

from softsettle.kernel import entry, identity, linker, store

SOURCE = "from softsettle.kernel import kernel\n\n@kernel\ndef double(x):\n    return 2 * x\n"
bare_code = pytest.mark.skipif(not linker.SUPPORTED, reason="only Linux on x86-64 keeps bare machine code")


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


@pytest.mark.parametrize("source", ["<stdin>", "<string>"])
def test_a_kernel_with_no_file_runs_uncached(source):
    scope, before = {"__name__": "__main__"}, numba.config.CACHE_DIR
    exec(compile(SOURCE, source, "exec"), scope)
    assert scope["double"](2) == 4
    assert before == numba.config.CACHE_DIR


def second_process(script, *arguments):
    command = [sys.executable, "-c", f"import sys, softsettle as ss; {script}", *arguments]
    *_, second = (subprocess.run(command, capture_output=True, text=True, check=True) for _ in range(2))
    assert "Compiling" not in second.stderr
    return second.stdout.split()


@bare_code
def test_a_second_process_runs_the_solver_without_numba():
    script = "ss.run(ss.load_case(sys.argv[1])); print('numba' in sys.modules, 'llvmlite' in sys.modules)"
    assert second_process(script, CASES / "monitored_fill.toml") == ["False", "False"]


def test_on_other_platforms_a_second_process_needs_numba_but_not_its_compiler(tmp_path):
    (tmp_path / "toy.py").write_text(OURS)
    script = (
        "from softsettle.kernel import linker; linker.SUPPORTED = False; ss.__path__.append(sys.argv[1]);"
        "from softsettle.toy import double;"
        "print(double(2), 'numba' in sys.modules, 'numba.np.linalg' in sys.modules)"
    )
    assert second_process(script, tmp_path) == ["4", "True", "False"]


OURS = """
import math
from softsettle.kernel import inlined, kernel

FACTOR = 2

@inlined
def scaled(x):
    return FACTOR * x

@kernel
def double(x):
    return scaled(x)

@kernel
def corner(table):
    return table[1, 0]

@kernel
def last(values):
    return values[-1], len(values)

@kernel
def clear(values):
    values[0] = 0

@kernel
def checked(x):
    if x < 0:
        raise ValueError("negative")

@kernel
def gamma(x):
    return math.gamma(x)

@kernel
def same(values):
    return values

@kernel
def named(pair):
    return pair.a
"""


@pytest.fixture
def ours(tmp_path, monkeypatch):
    """Gives a module of the package's own kernels as a new process would find it, and counts compilations."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    monkeypatch.setattr(store, "private_folder", lambda: None)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    machine_code = entry.machine_code

    def counting(*arguments):
        load.compiled += 1
        return machine_code(*arguments)

    def load(source=OURS):
        (tmp_path / "toy.py").write_text(source)
        spec = importlib.util.spec_from_file_location("softsettle.toy", tmp_path / "toy.py")
        monkeypatch.setitem(sys.modules, spec.name, module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        return module

    load.compiled = 0
    monkeypatch.setattr(entry, "machine_code", counting)
    return load


@bare_code
def test_each_type_and_layout_of_an_array_gets_its_own_code(ours):
    table = np.arange(24.0).reshape(4, 6)
    kinds = [table, table.T, table[::-1, ::2], table.astype(np.float32), table.astype(np.int32), table > 5]
    for toy in (ours(), ours()):
        for each in [*kinds, *pickle.loads(pickle.dumps(kinds))]:
            assert toy.corner(each) == each[1, 0] and type(toy.corner(each)) is type(each[1, 0].item())
        assert ours.compiled == len(kinds) and "_whole" not in vars(toy.corner)
    assert toy.corner(table[None][0].view(np.recarray)) == 6


@pytest.mark.parametrize("spoil", ["read-only", "swapped", "masked", "no axis", "text"])
def test_an_array_that_numba_refuses_never_reaches_the_code_for_another(ours, spoil):
    toy, values = ours(), np.ones(3)
    toy.clear(np.ones(3))
    values.flags.writeable = spoil != "read-only"
    spoilt = {
        "swapped": values.view(">f8"),
        "masked": np.ma.array(values),
        "no axis": values[:1].reshape(()),
        "text": "111",
    }
    with pytest.raises((numba.core.errors.NumbaError, TypeError)):
        toy.clear(spoilt.get(spoil, values))
    assert values.tolist() == [1, 1, 1]


def test_numbers_and_tuples_keep_their_types(ours):
    toy = ours()
    for values in [(1.0, 2.5), (np.float64(1), 3.5), (1.0, 2.0, 4.5), (1, -(2**40)), (True, False)]:
        assert repr(toy.last(values)) == repr((values[-1], len(values)))
    assert toy.last((2**63, 2**63 + 1)) == (2**63 + 1, 2)
    assert [toy.double(x) for x in (3, 0.25, np.float32(1.5), np.int32(-4))] == [6, 0.5, 3, -8]
    for fields, expected in (("a b", 1), ("b a", 2)):
        assert toy.named(namedtuple("Pair", fields)(1, 2)) == expected


def test_a_kernel_is_called_as_any_function_is(ours):
    toy = ours()
    assert toy.checked(1.0) is None and toy.checked(x=1.0) is None
    with pytest.raises(ValueError, match="negative"):
        toy.checked(-1.0)
    with pytest.raises(TypeError):
        toy.checked(1.0, 2.0)
    assert pickle.loads(pickle.dumps(toy.checked)) is toy.checked


def test_what_needs_numbas_helpers_is_left_to_numba(ours):
    for toy in (ours(), ours()):
        assert toy.gamma(5.0) == pytest.approx(24)
        assert toy.same(np.arange(2.0)).tolist() == [0, 1]


def test_a_users_kernel_makes_arrays_and_calls_ours(ours, fresh, tmp_path):
    ours()
    (tmp_path / "doubling.py").write_text(
        "import numpy as np\nfrom softsettle.kernel import inlined, kernel\nfrom softsettle.toy import last\n"
        "@inlined\ndef both(x):\n    return np.full(2, x)\n"
        "@kernel\ndef double(x):\n    return both(x).sum() * last(both(1.0))[0]\n"
    )
    assert fresh()(4.0) == 8


@bare_code
def test_changed_code_constants_compiler_or_processor_are_compiled_again(ours, monkeypatch):
    assert [ours().double(5), ours().double(5), ours.compiled] == [10, 10, 1]
    assert ours(OURS.replace("FACTOR = 2", "FACTOR = 3")).double(5) == 15
    assert ours(OURS.replace("FACTOR * x", "FACTOR + x")).double(5) == 7
    assert [ours().double(5), ours.compiled] == [10, 4]
    monkeypatch.setattr(store, "toolchain", lambda: b"newer")
    assert [ours().double(5), ours.compiled] == [10, 5]
    monkeypatch.setattr(store, "processor", lambda: "another")
    assert [ours().double(5), ours.compiled] == [10, 6]


def test_a_constant_counts_when_it_is_read_through_its_module(ours):
    source = OURS.replace("FACTOR * x", "law.OWN * x") + "from softsettle.constitutive import law"
    toy = ours(source)
    before = identity.fingerprint(toy.double)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(toy.law, "OWN", 9)
        assert identity.fingerprint(toy.double) != before
    assert identity.fingerprint(ours(source).double) == before


@bare_code
@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-1], lambda b: b[:110] + b"\xcc" * 9 + b[119:]]
)
def test_damaged_machine_code_is_never_run(ours, tmp_path, damage):
    ours().double(1)
    (file,) = tmp_path.rglob("*.kernel*")
    file.write_bytes(damage(file.read_bytes()))
    assert [ours().double(2), ours().double(3), ours.compiled] == [4, 6, 2]


@bare_code
def test_code_is_kept_in_the_users_cache_or_else_not_at_all(ours, tmp_path, monkeypatch):
    (tmp_path / "__pycache__").touch()
    assert [ours().double(2), ours().double(3), ours.compiled] == [4, 6, 1]
    assert list((tmp_path / "user").rglob("*.kernel"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "__pycache__"))
    assert [ours().double(2), ours.compiled] == [4, 2]


def test_a_ctrl_c_within_a_callback_of_llvm_stops_the_job_and_caches_nothing(tmp_path):
    (tmp_path / "toy.py").write_text(OURS)
    script = """
import sys, softsettle as ss
from llvmlite.binding import ExecutionEngine
ss.__path__.append(sys.argv[1])
from softsettle.toy import double
find = ExecutionEngine._find_module_ptr
def interrupted(engine, pointer):
    module = find(engine, pointer)
    if "double" in module.name and sys._getframe(1).f_code.co_name.endswith("notify"):
        raise KeyboardInterrupt
    return module
ExecutionEngine._find_module_ptr = interrupted
try:
    double(2)
except KeyboardInterrupt:
    print("stopped", sys.unraisablehook is sys.__unraisablehook__)
"""
    ended = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True)
    assert ended.stdout.split() == ["stopped", "True"] and "Traceback" not in ended.stderr
    assert not [*tmp_path.rglob("*.kernel"), *tmp_path.rglob("*.nbc")]
