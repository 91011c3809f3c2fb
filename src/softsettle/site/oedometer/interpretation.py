"""From a recorded oedometer test to Cc, Cs, the preconsolidation pressure, cv and C_alpha."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

import numpy as np

from softsettle.io.limits import MAX_OEDOMETER_STEPS
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.site.chart.plausibility import MOST_CREEP
from softsettle.site.chart.properties import PROPERTIES, Status, Value, outside
from softsettle.site.chart.rules import TIME_FACTOR_90
from softsettle.site.oedometer import time_curve
from softsettle.site.oedometer.compression import Compression, Line, interpret_compression
from softsettle.site.oedometer.specimen import CannotInterpret, Specimen, Step

TIME_FACTOR_50 = 0.197
USUAL_HEIGHT = 0.02  # m
CV_SPREAD = 5
METHODS_SPREAD = 3


@dataclass(eq=False)
class StepResult:
    """What one step gives. Only first loading is interpreted in time."""

    step: Step
    first_loading: bool
    mv: float | None
    """m2/kN."""
    cv: float | None
    """m2/day: by root time, failing that by log time, or as reported."""
    creep_ratio: float | None
    """Strain per tenfold time."""
    cv_log_time: float | None = None
    root_time: time_curve.RootTime | None = None
    log_time: time_curve.LogTime | None = None
    creep: Line | None = None
    remark: str = ""
    """Why a construction is missing."""


@dataclass(frozen=True, eq=False)
class Interpretation:
    """What an oedometer test shows, as a whole and step by step, or the `refusal` to read it."""

    specimen: Specimen
    compression: Compression | None = None
    steps: tuple[StepResult, ...] = ()
    refusal: str = ""
    warnings: tuple[str, ...] = ()

    @property
    def virgin_steps(self) -> list[StepResult]:
        """The steps that lie mostly beyond the preconsolidation pressure, on a log scale."""
        sigma_p = (self.compression.sigma_p if self.compression else None) or 0
        loadings = [result for result in self.steps if result.first_loading]
        return [
            now for before, now in pairwise(loadings) if before.step.stress * now.step.stress >= sigma_p**2
        ]

    def findings(self) -> dict[str, Value]:
        """The results as inputs of the chart. Ratios are in strain, so that they need no e0."""
        if (curve := self.compression) is None:
            return {}
        found = {"CR": _finding(curve.virgin.slope, "steepest straight part")}
        if curve.swelling_ratio:
            found["RR"] = _finding(curve.swelling_ratio, "unloading")
        elif curve.recompression and curve.recompression.slope > 0:
            found["RR"] = _finding(curve.recompression.slope, "slope of first loading", "assumed")
        found |= dict(self._findings_in_time())
        if self.specimen.remoulded:
            return {name: Value(v.value, "assumed", f"remoulded, {v.source}") for name, v in found.items()}
        if curve.sigma_p:
            found["sigma_p"] = _finding(curve.sigma_p, "where the recompression and virgin lines meet")
        return found

    def _findings_in_time(self) -> Iterator[tuple[str, Value]]:
        virgin = self.virgin_steps
        if rates := [result.cv for result in virgin if result.cv]:
            yield "cv", _finding(np.exp(median(np.log(rates))), "median of the virgin steps")
        for result in virgin:  # the first lies nearest to the stresses in the field
            if result.cv and result.mv and result.mv > 0:
                permeability = WATER_UNIT_WEIGHT * result.mv * result.cv
                yield "k", _finding(permeability, f"9.81 mv cv at {result.step.stress:g} kPa")
                break
        if ratios := [result.creep_ratio for result in virgin if result.creep_ratio]:
            yield "C_alpha_strain", _finding(median(ratios), "median of the virgin steps")
        if "H" not in self.specimen.given:
            # Sigma_p was read at the end of the steps, so that is the age of the law's reference state.
            yield "tc", self.step_length

    @property
    def step_length(self) -> Value:
        """How long each virgin step lasted, in days: the median, or else one day as assumed."""
        lengths = [result.step.days[-1] for result in self.virgin_steps if result.step.days is not None]
        if not lengths:
            return _finding(1, "steps of one day", "assumed")
        return _finding(median(lengths), "length of a step")


def _finding(number: float, source: str, status: Status = "measured") -> Value:
    return Value(float(number), status, f"oedometer, {source}")


def interpret(specimen: Specimen) -> Interpretation:
    """Read the compression curve and the time curves. A test that cannot be read gets a `refusal`."""
    steps = [step for step in specimen.steps if step.stress > 0]
    try:
        _check(specimen)
        curve = interpret_compression(
            np.array([s.stress for s in steps]), np.array([s.strain for s in steps])
        )
    except CannotInterpret as reason:
        return Interpretation(specimen, refusal=str(reason))
    warnings = [*specimen.notes, *curve.warnings]
    if specimen.remoulded:
        warnings[len(specimen.notes) :] = [
            "it is remoulded or from a disturbed sample, so it gives no preconsolidation pressure of the "
            "ground, and its Cc and cv may be well below those of the ground"
        ]
    if curve.swelling_ratio is None:
        warnings.append("no swelling was measured, so Cs is only an estimate")
    height = specimen.given["height"].value if "height" in specimen.given else USUAL_HEIGHT
    if "height" not in specimen.given and any(step.days is not None for step in steps):
        warnings.append(f"cv assumes a specimen {1000 * height:g} mm high; give --height if it was not")
    results, before, highest = [], Step(0.0, 0.0), 0.0
    for step in specimen.steps:
        if step.stress > 0:
            results.append(_step_result(before, step, step.stress > highest, height))
        before, highest = step, max(highest, step.stress)
    found = Interpretation(specimen, curve, tuple(results))
    warnings += _cv_doubts(found.virgin_steps)
    creep = found.findings().get("C_alpha_strain")
    if creep and creep.value > MOST_CREEP * curve.virgin.slope:
        warnings.append(
            f"its creep of {creep.value:.3g} in strain per tenfold time makes C_alpha/Cc = "
            f"{creep.value / curve.virgin.slope:.2g}, which no soil has, so it is not used; check its unit "
            "(in AGS4, that of CONS_INSC), and that the steps outlast primary consolidation"
        )
        found = replace(found, steps=tuple(replace(result, creep_ratio=None) for result in results))
    return replace(found, warnings=tuple(warnings))


def _cv_doubts(steps: list[StepResult]) -> list[str]:
    rates = [one.cv for one in steps if one.cv]
    pairs = [(one.cv, one.cv_log_time) for one in steps if one.cv and one.cv_log_time]
    root, log = (median(method) for method in zip(*(pairs or [(1.0, 1.0)]), strict=True))
    if (apart := max(root / log, log / root)) > METHODS_SPREAD:
        return [
            f"cv differs over {CV_SPREAD if apart > CV_SPREAD else METHODS_SPREAD}-fold between methods, "
            f"with {root:.2g} m2/day by root time and {log:.2g} by log time, so it and k are uncertain"
        ]
    rates += [one.cv_log_time for one in steps if one.cv_log_time and one.log_time]
    if rates and max(rates) > CV_SPREAD * min(rates):
        return [f"cv differs over {CV_SPREAD}-fold between steps or methods, so it and k are uncertain"]
    return []


def _check(specimen: Specimen) -> None:
    if specimen.fault:
        raise CannotInterpret(specimen.fault)
    if len(specimen.steps) > MAX_OEDOMETER_STEPS:
        raise CannotInterpret(
            f"it has over {MAX_OEDOMETER_STEPS:,} steps; number the steps in a column 'step'"
        )
    for name in ("height", "e0"):
        if name in specimen.given and (
            fault := outside(name, specimen.given[name].value, PROPERTIES[name].possible)
        ):
            raise CannotInterpret(f"{fault}; check the value and its unit")
    for step in specimen.steps:
        if not 0 <= step.stress < 1e6:
            raise CannotInterpret(f"a stress is {step.stress:g} kPa; give compression as positive, in kPa")
        if abs(step.strain) >= 1:
            raise CannotInterpret(f"the strain reaches {100 * step.strain:.0f} %; check its unit")
    for before, step in pairwise(specimen.steps):
        if step.stress > before.stress and step.opening < before.strain - max(0.005, 0.2 * before.strain):
            line = f" on line {step.line}" if step.line else ""
            raise CannotInterpret(
                f"its strain falls as the load rises to {step.stress:g} kPa{line}; "
                "list the steps in order, and count strain from the start of the test"
            )


def _step_result(before: Step, step: Step, first_loading: bool, height: float) -> StepResult:
    change = step.stress - before.stress
    mv = (step.strain - before.strain) / (1 - before.strain) / change if change else None
    result = StepResult(
        step, first_loading, mv, step.reported_cv, step.reported_creep, step.reported_cv_log_time
    )
    if not first_loading or step.days is None or step.strains is None:
        return result
    drainage_path = height * (1 - (before.strain + step.strain) / 2) / 2
    remarks, t90 = [], None
    try:
        result.root_time = time_curve.root_time(step.days, step.strains)
        t90 = result.root_time.t90
        result.cv = TIME_FACTOR_90 * drainage_path**2 / t90
    except CannotInterpret as reason:
        remarks.append(str(reason))
    try:
        result.creep = time_curve.creep_line(step.days, step.strains, t90)
        result.creep_ratio = result.creep.slope
        result.log_time = time_curve.log_time(step.days, step.strains, result.creep)
        result.cv_log_time = TIME_FACTOR_50 * drainage_path**2 / result.log_time.t50
    except CannotInterpret as reason:
        remarks.append(str(reason))
    result.cv = result.cv or result.cv_log_time
    result.remark = "; ".join(dict.fromkeys(remarks))
    return result
