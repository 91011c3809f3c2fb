"""Oedometer tests from an AGS4 file: the groups CONG and CONS, with plasticity from LLPL."""

from __future__ import annotations

import csv
import io
import logging
import math
import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from softsettle.errors import InputError
from softsettle.io.tables import numbers
from softsettle.io.tables.account import LEFT_OUT, ColumnUse
from softsettle.io.tables.headings import conversion
from softsettle.site.chart.properties import Value, unit_of
from softsettle.site.oedometer.specimen import CannotInterpret, Specimen, Step

Record = dict[str, str]

_SAMPLE = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
_SPECIMEN = (*_SAMPLE, "SPEC_REF", "SPEC_DPTH")
_PROPERTIES = {
    "CONG_HIGT": "height",
    "CONG_MCI": "w",
    "CONG_BDEN": "density",
    "LLPL_LL": "LL",
    "LLPL_PL": "PL",
    "LLPL_PI": "PI",
}
_HEADINGS = {
    "CONG_HIGT": ("specimen height", "mm"),
    "CONG_MCI": ("water content", "%"),
    "CONG_BDEN": ("density", "Mg/m3"),
    "CONG_SATR": ("degree of saturation", "%"),
    "CONG_IVR": ("e0", ""),
    "CONS_INCN": ("step", ""),
    "CONS_IVR": ("void ratio at the start of a step", ""),
    "CONS_INCF": ("stress", "kPa"),
    "CONS_INCE": ("void ratio at the end of a step", ""),
    "CONS_INMV": ("mv", "m2/MN"),
    "CONS_INSC": ("creep, as strain per tenfold time", ""),
    "CONS_CVRT": ("cv by root time", "m2/yr"),
    "CONS_CVLG": ("cv by log time", "m2/yr"),
    "LLPL_LL": ("LL", "%"),
    "LLPL_PL": ("PL", "%"),
    "LLPL_PI": ("PI", "%"),
}
"""What is read, and its unit in the standard's dictionary, which serves where the UNIT row is blank."""
_READINGS = ("CONS_IVR", "CONS_INCF", "CONS_INCE")
_SATURATION = (70, 115)  # %; outside this the sheet's own figures do not describe a saturated soil


@dataclass(frozen=True)
class AgsFile:
    """Its oedometer tests, how its headings were read, and what was left out."""

    specimens: list[Specimen]
    account: list[ColumnUse]
    warnings: list[str]


def is_ags(text: str) -> bool:
    """Whether the text starts as an AGS file does, of version 4 or an earlier one."""
    return bool(re.match(r'\s*"?(GROUP"?,|\*\*\w)', text))


def read_ags(text: str, path: Path) -> AgsFile:
    """The oedometer tests in groups CONG and CONS. Raises InputError, naming `path`, if it has none."""
    groups, units = _groups(text, path)
    tests = {_key(record, _SPECIMEN): record for record in groups.get("CONG", [])}
    increments: dict[tuple[str, ...], list[Record]] = {key: [] for key in tests}
    for record in groups.get("CONS", []):
        if any(record.get(heading, "").strip() for heading in _READINGS):  # others hold only a remark
            increments.setdefault(_key(record, _SPECIMEN), []).append(record)
    if not increments:
        raise InputError("there are no oedometer tests in it (groups CONG and CONS)", source=path)
    limits = {_key(record, _SAMPLE): record for record in groups.get("LLPL", [])}
    sheet = _Sheet(path, units)
    specimens = [
        sheet.specimen(limits.get(key[: len(_SAMPLE)], {}) | (tests.get(key) or records[0]), records)
        for key, records in sorted(increments.items())
    ]
    if remarks := len(groups.get("CONS", [])) - sum(map(len, increments.values())):
        sheet.notes.append(
            f"{remarks} row(s) of CONS with no stress and no void ratio were left out as remarks"
        )
    warnings = [f"{path.name}: {note}." for note in dict.fromkeys(sheet.notes)]
    return AgsFile(specimens, _account(path.name, groups, units), warnings)


def _account(file: str, groups: dict[str, list[Record]], units: Record) -> list[ColumnUse]:
    """Of the headings that hold anything."""
    records = [record for name in sorted(groups) for record in groups[name]]
    account = []
    for heading in dict.fromkeys(key for record in records for key, text in record.items() if text):
        meaning, standard = _HEADINGS.get(heading, (LEFT_OUT, ""))
        unit = units.get(heading) or (standard and f"{standard} (not stated)")
        if heading not in (*_SPECIMEN, "HEADING"):
            account.append(ColumnUse(file, heading, meaning, "" if meaning == LEFT_OUT else unit))
    return account


def _groups(text: str, path: Path) -> tuple[dict[str, list[Record]], Record]:
    """The data rows of each group, and the unit of each heading that has one."""
    if text.lstrip('" \n').startswith("**"):
        raise InputError("this is AGS3; convert it to AGS4", source=path)
    try:
        from python_ags4 import AGS4
    except ImportError:
        raise InputError('AGS4 files need python-ags4: pip install "softsettle[ags]"', source=path) from None
    logging.getLogger("python_ags4").setLevel(logging.CRITICAL)  # it logs each error that it also raises
    try:
        data, _ = AGS4.AGS4_to_dict(io.StringIO(_tidied(text)))
    except AGS4.AGS4Error as error:
        raise InputError(f"{error} Correct it, or export the file again", source=path) from None
    except (KeyError, IndexError, csv.Error):
        raise InputError(
            "a row stands outside any GROUP or HEADING; export the file again", source=path
        ) from None
    groups: dict[str, list[Record]] = {}
    units: Record = {}
    for name in data.keys() & {"CONG", "CONS", "LLPL"}:
        rows = [dict(zip(data[name], row, strict=True)) for row in zip(*data[name].values(), strict=True)]
        groups[name] = [row for row in rows if row["HEADING"] == "DATA"]
        units |= {
            key: unit for row in rows if row["HEADING"] == "UNIT" for key, unit in row.items() if unit.strip()
        }
    return groups, units


def _tidied(text: str) -> str:
    """Line for line, without the spaces and the padding of empty cells that editors and spreadsheets add."""
    tidy, width = io.StringIO(), 0
    writer = csv.writer(tidy, quoting=csv.QUOTE_ALL, lineterminator="\n")
    for line in text.split("\n"):
        cells = [cell.strip() for cell in next(csv.reader([line.strip()], skipinitialspace=True))]
        least = width if cells[:1] in (["UNIT"], ["TYPE"], ["DATA"]) else 0
        while len(cells) > least and not cells[-1]:
            cells.pop()
        width = len(cells) if cells[:1] == ["HEADING"] else width
        writer.writerow(cells)
    return tidy.getvalue()


def _key(record: Record, headings: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(record.get(heading, "") for heading in headings)


class _Sheet:
    def __init__(self, path: Path, units: Record) -> None:
        self.path = path
        self.units = units
        self.notes: list[str] = []

    def number(self, record: Record, heading: str, unit: str = "") -> float:
        """NaN for a blank, or for text such as NP. A leading # marks an assumed value."""
        text = record.get(heading, "").strip().lstrip("#")
        values, typed = numbers.meanings(text)
        value = values.get("point", values.get("comma", math.nan))
        if typed or not math.isfinite(value) or (numbers.is_sentinel(value) and not -999 < value < 9999):
            if any(map(str.isdigit, text)):
                self.notes.append(
                    f"{heading} of {record.get('LOCA_ID')} holds {text!r}, which was taken as no value"
                )
            return math.nan
        try:
            return value * conversion(self.units.get(heading, _HEADINGS[heading][1]).strip(), unit)
        except ValueError as error:
            raise InputError(f"the UNIT of {heading}: {error}", source=self.path) from None

    def specimen(self, test: Record, increments: list[Record]) -> Specimen:
        depth = "SPEC_DPTH" if test.get("SPEC_DPTH") else "SAMP_TOP"
        name = f"{test.get('LOCA_ID', '')}_{test.get(depth, '')}{self.units.get(depth, 'm')}"
        stated = {
            key: (self.number(test, heading, unit_of(key)), heading) for heading, key in _PROPERTIES.items()
        }
        given = {key: self._value(*found) for key, found in stated.items() if found[0] > 0}
        saturation, notes = self.number(test, "CONG_SATR", "%"), []
        if saturation < _SATURATION[0] or saturation > _SATURATION[1]:
            notes.append(
                f"its degree of saturation is reported as {saturation:g} %, so e0 and Cc are in doubt"
            )
        try:
            increments = self._in_order(increments)
            given["e0"] = self._initial_void_ratio(test, increments[0])
            steps = self._steps(increments, given["e0"].value)
            notes += self._breaks(increments)[:1]
        except CannotInterpret as fault:
            return Specimen(name, (), given, str(fault))
        return Specimen(name, steps, given, notes=tuple(notes))

    def _value(self, number: float, heading: str) -> Value:
        return Value(number, "measured", f"{self.path.name}, {heading}")

    def _in_order(self, increments: list[Record]) -> list[Record]:
        """By number, as in 1, 2, 7a, 7b, 10. Other labels are text, and keep the order of the file."""
        if not increments:
            raise CannotInterpret("it has no increments in CONS")
        labels = [record.get("CONS_INCN", "").strip() for record in increments]
        if len(set(labels)) < len(labels) and any(labels):
            raise CannotInterpret("its increments do not each have a label of their own in CONS_INCN")
        parts = [re.fullmatch(r"(\D*)(\d+(?:\.\d+)?)(.*)", label) for label in labels]
        ranks = [(float(part[2]), part[3]) for part in parts if part]
        if len(ranks) < len(labels) or len({part[1] for part in parts if part}) > 1:
            return increments
        return [increments[index] for index in sorted(range(len(ranks)), key=ranks.__getitem__)]

    def _breaks(self, increments: list[Record]) -> list[str]:
        """Each increment should start at the void ratio at which the one before ended."""
        return [
            f"increment {after.get('CONS_INCN')} does not start at the void ratio at which the one "
            "before ends; "
            "check their order, and that none is missing"
            for before, after in pairwise(increments)
            if abs(self.number(after, "CONS_IVR") / (self.number(before, "CONS_INCE") or math.nan) - 1) > 0.03
        ]

    def _initial_void_ratio(self, test: Record, first: Record) -> Value:
        for record, heading in ((test, "CONG_IVR"), (first, "CONS_IVR")):
            if (void_ratio := self.number(record, heading)) > 0:
                return self._value(void_ratio, heading)
        if (void_ratio := self.number(first, "CONS_INCE")) > 0:
            return Value(void_ratio, "assumed", "the first void ratio of the test")
        raise CannotInterpret("it has no void ratio in CONG_IVR, CONS_IVR or CONS_INCE")

    def _steps(self, increments: list[Record], e0: float) -> tuple[Step, ...]:
        steps, void_ratio, before = [], e0, 0.0
        for record, following in zip(increments, [*increments[1:], {}], strict=True):
            stress = self.number(record, "CONS_INCF", "kPa")
            by_mv = void_ratio - abs(self.number(record, "CONS_INMV", "m^2/kN")) * (stress - before) * (
                1 + void_ratio
            )
            void_ratio = self._final_void_ratio(record, (self.number(following, "CONS_IVR"), by_mv))
            if math.isnan(stress + void_ratio):
                raise CannotInterpret(
                    f"increment {record.get('CONS_INCN')} lacks its stress or its void ratio"
                )
            rates = [self.number(record, heading, "m^2/day") for heading in ("CONS_CVRT", "CONS_CVLG")]
            creep = self.number(record, "CONS_INSC")
            steps.append(
                Step(
                    stress,
                    (e0 - void_ratio) / (1 + e0),
                    reported_cv=next((cv for cv in rates if cv > 0), None),
                    reported_creep=creep if creep > 0 else None,
                    reported_cv_log_time=rates[1] if rates[1] > 0 else None,
                )
            )
            before = stress
        return tuple(steps)

    def _final_void_ratio(self, record: Record, finer: tuple[float, ...]) -> float:
        """CONS_INCE often has two decimals, too few for swelling. Take a finer figure that rounds to it."""
        stated = self.number(record, "CONS_INCE")
        if math.isnan(stated):
            return finer[0]
        rounding = 0.55 * 10.0 ** -len(record["CONS_INCE"].strip().replace(",", ".").partition(".")[2])
        return next((value for value in finer if abs(value - stated) <= rounding), stated)
