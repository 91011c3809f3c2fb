"""Reads the elements and physical groups of a Gmsh file."""

from __future__ import annotations

import contextlib
import io
import re
import tempfile
import warnings
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.errors import InputError
from softsettle.io.text import decode, read_bytes

_BINARY = re.compile(rb"\$MeshFormat\s+[\d.]+ 1 ")
_NAMES = re.compile(rb"\$PhysicalNames(.*?)\$EndPhysicalNames", re.DOTALL)
_NAME = re.compile(r'^\s*(\d)\s+(\d+)\s+"(.*)"\s*$', re.MULTILINE)
_SAVE = "save it from Gmsh again as a .msh file of format 2.2 or 4.1, with Mesh.SaveAll off"


@dataclass(frozen=True, eq=False)
class Drawing:
    """What a file holds. Only corners are kept, and a triangle repeats its last."""

    points: Floats
    corners: Ints
    surfaces: dict[str, Ints]
    """The cells of each physical surface."""
    curves: dict[str, Ints]
    """The sides of each physical curve, as pairs of points."""

    def contents(self) -> str:
        """In words, the groups that the file has: for a message about one that it lacks."""
        kinds = (("surface", self.surfaces), ("curve", self.curves))
        listed = [f"the {kind} groups {', '.join(map(repr, names))}" for kind, names in kinds if names]
        return "the file has " + (" and ".join(listed) or f"{len(self.corners):,} elements and no groups")


def read_drawing(path: Path) -> Drawing:
    """The elements and physical groups of a 2-D Gmsh file. Raises InputError, naming the file."""
    data = _content(path)
    raw = _parse(data, path)
    names = _group_names(data)
    blocks: dict[int, list[Ints]] = {1: [], 2: []}
    groups: dict[int, dict[str, list[Ints]]] = {1: defaultdict(list), 2: defaultdict(list)}
    for i, block in enumerate(raw.cells):
        if block.dim == 3:
            raise InputError(
                f"it has solid elements ({block.type}); mesh a section, with gmsh -2", source=path
            )
        if block.dim == 0:
            continue
        start = sum(map(len, blocks[block.dim]))
        ends = [0, 1] if block.dim == 1 else [0, 1, 2, 2 if block.type.startswith("triangle") else 3]
        blocks[block.dim].append(block.data[:, ends])
        for name, members in _memberships(raw, i, names):
            groups[block.dim][name].append(start + members)
    if not blocks[2]:
        raise InputError(
            "it has no triangles or quadrilaterals; give it Physical Surfaces and mesh with gmsh -2",
            source=path,
        )
    corners, sides = np.concatenate(blocks[2]), np.concatenate(blocks[1] or [np.empty((0, 2), int)])
    points = _in_plane(raw.points, corners, path)
    # Format 2.2 repeats an element for each group that it is in.
    _, first, cell = np.unique(np.sort(corners), axis=0, return_index=True, return_inverse=True)
    return Drawing(
        points,
        corners[first].astype(np.int64),
        {name: np.unique(cell.ravel()[np.concatenate(parts)]) for name, parts in groups[2].items()},
        {name: sides[np.concatenate(parts)] for name, parts in groups[1].items()},
    )


def _content(path: Path) -> bytes:
    """A binary file as it is; a text file in UTF-8, whatever an editor has done to it."""
    data = read_bytes(path)
    if not _BINARY.match(data):
        lines = (line.strip() for line in decode(data, source=path).split("\n"))
        data = "".join(f"{line}\n" for line in lines if line).encode()
    if not data.startswith((b"$MeshFormat", b"$Comments")):
        raise InputError(
            f"it does not begin with $MeshFormat, so it is not a Gmsh mesh; {_SAVE}", source=path
        )
    if not re.search(rb"\$End\w+\s*$", data[-100:]):
        raise InputError(f"it is cut short; {_SAVE}", source=path)
    return data


def _parse(data: bytes, path: Path) -> Any:
    import meshio

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        copy = Path(folder, "mesh.msh")
        copy.write_bytes(data)
        try:
            with contextlib.redirect_stderr(io.StringIO()):
                return meshio.gmsh.read(copy)
        except (Exception, SystemExit) as error:  # meshio has no one error for a damaged file
            raise InputError(f"it cannot be read as a Gmsh mesh; {_SAVE}", source=path) from error


def _group_names(data: bytes) -> dict[tuple[int, int], str]:
    """By dimension and tag. meshio keeps only one of a curve and a surface that share a name."""
    section = _NAMES.search(data)
    text = section[1].decode(errors="replace") if section else ""
    return {(int(dim), int(tag)): name.strip() for dim, tag, name in _NAME.findall(text)}


def _memberships(raw: Any, block: int, names: dict[tuple[int, int], str]) -> list[tuple[str, Ints]]:
    """The groups of a block's elements. A group without a name goes by its number."""
    found: list[tuple[str, Ints]] = []
    if "gmsh:physical" in raw.cell_data:
        tags, dim = raw.cell_data["gmsh:physical"][block], raw.cells[block].dim
        found = [
            (names.get((dim, tag), str(tag)), np.flatnonzero(tags == tag)) for tag in np.unique(tags) if tag
        ]
    for name, members in raw.cell_sets.items():
        if name in raw.field_data and len(members[block]):
            found.append((name.strip(), members[block].astype(np.int64)))
    return found


def _in_plane(points: Floats, corners: Ints, path: Path) -> Floats:
    if corners.min() < 0 or corners.max() >= len(points) or not np.all(np.abs(points) < 1e9):
        raise InputError(f"some of its nodes are missing or damaged; {_SAVE}", source=path)
    spans = np.ptp(points[corners.ravel()], axis=0)
    if spans[2] > 1e-6 * spans.max():
        raise InputError(
            f"its z varies by {spans[2]:g} m; draw the section in the x-y plane, with y upward", source=path
        )
    return points[:, :2]
