"""results.h5: a whole result in one HDF5 file. docs/results.md describes the format."""

from __future__ import annotations

import io
import json
import os
import tomllib
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np
import tomli_w

from softsettle.errors import AnalysisStopped, InputError
from softsettle.io.files import plain, replacing
from softsettle.io.schema import typed_of, with_typed
from softsettle.io.typed import Typed
from softsettle.mesh.mesh import Lift, Mesh, Region
from softsettle.results.defaults import stored_case, stored_keys
from softsettle.results.piles import PileHistory
from softsettle.results.result import BeamHistory, Frame, Result
from softsettle.version import __version__
from softsettle.wording.cautions import details, restored

FORMAT = 1
FILE_NAME = "results.h5"
SECTION, PLAN = "section", "plan"
"""The kinds of results."""
Found = TypeVar("Found")

_MESH_ARRAYS = ("nodes", "cells", "region_of_cell", "base", "left", "right")
_PILE_ARRAYS = ("depth", "days", "force", "settlement", "slip", "deflection", "moment", "shear")
_SEAL_BYTES = 512
_SEAL_START = b"softsettle results\n"
_FLAGS_IN_SUPERBLOCK = 11  # by the HDF5 format, this byte is 1 while a program has the file open to write
_CURE = "run the case again, or restore the file from a copy"


def save_result(result: Result, path: str | os.PathLike[str]) -> None:
    """Write `result` to the file `path`, which is replaced only once the new one is whole."""
    write_sealed(Path(path), SECTION, lambda file: _write(file, result))


def load_result(path: str | os.PathLike[str]) -> Result:
    """Read a saved result.

    Parameters
    ----------
    path
        A results.h5, or the folder that `softsettle run` wrote.

    Returns
    -------
    Result
        The result as it was saved, with its case and its mesh.

    Raises
    ------
    InputError
        If the file is missing, damaged, open for writing, or in the format of a later release.
    """
    return read_sealed(Path(path), SECTION, _read)


def write_sealed(path: Path, kind: str, write: Callable[[h5py.File], None]) -> None:
    """Have `write` fill a results file of that kind, and save it with its checksum."""
    # Built in memory, because the HDF5 library does not survive a full disk cleanly.
    image = io.BytesIO()
    with h5py.File(image, "w", libver=("v108", "v108"), userblock_size=_SEAL_BYTES) as file:
        file.attrs.update({"format": FORMAT, "written_by": f"softsettle {__version__}", "kind": kind})
        write(file)
    with image.getbuffer() as content, replacing(path) as draft:
        content[:_SEAL_BYTES] = _seal([content[_SEAL_BYTES:]])
        draft.write_bytes(content)


def read_sealed(path: Path, kind: str, read: Callable[[h5py.File], Found]) -> Found:
    """What `read` makes of a results file of that kind, or of the one in a folder. Raises InputError."""
    path = results_file(path)
    if (found := kind_of_results(path)) != kind:
        raise InputError(
            f"these are the results of a {found}, and not of a {kind}; open them with `softsettle view`",
            source=path,
        )
    try:
        with _opened(path) as file:
            return read(file)
    except (KeyError, TypeError, ValueError) as error:
        reason = str(error).splitlines()[0]
        raise InputError(
            f"softsettle {__version__} cannot read these results ({reason}); {_CURE}", source=path
        ) from None


def kind_of_results(path: Path) -> str:
    """SECTION or PLAN, for a results file or its folder. Raises InputError if it is missing or damaged."""
    if not (path := results_file(path)).is_file():
        raise InputError(
            f"there is no such file; give the folder that `softsettle run` wrote, or its {FILE_NAME}",
            source=path,
        )
    _check(path)
    with _opened(path) as file:
        return str(file.attrs.get("kind", SECTION))


def results_file(path: Path) -> Path:
    """The file that `path` stands for: itself, or the results.h5 in it."""
    return path / FILE_NAME if path.is_dir() else path


@contextmanager
def _opened(path: Path) -> Iterator[h5py.File]:
    """Python opens the file, so HDF5 neither locks it nor minds how else it is open in this process."""
    with path.open("rb") as stream, h5py.File(stream, "r") as file:
        yield file


def _check(path: Path) -> None:
    """Refuse a file that is foreign, newer or damaged, before trusting any size or address in it."""
    with path.open("rb") as file:
        seal = file.read(_SEAL_BYTES)
        intact = seal == _seal(iter(lambda: file.read(1 << 20), b""))
        file.seek(_SEAL_BYTES + _FLAGS_IN_SUPERBLOCK)
        is_being_written = file.read(1) == b"\x01"
    found = _format_of(path)
    if found is not None and found > FORMAT:
        fault = (
            f"these results are in format {found}, which is newer than the format {FORMAT} that "
            f"softsettle {__version__} reads; upgrade softsettle"
        )
    elif intact:
        return
    elif found is not None and is_being_written:
        fault = "a program has this file open for writing; close it there, or open it only for reading"
    elif found is not None or seal.startswith(_SEAL_START):
        fault = f"the file is damaged: it was cut short or changed after it was written; {_CURE}"
    else:
        fault = f"this is not a results file, or it is damaged; give the {FILE_NAME} of `softsettle run`"
    raise InputError(fault, source=path)


def _format_of(path: Path) -> int | None:
    """Safe on a damaged file: the number lies in a header that HDF5 guards with its own checksum."""
    try:
        with _opened(path) as file:
            return int(file.attrs["format"])
    except (OSError, KeyError, OverflowError, RuntimeError, TypeError, ValueError):
        return None


def _seal(chunks: Iterable[bytes | memoryview]) -> bytes:
    """The file's user block, with a checksum of all that follows it."""
    checksum = 0
    for chunk in chunks:
        checksum = zlib.crc32(chunk, checksum)
    return (_SEAL_START + f"crc32 {checksum:08x}\n".encode()).ljust(_SEAL_BYTES, b"\0")


def _write(file: h5py.File, result: Result) -> None:
    file["case"] = tomli_w.dumps(stored_keys(result.case))
    stop = result.stopped
    outcome = {
        "warnings": result.warnings,
        "warning_details": details(result.warnings),
        "mesh_warning_details": details(result.mesh.warnings),
        "stopped": stop and {"day": stop.day, "at": stop.at, "reason": stop.reason},
        "findings": result.findings,
        "typed": typed_of(result.case).stored(),
    }
    file["outcome"] = json.dumps(plain(outcome))
    file["history/columns"] = json.dumps(list(result.history))
    file["history/values"] = np.column_stack(list(result.history.values()))
    file["mesh/regions"] = json.dumps(plain(list(map(_region_record, result.mesh.regions))))
    file["mesh/warnings"] = json.dumps(result.mesh.warnings)
    for name in _MESH_ARRAYS:
        file[f"mesh/{name}"] = getattr(result.mesh, name)
    for name in _names(Frame):
        if name != "composite_stress" or any(frame.composite_stress is not None for frame in result.frames):
            file[f"frames/{name}"] = np.array([getattr(frame, name) for frame in result.frames])
    if result.beam is not None:
        for name in _names(BeamHistory):
            if (values := getattr(result.beam, name)) is not None:
                file[f"beam/{name}"] = values
    for number, pile in enumerate(result.piles):
        file[f"piles/{number}/place"] = json.dumps([pile.name, pile.x, pile.head])
        file[f"piles/{number}"].attrs["sunk"] = pile.sunk
        for name in _PILE_ARRAYS:
            if (values := getattr(pile, name)) is not None:
                file[f"piles/{number}/{name}"] = values


def _read(file: h5py.File) -> Result:
    outcome = json.loads(file["outcome"][()])
    regions = tuple(map(_region_of, json.loads(file["mesh/regions"][()])))
    mesh_warnings = restored(json.loads(file["mesh/warnings"][()]), outcome.get("mesh_warning_details"))
    stored = (name for name in _names(Frame) if name != "composite_stress" or name in file["frames"])
    frames = _arrays(file["frames"], stored)
    days = frames.pop("day").tolist()
    columns = json.loads(file["history/columns"][()])
    case = stored_case(tomllib.loads(file["case"][()].decode()), outcome["findings"])
    return Result(
        case=with_typed(case, Typed.restored(outcome.get("typed", ()))),
        mesh=Mesh(regions=regions, warnings=mesh_warnings, **_arrays(file["mesh"], _MESH_ARRAYS)),
        history=dict(zip(columns, file["history/values"][()].T.copy(), strict=True)),
        frames=tuple(
            Frame(day=day, **{name: values[i] for name, values in frames.items()})
            for i, day in enumerate(days)
        ),
        beam=BeamHistory(**_arrays(file["beam"], file["beam"])) if "beam" in file else None,
        warnings=restored(outcome["warnings"], outcome.get("warning_details")),
        stopped=outcome["stopped"] and AnalysisStopped(**_with_tuples(outcome["stopped"])),
        findings=outcome["findings"],
        piles=tuple(_pile_of(file[f"piles/{number}"]) for number in range(len(file.get("piles", ())))),
    )


def _pile_of(group: h5py.Group) -> PileHistory:
    name, x, head = json.loads(group["place"][()])
    arrays = _arrays(group, (key for key in _PILE_ARRAYS if key in group))
    return PileHistory(name, x, head, sunk=float(group.attrs.get("sunk", 0.0)), **arrays)


def _region_record(region: Region) -> dict[str, Any]:
    return {key: value for key, value in asdict(region).items() if key != "lifts" or value}


def _region_of(record: dict[str, Any]) -> Region:
    return Region(**_with_tuples(record | {"lifts": [Lift(*lift) for lift in record.get("lifts", ())]}))


def _names(record: type) -> list[str]:
    return [field.name for field in fields(record)]


def _arrays(group: h5py.Group, names: Iterable[str]) -> dict[str, Any]:
    return {name: group[name][()] for name in names}


def _with_tuples(record: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in record.items()}
