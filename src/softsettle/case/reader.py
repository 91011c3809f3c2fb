"""From a TOML file to a validated case."""

from __future__ import annotations

import os
import tomllib
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from softsettle.case.limits import MAX_CASE_BYTES
from softsettle.case.model import Case
from softsettle.case.schema import CaseFile
from softsettle.case.text import read_text
from softsettle.errors import InputError

Format = TypeVar("Format", bound=CaseFile)


def read_case(path: str | os.PathLike[str], kind: type[Format]) -> Format:
    """Read a case file of any kind. Raises InputError with all of its faults."""
    try:
        keys = tomllib.loads(read_text(path, limit=MAX_CASE_BYTES))
        return kind.model_validate(keys, context={"folder": Path(path).absolute().parent})
    except ValidationError as error:
        faults = (f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors())
        raise InputError(*faults, source=path) from None


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read and check a consolidation case."""
    return read_case(path, Case)
