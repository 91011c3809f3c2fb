"""The designs of a study: what each scheme builds, and the case of each design."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import product
from typing import Any

from softsettle.case.model import Case
from softsettle.case.variables import Variable, by_kind, named_works, variables_of, with_value
from softsettle.case.waits import name_of, placed_works, wait_after, with_wait, with_work
from softsettle.io.faults import Fault
from softsettle.io.incomplete import Unavailable
from softsettle.io.keys import holdings
from softsettle.wording.cautions import Caution, decision

SCHEME = "scheme"
ONLY_SCHEME = "all"
"""The name of the one scheme of a study that has no `[design.schemes]`."""

Choice = Mapping[str, Any]
"""One design: its `scheme`, and the value of each variable that this scheme has."""


def optional_parts(case: Case) -> list[str]:
    """What a scheme may name: each named work, and each table that a work may lack, as "building.piles"."""
    works = named_works(case)
    inner = [
        f"{name}.{key}"
        for name, work in works.items()
        for key, field in type(work).model_fields.items()
        if field.default is None and any(holdings(field.annotation)) and getattr(work, key) is not None
    ]
    return [*works, *inner]


def schemes_of(case: Case) -> dict[str, frozenset[str]]:
    """By scheme, the names of the works that it leaves out."""
    typed = case.design.schemes if case.design else {}
    schemes = {scheme: [by_kind(case, name) for name in names] for scheme, names in typed.items()}
    named = frozenset(name for names in schemes.values() for name in names)
    return {scheme: named - set(names) for scheme, names in schemes.items()} or {ONLY_SCHEME: frozenset()}


def without(case: Case, left_out: frozenset[str]) -> Case:
    """The case without the works of these names, and without its `[design]`. It is not checked."""
    tables: dict[str, Any] = {}
    for kind, index, work in placed_works(case):
        name = name_of(kind, work)
        lacking = {key: None for key in type(work).model_fields if f"{name}.{key}" in left_out}
        kept = () if name in left_out else (work.model_copy(update=lacking) if lacking else work,)
        tables[kind] = next(iter(kept), None) if index is None else (*tables.get(kind, ()), *kept)
    return case.model_copy(update=tables | {"design": None})


def in_each_scheme(case: Case, remarks: Callable[[Case], Iterable[Fault]]) -> Iterator[Fault]:
    """The remarks on what each scheme builds, since works of two schemes never meet.

    A gauge, a question or a limit may be meant for one scheme alone, so a remark on those must hold for all.
    """
    has_schemes = False
    with suppress(Unavailable):
        has_schemes = bool(case.design and case.design.schemes)
    if not has_schemes:
        yield from remarks(case)
        return
    try:
        schemes = list(dict.fromkeys(schemes_of(case).values()))
        built = [without(case, left_out).model_copy(update={"design": case.design}) for left_out in schemes]
    except Unavailable:
        return  # which works meet is not known until the faulty keys are mended
    found = []
    for left_out, one in zip(schemes, built, strict=True):
        kept = [(kind, i) for kind, i, work in placed_works(case) if name_of(kind, work) not in left_out]
        places: dict[object, Any] = {new[:2]: old for new, old in zip(placed_works(one), kept, strict=True)}
        found.append(
            [
                it._replace(place=(*places.get(it.place[:2], it.place[:2]), *it.place[2:]))
                for it in remarks(one)
            ]
        )
    for fault in dict.fromkeys(fault for faults in found for fault in faults):
        is_shared = fault.place[:1] in (("gauges",), ("answers",)) or fault.place[:2] == ("design", "limits")
        if not is_shared or all(fault in faults for faults in found):
            yield fault


def first_scheme(case: Case) -> tuple[Case, list[Caution]]:
    """What one run analyses, and a warning if that is only one of the case's schemes."""
    if not (case.design and case.design.schemes):
        return case, []
    (name, left_out), *_ = schemes_of(case).items()
    if not left_out:
        return case, []
    warning = decision(
        "first-scheme-only",
        f"The case has {len(case.design.schemes)} schemes, and this is only the first, {name!r}, with the "
        "values typed in its works.",
        "`softsettle optimize` compares them all.",
    )
    return ready_to_run(without(case, left_out)), [warning]


def ready_to_run(case: Case) -> Case:
    """One design's case without the gauges that its soil no longer holds, and without `answers.find`."""
    gauges, answers = case.gauges, case.answers
    if case.mesh.file is None and all(fill.top is not None for fill in case.fills):
        asked = {*(answers.gauges or ()), *sum(answers.differential, ())} if answers else set()
        gauges = tuple(it for it in gauges if it.name in asked or case.section.bodies_at(*it.at))
    if answers and answers.find:
        answers = answers.model_copy(update={"find": (), "surcharge": None})
    return case.model_copy(update={"gauges": gauges, "answers": answers})


def is_built(variable: Variable, left_out: frozenset[str]) -> bool:
    """Whether a scheme that leaves out those works has the variable."""
    return left_out.isdisjoint({variable.work, f"{variable.work}.{variable.path[0]}"})


def count_designs(schemes: Mapping[str, frozenset[str]], variables: list[Variable]) -> dict[str, int]:
    """How many designs each scheme has: one for each combination of its variables' values."""
    return {
        scheme: math.prod(len(it.values) for it in variables if is_built(it, left_out))
        for scheme, left_out in schemes.items()
    }


class Alternatives:
    """Every design that the `[design]` of a valid case asks for."""

    def __init__(self, case: Case) -> None:
        assert case.design
        self.case, self.design = case, case.design
        self.left_out = schemes_of(case)
        self.variables = variables_of(case)
        self._programmes: dict[object, Case] = {}

    def variables_in(self, scheme: str) -> list[Variable]:
        """The variables of the works that the scheme builds."""
        return [it for it in self.variables if is_built(it, self.left_out[scheme])]

    def designs(self) -> list[Choice]:
        """Every design, by scheme. The waits change fastest, so that neighbours share most of a history."""
        found: list[Choice] = []
        for scheme in self.left_out:
            variables = sorted(self.variables_in(scheme), key=lambda it: it.is_wait)
            keys = [it.key for it in variables]
            every = product(*(it.values for it in variables))
            found += [{SCHEME: scheme, **dict(zip(keys, values, strict=True))} for values in every]
        return found

    def case_of(self, design: Choice) -> Case:
        """The case that builds a design, to the end of its life. It is not checked."""
        others = (it for it in self.variables_in(design[SCHEME]) if not it.is_timed)
        return _with_values(self.programme_of(design), {it: design[it.key] for it in others})

    def programme_of(self, design: Choice) -> Case:
        """The case with a design's works and days, but with all other values as they were typed."""
        timed = {it: design[it.key] for it in self.variables_in(design[SCHEME]) if it.is_timed}
        if (key := (design[SCHEME], *timed.values())) not in self._programmes:
            self._programmes[key] = self._programme(design[SCHEME], timed)
        return self._programmes[key]

    def _programme(self, scheme: str, timed: Mapping[Variable, float]) -> Case:
        """The last wait is set first, so that each begins and ends where the case has it."""
        case = without(self.case, self.left_out[scheme])
        case = _with_values(case, {it: day for it, day in timed.items() if not it.is_wait})
        works = named_works(case)
        spans = {it: span for it in timed if it.is_wait and (span := wait_after(case, works[it.work]))}
        for wait in sorted(spans, key=spans.__getitem__, reverse=True):
            case = with_wait(case, wait.work, timed[wait])
        return self._lasting(case)

    def _lasting(self, case: Case) -> Case:
        """A building's life counts from its day. Without one, a `life` that is given counts from handover."""
        start = case.building.day if case.building else None
        if start is None and "life" in self.design.model_fields_set:
            start = (case.answers and case.answers.handover) or 0.0
        return case if start is None else lasting(case, start, self.design.life)


def lasting(case: Case, start: float, life: float) -> Case:
    """The case up to `life` days after `start`, on automatic steps; itself if it lasts that long."""
    if start + life - case.time.end < 1e-3 * life:
        return case
    report = tuple(sorted({*case.time.report, case.time.end}))
    time = case.time.model_copy(update={"end": start + life, "report": report, "steps": None})
    return case.model_copy(update={"time": time})


def _with_values(case: Case, values: Mapping[Variable, float]) -> Case:
    for kind, index, work in placed_works(case):
        if own := [it for it in values if it.work == name_of(kind, work)]:
            for variable in own:
                work = with_value(work, variable.path, values[variable])
            case = with_work(case, kind, index, work)
    return case
