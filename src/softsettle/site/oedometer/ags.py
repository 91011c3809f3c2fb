"""Oedometer tests from an AGS4 file: the groups CONG and CONS, with plasticity from LLPL."""

from __future__ import annotations

import csv
import io
import logging
import math
import re
from pathlib import Path

from softsettle.errors import InputError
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
_STANDARD_UNITS = {"CONG_HIGT": "mm", "CONS_INMV": "m2/MN", "CONS_CVRT": "m2/yr", "CONS_CVLG": "m2/yr"}
_SATURATION = (70, 115)  # %; outside this the sheet's own figures do not describe a saturated soil


def is_ags(text: str) -> bool:
    """Whether the text starts as an AGS file does, of version 4 or an earlier one."""
    return bool(re.match(r'\s*"?(GROUP"?,|\*\*\w)', text))


def read_specimens(text: str, path: Path) -> list[Specimen]:
    """The oedometer tests in groups CONG and CONS. Raises InputError, naming `path`, if it has none."""
    groups, units = _groups(text, path)
    tests = {_key(record, _SPECIMEN): record for record in groups.get("CONG", [])}
    increments: dict[tuple[str, ...], list[Record]] = {key: [] for key in tests}
    for record in groups.get("CONS", []):
        increments.setdefault(_key(record, _SPECIMEN), []).append(record)
    if not increments:
        raise InputError("there are no oedometer tests in it (groups CONG and CONS)", source=path)
    limits = {_key(record, _SAMPLE): record for record in groups.get("LLPL", [])}
    sheet = _Sheet(path, _STANDARD_UNITS | units)
    return [
        sheet.specimen(limits.get(key[: len(_SAMPLE)], {}) | (tests.get(key) or records[0]), records)
        for key, records in sorted(increments.items())
    ]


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
        data, _ = AGS4.AGS4_to_dict(io.StringIO(text))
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
        units |= {key: unit for row in rows if row["HEADING"] == "UNIT" for key, unit in row.items() if unit}
    return groups, units


def _key(record: Record, headings: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(record.get(heading, "") for heading in headings)


class _Sheet:
    def __init__(self, path: Path, units: Record) -> None:
        self.path = path
        self.units = units

    def number(self, record: Record, heading: str, unit: str = "") -> float:
        """NaN for a blank, or for text such as NP. A leading # marks an assumed value."""
        try:
            value = float(record.get(heading, "").lstrip("#"))
        except ValueError:
            return math.nan
        try:
            return value * conversion(self.units.get(heading, unit), unit) if unit else value
        except ValueError as error:
            raise InputError(f"the UNIT of {heading}: {error}", source=self.path) from None

    def specimen(self, test: Record, increments: list[Record]) -> Specimen:
        name = f"{test.get('LOCA_ID', '')}_{test.get('SPEC_DPTH') or test.get('SAMP_TOP', '')}m"
        numbers = {
            key: (self.number(test, heading, unit_of(key)), heading) for heading, key in _PROPERTIES.items()
        }
        given = {key: self._value(*found) for key, found in numbers.items() if found[0] > 0}
        saturation, notes = self.number(test, "CONG_SATR"), []
        if saturation < _SATURATION[0] or saturation > _SATURATION[1]:
            notes.append(
                f"its degree of saturation is reported as {saturation:g} %, so e0 and Cc are in doubt"
            )
        try:
            increments = self._in_order(increments)
            given["e0"] = self._initial_void_ratio(test, increments[0])
            steps = self._steps(increments, given["e0"].value)
        except CannotInterpret as fault:
            return Specimen(name, (), given, str(fault))
        return Specimen(name, steps, given, notes=tuple(notes))

    def _value(self, number: float, heading: str) -> Value:
        return Value(number, "measured", f"{self.path.name}, {heading}")

    def _in_order(self, increments: list[Record]) -> list[Record]:
        numbered = {self.number(record, "CONS_INCN"): record for record in increments}
        if not increments:
            raise CannotInterpret("it has no increments in CONS")
        if len(numbered) < len(increments) or any(map(math.isnan, numbered)):
            raise CannotInterpret("its increments do not each have a number of their own in CONS_INCN")
        return [numbered[number] for number in sorted(numbered)]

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
                raise CannotInterpret(f"increment {record['CONS_INCN']} lacks its stress or its void ratio")
            rates = (self.number(record, heading, "m^2/day") for heading in ("CONS_CVRT", "CONS_CVLG"))
            creep = self.number(record, "CONS_INSC")
            steps.append(
                Step(
                    stress,
                    (e0 - void_ratio) / (1 + e0),
                    reported_cv=next((cv for cv in rates if cv > 0), None),
                    reported_creep=creep if creep > 0 else None,
                )
            )
            before = stress
        return tuple(steps)

    def _final_void_ratio(self, record: Record, finer: tuple[float, ...]) -> float:
        """CONS_INCE often has two decimals, too few for swelling. Take a finer figure that rounds to it."""
        stated = self.number(record, "CONS_INCE")
        if math.isnan(stated):
            return finer[0]
        rounding = 0.55 * 10.0 ** -len(record["CONS_INCE"].partition(".")[2])
        return next((value for value in finer if abs(value - stated) <= rounding), stated)
