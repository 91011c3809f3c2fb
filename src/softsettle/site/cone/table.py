"""Cone tests from a table with a row for each reading."""

from __future__ import annotations

import numpy as np

from softsettle.io.tables.table import DataTable, Quantity
from softsettle.io.tables.titles import title_block
from softsettle.site.chart.layers import BOREHOLE, names_by_row, title_values
from softsettle.site.chart.properties import PLACE, PROPERTIES
from softsettle.site.cone.sounding import MEANINGS, ConeFile


def _stress(key: str, names: str) -> Quantity:
    return Quantity(f"{key}, {names}", "kPa", needs_unit=True, meaning=MEANINGS[key])


DEPTH = Quantity("depth, z, corrected depth, test depth, diepte, Tiefe, profondeur, 深度", "m")
LENGTH = Quantity("penetration length, penetration, penetration depth, sondeerlengte", "m")
QC = _stress("qc", "cone resistance, tip resistance, cone tip resistance, tip, conusweerstand, Spitzendruck")
QT = _stress("qt", "corrected cone resistance, corrected tip resistance, total cone resistance")
FS = _stress("fs", "sleeve friction, local friction, sleeve, friction, plaatselijke wrijving, Mantelreibung")
U2 = _stress("u2", "u, pore pressure, pore water pressure, water pressure, waterspanning")
RF = Quantity("Rf, friction ratio, wrijvingsgetal", "%", meaning="friction ratio")
AREA_RATIO = Quantity("area ratio, net area ratio, cone area ratio")
SOUNDING = Quantity("sounding", pattern=f"(sounding|cptu?|conetest|test)(id|no|ref|name)?|{BOREHOLE.pattern}")
QUANTITIES = (DEPTH, LENGTH, QC, QT, FS, U2, RF)
_OF_LAYERS = ("PI", "LL", "Cc", "CR", "lambda", "top", "thickness")


def is_cone(table: DataTable) -> bool:
    """Whether it has a cone resistance, and is not a table of layers that lists one."""
    has_resistance = table.find_all(QC) or table.find_all(QT)
    return bool(has_resistance) and not any(table.find_all(PROPERTIES[name]) for name in _OF_LAYERS)


def read_table(table: DataTable) -> ConeFile:
    """A sounding for each name in the column `sounding`, or else one. Raises InputError."""
    depth = DEPTH if table.find_all(DEPTH) else LENGTH
    friction = FS if table.find_all(FS) else RF
    for quantity, words in ((depth, "depth (m)"), (friction, "fs (kPa)")):
        if not table.find_all(quantity):
            raise table.error(
                f'a cone test needs a column {words!r}; name it with --column "HEADING={words}"'
            )
    columns = {"depth": table.read(depth), "qc": table.read(QC), "u2": table.read(U2)}
    # Qt with no unit is the normalised resistance.
    corrected = [column for column in table.find_all(QT) if column.unit not in (None, "-")]
    if len(corrected) == 1 and not corrected[0].meaning:
        table.rename(corrected[0], "qt")
    if corrected or not table.find_all(QC):
        columns["qt"] = table.read(QT)
    columns["fs"] = table.read(friction)
    if friction is RF:
        columns["fs"] *= columns["qc" if table.find_all(QC) else "qt"] / 100
    titles = title_block(table, AREA_RATIO.heads)
    above = {name: value.value for name, value in title_values(table, PLACE).items()}
    above["area_ratio"] = titles.read(AREA_RATIO)[0]
    beside = {name: table.read(PROPERTIES[name]) for name in PLACE} | {"area_ratio": table.read(AREA_RATIO)}
    names = np.array(names_by_row(table, SOUNDING))
    table.note_unused("depth, qc, qt, fs, Rf, u2 or sounding")
    found = ConeFile(account=table.account, warnings=table.warnings)
    for name in dict.fromkeys(names.tolist()):
        own = names == name
        site = above | {
            key: stated[0] for key, column in beside.items() if len(stated := column[own & ~np.isnan(column)])
        }
        readings = {key: column[own] for key, column in columns.items()}
        found.add(name or table.grid.source.stem, table.grid.source, readings, site)
    return found.require_soundings()
