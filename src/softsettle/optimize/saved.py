"""The saved study: a file of JSON lines, to which each design is added as it ends.

The first line holds the format and digests of the inputs. Each later line carries a checksum over the first
line and itself, so that neither a torn line nor one from another study is ever taken for a result.
"""

from __future__ import annotations

import hashlib
import json
import logging
import os
from abc import abstractmethod
from collections.abc import Collection, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from typing_extensions import override

from softsettle.arrays import Floats
from softsettle.case.model import Case
from softsettle.case.waits import placed_works
from softsettle.errors import InputError
from softsettle.io.files import write_text
from softsettle.io.folder import unused
from softsettle.io.text import read_bytes
from softsettle.io.writer import given_keys
from softsettle.optimize.foundation import life_case
from softsettle.progress import Progress
from softsettle.search.engine import Outcome, Outcomes, Search
from softsettle.search.grid import Design, Key, Limit, key_of
from softsettle.version import __version__
from softsettle.wording.cautions import decision, details, restored

FORMAT = 1
FILE_NAME, PREVIOUS_NAME = "study.jsonl", "study.previous.jsonl"
_KIND = "softsettle study"
_VERSION, _CODE = "the version of softsettle", "the code of softsettle"

log = logging.getLogger("softsettle")


def fingerprint(case: Case) -> dict[str, str]:
    """A digest of each input that the responses depend on. The grid, limits and prices are not among them."""
    assert case.design
    tables = given_keys(case)
    for name in ("format", "title", "project", "design", "fit", "uncertainty"):
        tables.pop(name, None)
    for kind, index, _ in placed_works(case):
        work = tables[kind] if index is None else tables[kind][index]
        for key in [key for key in work if key.endswith("price")]:
            del work[key]
    tables.get("stability", {}).pop("target", None)
    digests = {_VERSION: __version__, _CODE: _code_digest()}
    if case.design.is_of_beam_and_piles:
        tables["building"]["beam"].pop("depth")
        for key in ("length", "count"):
            tables["building"].get("piles", {}).pop(key, None)
        if (longer := life_case(case)) is not case:
            digests["design.life"] = digest(longer.time.end)
    else:
        tables.get("answers", {}).pop("residual_limit", None)
        if case.building or "life" in case.design.model_fields_set:
            digests["design.life"] = digest(case.design.life)
    if case.mesh.file:
        del tables["mesh"]["file"]
        with case.mesh.file.open("rb") as file:
            digests["the mesh file"] = hashlib.file_digest(file, "sha256").hexdigest()[:16]
    return digests | {f"[{name}]": digest(table) for name, table in tables.items() if table}


def saved_designs(path: str | os.PathLike[str]) -> list[dict[str, Any]]:
    """Read the designs in a saved study of any version, just as they were saved.

    Parameters
    ----------
    path
        A saved study, such as study.previous.jsonl. It is not changed.

    Returns
    -------
    list[dict[str, Any]]
        For each design, its variables, its responses, its `failure` and its `warnings`.
    """
    first, *lines = read_bytes(Path(path)).splitlines() or [b""]
    header = _header_of(first, Path(path))
    return [
        entry["design"] | entry["responses"] | {"failure": entry["failure"], "warnings": entry["warnings"]}
        for line in lines
        if (entry := _checked(line, header))
    ]


class SavedStudy(Outcomes):
    """The outcomes known for one fingerprint. Without a `folder` they are kept in memory only.

    One that is `quiet` does not say that the case has changed, since another will.
    """

    def __init__(self, inputs: dict[str, str], folder: Path | None, quiet: bool = False) -> None:
        super().__init__()
        self._quiet = quiet
        self._header: dict[str, Any] = {"kind": _KIND, "format": FORMAT, "inputs": inputs}
        self._path = None if folder is None else folder / FILE_NAME
        self._begun = False
        if self._path and self._path.exists():
            self._read(self._path)

    def add(self, design: Design, outcome: Outcome) -> None:
        """Keep an outcome, on disk at once. A file that was for other inputs is first set aside."""
        super().add(design, outcome)
        if self._path is None:
            return
        if not self._begun:
            if self._path.exists():
                if (previous := self._path.with_name(PREVIOUS_NAME)).exists():
                    previous.replace(unused(previous))
                self._path.replace(previous)
            write_text(self._path, json.dumps(self._header) + "\n")
            self._begun = True
        entry = {"design": dict(design), **outcome._asdict(), "warning_details": details(outcome.warnings)}
        with self._path.open("ab") as file:
            file.write(json.dumps({**entry, "check": digest([self._header, entry])}).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())

    def _read(self, path: Path) -> None:
        content = read_bytes(path)
        first, *lines = content.splitlines() or [b""]
        before, now = _header_of(first, path)["inputs"], self._header["inputs"]
        if changed := [name for name in now | before if before.get(name) != now.get(name)]:
            cause = f"The case has changed since the saved study, in {', '.join(changed)}"
            if _VERSION in changed or _CODE in changed:
                other = f"softsettle {before.get(_VERSION)}" if _VERSION in changed else "other code"
                cause = f"The saved study was made by {other}, not by this version, {__version__}"
                statement = f"{cause}. Its numbers may differ, so none of its designs is ranked here."
                cure = f"They are kept in {PREVIOUS_NAME}. Check any design that you took from that study."
                self.warnings.append(decision("study-of-another-version", statement, cure))
            level = logging.DEBUG if self._quiet else logging.WARNING
            log.log(
                level, "%s: every design is analysed anew. The old designs move to %s.", cause, PREVIOUS_NAME
            )
            return
        self._begun = True
        whole = [line for line in lines if self._accept(line)]
        if damaged := len(lines) - len(whole):
            log.warning("%s: %d damaged or unfinished line(s) dropped, to be analysed again.", path, damaged)
        if damaged or not content.endswith(b"\n"):
            write_text(path, b"\n".join([first, *whole, b""]).decode())

    def _accept(self, line: bytes) -> bool:
        if entry := _checked(line, self._header):
            found = {name: entry[name] for name in Outcome._fields if name in entry}
            found["warnings"] = list(restored(entry["warnings"], entry.get("warning_details")))
            self.by_key[key_of(entry["design"])] = Outcome(**found)
        return bool(entry)


class SavedSearch(Search):
    """Tries the designs of a case, and keeps their outcomes in `folder`. See `SavedStudy` for `quiet`."""

    known: Collection[str] = ()
    """The responses that need no analysis."""

    def __init__(
        self,
        case: Case,
        folder: str | os.PathLike[str] | None = None,
        jobs: int | None = 1,
        scheduler: str | None = None,
        progress: Progress | None = None,
        quiet: bool = False,
    ) -> None:
        self.case, self.folder = case, None if folder is None else Path(folder)
        saved = SavedStudy(fingerprint(case), self.folder, quiet)
        super().__init__(saved, self.limits_of_the_case(), jobs, scheduler, progress)

    @abstractmethod
    def limits_of_the_case(self) -> tuple[Limit, ...]:
        """Those that are given, and those that are assumed."""

    @override
    def prepare(self) -> None:
        """On first use, compile the slip kernels while the workers compile the solver's. They share both."""
        from softsettle.slip.rehearsal import rehearse

        rehearse()

    def guides(self, designs: Sequence[Design], notes: Outcomes) -> dict[Key, Floats]:
        """By design, cheap estimates for a guided search. Their own analyses are kept in `notes`."""
        return {}


@cache
def _code_digest() -> str:
    """An install from source can give other numbers under the same version number."""
    package = Path(__file__).parents[1]
    return digest([path.read_text(encoding="utf-8") for path in sorted(package.rglob("*.py"))])


def _checked(line: bytes, header: dict[str, Any]) -> dict[str, Any]:
    """The entry on a line; empty if its checksum does not hold."""
    entry = _parse(line)
    return entry if entry.pop("check", None) == digest([header, entry]) else {}


def _header_of(line: bytes, path: Path) -> dict[str, Any]:
    header = _parse(line)
    version = header.get("format") if header.get("kind") == _KIND else None
    if isinstance(version, int) and version > FORMAT:
        fault = f"this study was saved in format {version}, newer than format {FORMAT} of this softsettle"
        raise InputError(f"{fault}; upgrade softsettle, or use another --out", source=path)
    if version != FORMAT or not isinstance(header.get("inputs"), dict):
        fault = (
            "this saved study is damaged in its first line; delete it to start again, or use another --out"
        )
        raise InputError(fault, source=path)
    return header


def _parse(line: bytes) -> dict[str, Any]:
    """The JSON object on a line; empty if there is none."""
    try:
        entry = json.loads(line.decode("utf-8-sig"))
    except (ValueError, RecursionError):
        return {}
    return entry if isinstance(entry, dict) else {}


def digest(value: Any) -> str:
    """Sixteen characters that stand for anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:16]
