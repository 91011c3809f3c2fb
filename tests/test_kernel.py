"""Compiled kernels: their cache, running without the compiler, and a user's own Numba code beside them."""

import errno
import importlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from collections import namedtuple
from pathlib import Path

import numba
import numpy as np
import pytest
from filelock import FileLock
from numba.core import event
from numba.experimental import jitclass
from support import TEST_CASES

import softsettle as ss
from softsettle.kernel import cache, fingerprint
from softsettle.stability import safety_factors

SMALLEST = TEST_CASES / "smallest_fill.toml"
Pair = namedtuple("Pair", "a b")
TOY = {
    "toy_constants": "FACTOR = 2\nOFFSET = 0\nUNUSED = 1\n",
    "toy_parts": """
import toy_constants
from toy_constants import FACTOR
from softsettle.kernel import inlined

@inlined
def scaled(x):
    return FACTOR * x + toy_constants.OFFSET
""",
    "toy": """
import numpy as np
from toy_parts import scaled
from softsettle.kernel import kernel

@kernel
def double(x):
    return scaled(x)

@kernel
def fourfold(x):
    return np.full(2, double(x)).sum()

@kernel
def named(pair):
    return pair.a
""",
}


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Gives the toy module as a new process would find it, after any edit to its files."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(cache, "user_cache_path", lambda *_, **__: tmp_path / "user")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)
    for name, source in TOY.items():
        (tmp_path / f"{name}.py").write_text(source)

    def forget():
        for name in TOY:
            sys.modules.pop(name, None)

    def load(edited=None, old="", new=""):
        if edited:
            (tmp_path / f"{edited}.py").write_text(TOY[edited].replace(old, new))
        forget()
        return importlib.import_module("toy")

    yield load
    forget()


def doubled(toy, x):
    """The answer, and whether it came from the cache."""
    return toy.double(x), not toy.double.stats.cache_misses


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (("toy_constants", "FACTOR = 2", "FACTOR = 3"), (15, False)),
        (("toy_constants", "OFFSET = 0", "OFFSET = 1"), (11, False)),
        (("toy_parts", "FACTOR * x", "FACTOR + x"), (7, False)),
        (("toy_constants", "UNUSED = 1", "UNUSED = 2"), (10, True)),
    ],
)
def test_an_edit_in_another_file_compiles_again_only_if_the_kernel_uses_it(fresh, edit, expected):
    assert doubled(fresh(), 5) == (10, False)
    assert doubled(fresh(*edit), 5) == expected


def test_a_kernel_follows_an_edit_to_a_kernel_that_it_calls(fresh):
    assert fresh().double(5) == 10 and fresh().fourfold(5) == 20
    assert fresh("toy_constants", "FACTOR = 2", "FACTOR = 3").fourfold(5) == 30


def test_another_compiler_or_processor_compiles_again(fresh, monkeypatch):
    fresh().double(5)
    monkeypatch.setattr(fingerprint, "_toolchain", lambda: "another")
    assert doubled(fresh(), 5) == (10, False)


def test_a_named_tuple_whose_fields_change_places_compiles_again(fresh):
    for fields, expected in (("a b", 1), ("b a", 2)):
        pair = namedtuple("Pair", fields, module="toy")
        toy = fresh()
        toy.Pair = pair
        assert toy.named(pair(1, 2)) == expected


def test_a_named_tuple_that_moves_to_another_module_is_cached_under_another_name():
    before, after = (numba.typeof(namedtuple("Pair", "a b", module=name)(1, 2)) for name in ("old", "new"))
    assert fingerprint.fingerprint(flip_a_bit, (before,)) != fingerprint.fingerprint(flip_a_bit, (after,))


def flip_a_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize("suffix", ["nbi", "nbc", "sha256"])
def test_a_damaged_file_is_never_run_and_is_mended(fresh, tmp_path, suffix):
    fresh().double(1)
    for damage in (lambda _: b"", lambda content: content[:-9], flip_a_bit):
        (file,) = tmp_path.rglob(f"*.{suffix}")
        file.write_bytes(damage(file.read_bytes()))
        assert [doubled(fresh(), 2), doubled(fresh(), 3)] == [(4, False), (6, True)]


def refuse(*_, **__):
    raise PermissionError(errno.EACCES, "Access is denied")


def test_a_damaged_file_that_cannot_be_deleted_is_not_read(fresh, tmp_path, monkeypatch):
    fresh().double(1)
    (file,) = tmp_path.rglob("*.nbc")
    file.write_bytes(b"")
    monkeypatch.setattr(Path, "unlink", refuse)
    assert [doubled(fresh(), 2), doubled(fresh(), 3)] == [(4, False), (6, False)]


def test_a_read_only_install_keeps_code_in_the_users_cache_or_else_not_at_all(fresh, tmp_path, monkeypatch):
    touch, temporary_file = Path.touch, tempfile.TemporaryFile

    def as_on_windows(dir):
        assert "__pycache__" not in dir, "this hangs"
        return temporary_file(dir=dir)

    monkeypatch.setattr(tempfile, "TemporaryFile", as_on_windows)
    monkeypatch.setattr(Path, "touch", lambda p, **k: refuse() if "__pycache__" in p.parts else touch(p, **k))
    assert [doubled(fresh(), 2), doubled(fresh(), 3)] == [(4, False), (6, True)]
    assert list((tmp_path / "user").rglob("*.nbc")) and numba.config.CACHE_DIR == ""
    monkeypatch.setattr(Path, "touch", refuse)
    assert doubled(fresh(), 2) == (4, False)


def test_a_full_disk_costs_only_the_cache(fresh, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "replace", full)
    assert doubled(fresh(), 2) == (4, False)


def test_processes_that_compile_at_once_each_get_the_code_for_their_types(fresh, tmp_path):
    script = "import sys, toy; print(*(toy.double(eval(x)) for x in sys.argv[1:]))"
    options = {"cwd": tmp_path, "stdout": subprocess.PIPE, "env": os.environ | {"NUMBA_CACHE_DIR": ""}}
    orders = ("1", "0.25"), ("0.25", "1")
    processes = [subprocess.Popen([sys.executable, "-c", script, *order], **options) for order in orders]
    assert [process.communicate()[0].split() for process in processes] == [[b"2", b"0.5"], [b"0.5", b"2"]]
    assert [fresh().double(1), fresh().double(0.25)] == [2, 0.5]


def test_processes_that_need_one_kernel_at_once_compile_it_once(fresh, tmp_path):
    script = (
        "import toy; print(flush=True); input(); toy.fourfold(1); print(len(toy.fourfold.stats.cache_misses))"
    )
    options = {"cwd": tmp_path, "env": os.environ | {"NUMBA_CACHE_DIR": ""}, "text": True, "bufsize": 1}
    options |= {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    processes = [subprocess.Popen([sys.executable, "-c", script], **options) for _ in range(2)]
    assert [process.stdout.readline() for process in processes] == ["\n", "\n"]
    for process in processes:
        process.stdin.write("\n")
    assert sorted(int(process.communicate()[0]) for process in processes) == [0, 1]


def test_a_process_that_never_ends_its_compiling_holds_up_no_other(fresh, tmp_path, monkeypatch):
    assert fresh().double(1) == 2
    (checksum,) = tmp_path.rglob("*.sha256")
    checksum.unlink()
    monkeypatch.setattr(cache, "_LONGEST_WAIT", 0.1)
    with FileLock(checksum.with_suffix(".lock")):
        assert fresh().double(1) == 2
    assert checksum.exists()


def test_ctrl_c_in_a_callback_of_the_compiler_is_not_lost(fresh):
    class Callback:
        def __del__(self):  # Python ignores an exception here
            signal.raise_signal(signal.SIGINT)
            time.sleep(0.01)

    class Listener(event.Listener):
        def on_start(self, _):
            Callback()

        def on_end(self, _):
            pass

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with event.install_listener("numba:compile", Listener()), pytest.raises(KeyboardInterrupt):
            fresh().named(Pair(1, 2))
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, usual)


def test_a_kernel_with_no_file_runs_uncached():
    scope = {}
    exec("from softsettle.kernel import kernel\n@kernel\ndef double(x):\n    return 2 * x", scope)
    assert scope["double"](2) == 4


def test_a_users_own_numba_code_works_after_a_run():
    ss.run(ss.load_case(SMALLEST))

    @jitclass([("value", numba.float64)])
    class Holder:
        def __init__(self, value):
            self.value = value

    scope = {}  # as sympy.lambdify makes a function: its module is None
    exec("def square(x):\n    return x * x", scope)
    assert numba.njit(scope["square"])(Holder(3.0).value) == 9


def result_from_a_new_process(**settings):
    script = (
        "import pickle, sys, softsettle as ss;"
        "pickle.dump(ss.run(ss.load_case(sys.argv[1])), sys.stdout.buffer)"
    )
    command = [sys.executable, "-c", script, SMALLEST]
    ended = subprocess.run(command, capture_output=True, env=os.environ | settings)
    assert (ended.returncode, ended.stderr) == (0, b"")
    return pickle.loads(ended.stdout)


def test_a_second_process_compiles_nothing():
    here = ss.run(ss.load_case(SMALLEST)).history
    there = result_from_a_new_process().history
    assert there["centre.settlement_m"].tolist() == here["centre.settlement_m"].tolist()


def test_a_small_job_gives_the_same_result_without_the_compiler():
    compiled = ss.run(ss.load_case(SMALLEST)).history
    plain = result_from_a_new_process(NUMBA_DISABLE_JIT="1")
    # Rounding in the stresses can send a search down another path, so both searches get the same ones.
    safety = safety_factors(plain)
    compiled["safety_factor"][np.isin(compiled["day"], safety.days)] = safety.factors
    assert np.isfinite(safety.factors).any()
    for name, values in compiled.items():
        assert plain.history[name] == pytest.approx(values, rel=1e-4, abs=1e-7, nan_ok=True)
