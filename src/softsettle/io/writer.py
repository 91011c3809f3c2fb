"""From a case back to TOML."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from softsettle.io.folder import seen_from
from softsettle.io.schema import CaseFile, Table

_ALWAYS_WRITTEN = ("format", "model")
_SPREAD_LIST = re.compile(r"\[\n((?: +[-+.\de]+,\n){1,12}) *\]")


def case_to_toml(case: CaseFile, folder: Path | None = None) -> str:
    """TOML that reads back as `case`: the keys that were given, as plain numbers in the case's units.

    With `folder`, in which the text is to be saved, paths are written relative to it.
    """
    text = tomli_w.dumps(given_keys(case, folder))
    return _SPREAD_LIST.sub(lambda numbers: f"[{' '.join(numbers[1].split()).rstrip(',')}]", text)


def given_keys(value: Any, folder: Path | None = None) -> Any:
    """A case, or any part of one, as the dicts, lists and plain values of its file."""
    if isinstance(value, Table):
        return {
            field.alias or name: given_keys(getattr(value, name), folder)
            for name, field in type(value).model_fields.items()
            if (name in value.model_fields_set or name in _ALWAYS_WRITTEN)
            and getattr(value, name) is not None
        }
    if isinstance(value, dict):
        return {key: given_keys(item, folder) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [given_keys(item, folder) for item in value]
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Path):
        return seen_from(folder, value) if folder else value.as_posix()
    return value
