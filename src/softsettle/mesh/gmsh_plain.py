"""Rewrites two legal features of Gmsh files that meshio cannot read: parametric nodes and reversed tags."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

_FORMAT = re.compile(rb"\$MeshFormat\s+([\d.]+)\s+([01])\s+([48])")
_PARAMETERS = (0, 1, 2, 0)
"""In format 2.2, of a node on a point, on a curve, on a surface and in a volume."""


def plain_file(data: bytes) -> bytes:
    """The file with x, y and z alone for each node, and no negative physical tag among its entities.

    A damaged file may raise nearly any error.
    """
    if not (header := _FORMAT.search(data)):
        return data
    version, is_binary, size = header[1], header[2] == b"1", int(header[3])

    def rewritten(content: bytes, name: bytes, rewrite: Callable[[_Section], None], new_name: bytes) -> bytes:
        opening, closing = b"\n$" + name + b"\n", b"\n$End" + name
        if (start := content.find(opening)) < 0:
            return content
        end = content.index(closing, start)
        section = _Section(content[start + len(opening) : end], is_binary, size)
        rewrite(section)
        body = b"\n$%b\n%b\n$End%b" % (new_name, section.written(), new_name)
        return content[:start] + body + content[end + len(closing) :]

    if version.startswith(b"2"):
        return rewritten(data, b"ParametricNodes", _nodes_of_format_2, b"Nodes")
    if version == b"4.1":
        data = rewritten(data, b"Entities", _entities, b"Entities")
        return rewritten(data, b"Nodes", _nodes_of_format_4, b"Nodes")
    return data


class _Section:
    """The numbers of a section, in text or binary, to be taken in order and put into its new form."""

    def __init__(self, body: bytes, is_binary: bool, size: int) -> None:
        self._body, self._is_binary = body, is_binary
        self._words = [] if is_binary else body.split()
        self._types = {"int": np.dtype("i4"), "size": np.dtype(f"u{size}"), "double": np.dtype("f8")}
        self._at = 0
        self._parts: list[bytes] = []

    def take(self, kind: str, count: int = 1) -> np.ndarray:
        if count < 0:
            raise ValueError("a negative count")
        if self._is_binary:
            values = np.frombuffer(self._body, self._types[kind], count, self._at)
            self._at += values.nbytes
            return values
        self._at += count
        words = np.array(self._words[self._at - count : self._at], dtype=bytes)
        return words.astype(self._types[kind]).reshape(count)

    def put(self, values: np.ndarray) -> None:
        if self._is_binary:
            self._parts.append(values.tobytes())
        elif len(values):
            self._parts.append(" ".join(map(repr, values.tolist())).encode() + b"\n")

    def copy(self, kind: str, count: int = 1) -> list[int]:
        self.put(values := self.take(kind, count))
        return values.tolist()

    def copy_count_line(self) -> int:
        """The count that opens a section of format 2.2, which is text even in a binary file."""
        line = self._body[: self._body.index(b"\n") + 1]
        self._parts.append(line)
        self._at = len(line) if self._is_binary else 1
        return int(line)

    def written(self) -> bytes:
        body = b"".join(self._parts)
        return body if self._is_binary else body.rstrip()


def _entities(section: _Section) -> None:
    """A negative tag only says that the entity was listed in its group the other way round."""
    for dimension, count in enumerate(section.copy("size", 4)):
        for _ in range(count):
            section.copy("int")
            section.copy("double", 6 if dimension else 3)
            section.put(np.abs(section.take("int", *section.copy("size"))))
            if dimension:
                section.copy("int", *section.copy("size"))


def _nodes_of_format_4(section: _Section) -> None:
    for _ in range(section.copy("size", 4)[0]):
        dimension, _tag = section.copy("int", 2)
        is_parametric = section.take("int")
        section.put(np.zeros_like(is_parametric))
        (count,) = section.copy("size")
        section.copy("size", count)
        width = 3 + (dimension if is_parametric[0] else 0)
        section.put(section.take("double", count * width).reshape(count, width)[:, :3].ravel())


def _nodes_of_format_2(section: _Section) -> None:
    for _ in range(section.copy_count_line()):
        section.copy("int")
        section.copy("double", 3)
        dimension, _tag = section.take("int", 2)
        section.take("double", _PARAMETERS[dimension])
