"""Past a limit, a case is refused quickly and before memory is taken."""

import json
import subprocess
import sys

import pytest
from support import CASES

from softsettle.io import limits

STRIP = (CASES / "strip.toml").read_text(encoding="utf-8")
ROOM = limits.MAX_CASE_BYTES - 2 * len(STRIP)
MOST = limits.MAX_VALUES - 100
LAYER = '{ material = "clay", bottom = -20.0 }'
TOO_LARGE = {
    "size": (STRIP + "#" * limits.MAX_CASE_BYTES, "limit of"),
    "brackets": ("a = " + "[" * ROOM, "nested"),
    "braces": ("a = " + "{a=" * (ROOM // 3), "nested"),
    "dots": ("a." * (ROOM // 2) + "a = 1", "nested"),
    "digits": ("a = " + "9" * ROOM, "digits"),
    "quotes": ("a = " + '"\\' * (ROOM // 2), "not TOML"),
    "keys": (STRIP + "".join(f"k{i}=1\n" for i in range(10_000)), "there are more"),
    "report": (STRIP.replace("[10, 100, 3000]", "[" + "1," * MOST + "]"), "limit of 20,000"),
    "values": (STRIP + f"steps = [{'1,' * (ROOM // 2)}]", "limit of 60,000"),
    "steps": (STRIP + f"steps = [{'1,' * MOST}]", "limit of 20,000"),
    "bad steps": (STRIP + f"steps = [{'true,' * MOST}]", "give a number"),
    "layers": (STRIP.replace(LAYER, f"{LAYER}," * (limits.MAX_LAYERS + 1)), "limit of 200"),
    "gauges": (STRIP + "[[gauges]]\n" * (MOST // 2), "there are more"),
    "points": (STRIP.replace("[0, 0],", "[0, 0]," * limits.MAX_POINTS), "limit of 5,000"),
    "cells": (STRIP + "[mesh]\ncells = [100000, 100000]", "unknowns"),
    "element size": (STRIP + "[mesh]\nsize = 1e-9", "unknowns"),
    "range": (STRIP + "[design]\nbeam_depth = { from = 1, to = 5, step = 1e-12 }", "10,000"),
}
UNDER_A_MEMORY_CAP = """
import contextlib, io, json, resource, sys, time
from softsettle.cli import main

resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
for path in sys.argv[1:]:
    start, message = time.process_time(), io.StringIO()
    with contextlib.redirect_stderr(message):
        try:
            main(["check", path])
        except SystemExit as ended:
            print(json.dumps([ended.code, message.getvalue(), time.process_time() - start]))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
def test_each_limit_is_refused_within_two_seconds_and_a_gibibyte(tmp_path):
    for name, (text, _) in TOO_LARGE.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    command = [sys.executable, "-c", UNDER_A_MEMORY_CAP, *TOO_LARGE]
    lines = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout.splitlines()
    for (name, (_, reason)), line in zip(TOO_LARGE.items(), lines, strict=True):
        status, message, seconds = json.loads(line)
        assert (status, reason in message) == (2, True), (name, message[:300])
        assert seconds < 2, name
        assert len(message) < 20_000, name
