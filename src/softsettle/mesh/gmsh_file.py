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
from softsettle.io.limits import MAX_UNKNOWNS
from softsettle.io.text import decode, read_bytes
from softsettle.mesh.gmsh_plain import plain_file
from softsettle.mesh.quadratic import UNKNOWNS_PER_CELL

_BINARY = re.compile(rb"\$MeshFormat\s+[\d.]+ 1 ")
_NAMES = re.compile(rb"\$PhysicalNames(.*?)\$EndPhysicalNames", re.DOTALL)
_NAME = re.compile(r'^\s*(\d)\s+-?(\d+)\s+"(.*)"\s*$', re.MULTILINE)
_SAVE = "save it from Gmsh again as a .msh file of format 2.2 or 4.1, with Mesh.SaveAll off"
_VERSION_4 = re.compile(rb"\$MeshFormat\s+4[\d.]*\s+([01])\s+([48])")
_MAX_NODE_TAG = 50_000_000
"""meshio makes a table as long as the largest tag."""

TRIANGLE_IN_QUADS = 0.65
"""The unknowns of a triangle as a share of those of a quadrilateral."""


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
    """The elements and physical groups of a 2-D Gmsh file. Raises InputError."""
    data = _content(path)
    raw = _parse(data)
    names = _group_names(data)
    blocks: dict[int, list[Ints]] = {1: [], 2: []}
    groups: dict[int, dict[str, list[Ints]]] = {1: defaultdict(list), 2: defaultdict(list)}
    for i, block in enumerate(raw.cells):
        if block.dim == 3:
            raise InputError(f"it has solid elements ({block.type}); mesh a section, with gmsh -2")
        if block.dim == 0:
            continue
        start = sum(map(len, blocks[block.dim]))
        ends = [0, 1] if block.dim == 1 else [0, 1, 2, 2 if block.type.startswith("triangle") else 3]
        blocks[block.dim].append(block.data[:, ends])
        for name, members in _memberships(raw, i, names):
            groups[block.dim][name].append(start + members)
    if not blocks[2]:
        raise InputError(
            "it has no triangles or quadrilaterals; give it Physical Surfaces and mesh with gmsh -2"
        )
    corners, sides = np.concatenate(blocks[2]), np.concatenate(blocks[1] or [np.empty((0, 2), int)])
    points = _in_plane(raw.points, corners)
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
    _check_counts(data)
    if not _BINARY.match(data):
        lines = (line.strip() for line in decode(data).split("\n"))
        data = "".join(f"{line}\n" for line in lines if line).encode()
        _check_counts(data)  # they could not be seen in UTF-16
    if not data.startswith((b"$MeshFormat", b"$Comments")):
        raise InputError(f"it does not begin with $MeshFormat, so it is not a Gmsh mesh; {_SAVE}")
    if not re.search(rb"\$End\w+\s*$", data[-100:]):
        raise InputError(f"it is cut short; {_SAVE}")
    return data


def _check_counts(data: bytes) -> None:
    """Refuse a mesh that its headers already show to be too large. A near case is judged once it is read."""
    nodes, largest_tag = _counts(data, rb"(?:Parametric)?Nodes")
    elements, _ = _counts(data, b"Elements")
    # Nodes may be of second order, and elements may be lines or repeats, so neither count decides alone.
    fewest_cells = 0.9 * min(nodes, TRIANGLE_IN_QUADS * elements)
    if max(fewest_cells * UNKNOWNS_PER_CELL, nodes, elements) > MAX_UNKNOWNS:
        raise InputError(
            f"it lists {nodes:,} nodes and {elements:,} elements, which is over the limit of "
            f"{MAX_UNKNOWNS:,} unknowns; mesh it with larger elements"
        )
    if largest_tag > _MAX_NODE_TAG:
        raise InputError(
            f"its node numbers run to {largest_tag:,}, over the limit of {_MAX_NODE_TAG:,}; save it from "
            "Gmsh again with Mesh.Renumber on"
        )


def _counts(data: bytes, section: bytes) -> tuple[int, int]:
    """The items and the largest tag that a section's header states; 0 for what it does not."""
    if not (opening := re.search(rb"\$" + section + rb"[ \t\r]*\n", data)):
        return 0, 0
    header, version_4 = data[opening.end() : opening.end() + 200], _VERSION_4.search(data[:10_000])
    if version_4 and version_4[1] == b"1":
        size = int(version_4[2])
        numbers = np.frombuffer(header.ljust(4 * size, b"\0"), f"u{size}", 4).tolist()
    else:
        numbers = [int(word) for word in header.lstrip().split(b"\n")[0].split() if word.isdigit()]
    numbers += [0] * 4
    return (numbers[1], numbers[3]) if version_4 else (numbers[0], 0)


def _parse(data: bytes) -> Any:
    import meshio

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        copy = Path(folder, "mesh.msh")
        try:
            copy.write_bytes(plain_file(data))
            with contextlib.redirect_stderr(io.StringIO()):
                return meshio.gmsh.read(copy)
        except OSError:
            raise
        except (Exception, SystemExit) as error:  # meshio has no one error for a damaged file
            raise InputError(f"it cannot be read as a Gmsh mesh; {_SAVE}") from error


def _group_names(data: bytes) -> dict[tuple[int, int], str]:
    """By dimension and tag. meshio keeps only one of a curve and a surface that share a name."""
    section = _NAMES.search(data)
    text = section[1].decode(errors="replace") if section else ""
    return {(int(dim), int(tag)): name.strip() for dim, tag, name in _NAME.findall(text)}


def _memberships(raw: Any, block: int, names: dict[tuple[int, int], str]) -> list[tuple[str, Ints]]:
    """The groups of a block's elements. A group without a name goes by its number."""
    found: list[tuple[str, Ints]] = []
    if "gmsh:physical" in raw.cell_data:
        tags, dim = np.abs(raw.cell_data["gmsh:physical"][block]), raw.cells[block].dim
        found = [
            (names.get((dim, tag), str(tag)), np.flatnonzero(tags == tag)) for tag in np.unique(tags) if tag
        ]
    for name, members in raw.cell_sets.items():
        if name in raw.field_data and len(members[block]):
            found.append((name.strip(), members[block].astype(np.int64)))
    return found


def _in_plane(points: Floats, corners: Ints) -> Floats:
    if corners.min() < 0 or corners.max() >= len(points) or not np.all(np.abs(points) < 1e9):
        raise InputError(f"some of its nodes are missing or damaged; {_SAVE}")
    spans = np.ptp(points[corners.ravel()], axis=0)
    if spans[2] > 1e-6 * spans.max():
        raise InputError(f"its z varies by {spans[2]:g} m; draw the section in the x-y plane, with y upward")
    return points[:, :2]
