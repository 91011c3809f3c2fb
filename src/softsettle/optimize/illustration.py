"""The full result of one design, which a study keeps as results.h5 for its report and for viewing."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from softsettle.errors import InputError
from softsettle.optimize.grid import cheapest, nearest_to_feasible
from softsettle.optimize.saved import fingerprint
from softsettle.optimize.study import Study
from softsettle.results.files import write_csv
from softsettle.results.result import Result
from softsettle.results.store import FILE_NAME, load_result, save_result


def illustrate(study: Study, folder: Path) -> Result:
    """The result of the optimum; failing that, of the design nearest to feasible, or the one as built.

    A study that was only re-ranked keeps the result that it has, of whichever design, and analyses nothing.
    """
    inputs = fingerprint(study.case)
    if not study.analysed:
        with suppress(InputError):
            kept = load_result(folder)
            if kept.findings.get("study") == inputs:
                return kept
    from softsettle.results.simulate import simulate

    shown = cheapest(study.trials) or nearest_to_feasible(study.trials) or study.as_built_trial
    result = simulate(study.case_of(shown.variables))
    result = replace(result, findings=result.findings | {"study": inputs})
    save_result(result, folder / FILE_NAME)
    write_csv(folder / "history.csv", result.history)
    return result
