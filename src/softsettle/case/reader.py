"""From a TOML file to a validated case."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from softsettle.case.checks.valid import case_faults
from softsettle.case.kinds import PLAN, kind_of
from softsettle.case.model import Case
from softsettle.errors import InputError
from softsettle.io.faults import Fault
from softsettle.io.keys import keys_of
from softsettle.io.limits import MAX_CASE_BYTES
from softsettle.io.schema import CaseFile, Format
from softsettle.io.syntax import parse_toml
from softsettle.io.text import read_text
from softsettle.io.validation import validated

FORMAT_VERSION = 1


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read and check a consolidation case.

    Parameters
    ----------
    path
        The case file, in TOML.

    Returns
    -------
    Case
        The case, with its numbers in kN, m, kPa, days and degrees.

    Raises
    ------
    InputError
        If the file cannot be read or the case is not valid. It lists every fault.
    """
    return read_case(path, Case)


def read_case(path: str | os.PathLike[str], kind: type[Format]) -> Format:
    """Read and check a case file of any kind.

    Parameters
    ----------
    path
        The case file, in TOML.
    kind
        The class of the case, such as `TowerCase`.

    Returns
    -------
    Format
        A case of that class.

    Raises
    ------
    InputError
        If the file cannot be read or the case is not valid. It lists every fault.
    """
    keys = read_keys(path)
    _refuse_another_kind(keys, kind, path)

    def cross_check(case: Format) -> Iterator[Fault]:
        if "format" not in keys:
            yield Fault(("format",), f"this key is missing; make `format = {FORMAT_VERSION}` the first line")
        if isinstance(case, Case):
            yield from case_faults(case)

    return validated(keys, kind, cross_check, source=path, folder=Path(path).absolute().parent)


def read_keys(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The keys of a case file, not yet validated."""
    keys = parse_toml(read_text(path, limit=MAX_CASE_BYTES), source=path)
    if not keys:
        raise InputError("the file has no keys; `softsettle example` writes cases to start from", source=path)
    if isinstance(version := keys.get("format"), int) and version > FORMAT_VERSION:
        text = f"this softsettle reads format {FORMAT_VERSION}, and the file is newer; upgrade softsettle"
        raise InputError(Fault(("format",), text).worded(keys), source=path)
    return keys


def _refuse_another_kind(keys: dict[str, Any], wanted: type[CaseFile], source: object) -> None:
    """One stray table is only an unknown key; here the file also lacks what the wanted kind needs."""
    known = keys_of(wanted)
    given, expected = kind_of(keys), kind_of(known)
    has_its_tables = (
        expected and keys.keys() & set(expected.tables) and (given is not PLAN or "ground" in keys)
    )
    if given and given != expected and not has_its_tables:
        raise InputError(
            f"this is a {given.name} case, not for this command; use `softsettle {given.command}`",
            source=source,
        )
