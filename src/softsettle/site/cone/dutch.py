"""Cone tests in GEF and in the XML of the Dutch subsurface registry (BRO), read through pygef."""

from __future__ import annotations

import io
import re
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from softsettle.arrays import Floats
from softsettle.errors import InputError
from softsettle.io.tables.account import ColumnUse
from softsettle.io.tables.headings import conversion
from softsettle.site.cone.sounding import MEANINGS, ConeFile

_GEF = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?=#GEFID)")
_BRO = re.compile(rb"(?:\xef\xbb\xbf)?\s*<.{0,4000}broservices\.nl", re.DOTALL)
_COLUMN = re.compile(rb"#COLUMNINFO *= *\d+ *, *([^,\n]*?) *,[^,\n]*, *(\d{1,3})")
"""Its unit and its quantity number. pygef takes every stress to be in MPa."""
_STRESSES = {
    "qc": ("coneResistance", 2),
    "qt": ("correctedConeResistance", 13),
    "fs": ("localFriction", 3),
    "u2": ("porePressureU2", 6),
}
"""The name that pygef gives to each, and its quantity number in GEF."""


def is_dutch(content: bytes) -> bool:
    """Whether a file starts as GEF or BRO-XML does."""
    return bool(_GEF.match(content) or _BRO.match(content))


def read_dutch(content: bytes, path: Path) -> ConeFile:
    """The soundings in a file for which `is_dutch` holds. Raises InputError."""
    found = ConeFile()
    units = {int(number): unit.decode(errors="replace") for unit, number in _COLUMN.findall(content)}
    for test in _tests(content, path):
        depth = _depth_column(test)
        columns = {"depth": _column(test, depth)}
        uses = [ColumnUse(path.name, depth, "depth", "m")]
        for key, (heading, number) in _STRESSES.items():
            if heading in test.data.columns:
                unit = units.get(number, "MPa")
                try:
                    columns[key] = _column(test, heading) * conversion(unit, "kPa")
                except ValueError as error:
                    raise InputError(f"the column of {MEANINGS[key]}: {error}", source=path) from None
                uses.append(ColumnUse(path.name, heading, MEANINGS[key], unit))
        found.account = uses
        place = test.delivered_location
        site = {
            "easting": place and place.x,
            "northing": place and place.y,
            "surface": test.delivered_vertical_position_offset,
            "water_depth": test.groundwater_level,
            "area_ratio": test.cone_surface_quotient,
        }
        found.add(test.bro_id or test.alias or path.stem, path, columns, site)
    return found.require_soundings()


def _tests(content: bytes, path: Path) -> list[Any]:
    try:
        from pygef import read_cpt
    except ImportError:
        cure = 'install it with: python -m pip install "softsettle[cpt]"'
        raise InputError(f"GEF and BRO files are read by the library pygef; {cure}", source=path) from None
    tests = []
    try:
        if start := _GEF.match(content):
            # GEF is ASCII by its standard, but its remarks often are not. pygef's own way with void cells
            # drops every row if one column is void throughout.
            text = content[start.end() :].decode(errors="replace")
            text = "\n".join(line.rstrip() for line in text.replace("\t", " ").splitlines())
            text = re.sub(r"#COLUMNSEPARATOR *=\n", "", text)  # a space, which is the default
            return [read_cpt(io.BytesIO(text.encode()), engine="gef", replace_column_voids=False)]
        for index in count():
            tests.append(read_cpt(io.BytesIO(content), index, engine="xml"))
    except Exception as error:  # pygef passes on whatever its parsers raise
        if not (tests and isinstance(error, IndexError)):
            cause = str(error).strip().partition("\n")[0][:200]
            raise InputError(
                f"this cannot be read as a cone test ({cause}); check that it is one, and is complete",
                source=path,
            ) from None
    return tests


def _column(test: Any, heading: str) -> Floats:
    values = test.data[heading].cast(float, strict=False).to_numpy()
    void = (test.column_void_mapping or {}).get(heading, np.nan)
    is_void = np.abs(values) == abs(void) if void else False
    return np.where(is_void, np.nan, values)


def _depth_column(test: Any) -> str:
    """The depth that allows for the rods' inclination, unless void cells have spoilt it."""
    if "depth" in test.data.columns:
        length, depth = _column(test, "penetrationLength"), _column(test, "depth")
        if np.mean(np.abs(depth - length) <= 0.1 * length + 0.02) > 0.98:
            return "depth"
    return "penetrationLength"
