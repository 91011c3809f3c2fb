"""The record that a folder keeps of the files that softsettle wrote in it, and for which job."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

RECORD_NAME = ".softsettle.json"
FORMAT = 1


class Entry(NamedTuple):
    """One file as it was written."""

    group: str
    """The files of a group belong together, and to one job at a time."""
    job: str
    sha256: str


def digest(path: Path) -> str | None:
    """The SHA-256 of an ordinary file that can be read; otherwise None."""
    if path.is_symlink() or not path.is_file():
        return None
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def read_record(folder: Path) -> dict[str, Entry]:
    """The entries by relative path. A missing or damaged record has none, so that every file is kept."""
    try:
        content = json.loads((folder / RECORD_NAME).read_bytes())
        entries = {name: Entry(**entry) for name, entry in content["files"].items()}
        if content["format"] != FORMAT or not all(isinstance(v, str) for e in entries.values() for v in e):
            return {}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return {}
    return {name: entry for name, entry in entries.items() if _is_inside(name)}


def record_text(entries: Mapping[str, Entry]) -> str:
    """What `read_record` reads back."""
    files = {name: entries[name]._asdict() for name in sorted(entries)}
    return json.dumps({"format": FORMAT, "files": files}, indent=1) + "\n"


def _is_inside(name: str) -> bool:
    path = PureWindowsPath(name)  # which knows the separators and roots of every system
    return bool(path.parts) and not path.anchor and ".." not in path.parts
