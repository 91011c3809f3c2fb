"""The lighter methods: `softsettle pile-group`, `tower`, `bridge`, `slip` and `improve`."""

from __future__ import annotations

from pathlib import Path

from softsettle import foundations
from softsettle.cli.options import CasePath, NoReport, Out
from softsettle.cli.runner import Runner, page_by


def pile_group(case: CasePath, out: Out = None, no_report: NoReport = False) -> None:
    """Find how a group of piles shares its load, and how its cap moves."""
    runner = Runner(case, out, no_report)
    result = runner.run(foundations.analyse_pile_group, runner.read(foundations.PileGroupCase))
    report = page_by("softsettle.foundations.pile_group.report:write_report", result)
    runner.finish(save=result.save, answer=result.answer(), warnings=result.warnings, report=report)


def tower(case: CasePath, out: Out = None, no_report: NoReport = False) -> None:
    """Find the cheapest piled footing for a transmission tower."""
    runner = Runner(case, out, no_report)
    study = runner.run(foundations.design_tower, runner.read(foundations.TowerCase))
    report = page_by("softsettle.foundations.tower.report:write_report", study)
    runner.finish(
        save=study.save,
        verdict=study.verdict(),
        answer=study.answer(),
        warnings=study.warnings,
        report=report,
    )


def bridge(case: CasePath, out: Out = None, no_report: NoReport = False) -> None:
    """Size a steel portal pier and its piles together, for the least expected total cost."""
    from softsettle.foundations.bridge import findings
    from softsettle.io.files import write_csv, write_summary

    runner = Runner(case, out, no_report)
    study = runner.run(foundations.design_bridge, runner.read(foundations.BridgeCase), bar="Designs")

    def save(folder: Path) -> None:
        write_csv(folder / "designs.csv", findings.design_columns(study))
        write_summary(folder, findings.summary(study))

    runner.finish(
        save=save,
        verdict=findings.verdict(study),
        answer=findings.answer(study),
        warnings=findings.warnings_of(study),
        report=page_by("softsettle.foundations.bridge.report:write_report", study),
    )


def slip(case: CasePath, out: Out = None, no_report: NoReport = False) -> None:
    """Find the critical slip surface of a slope, embankment or quay."""
    runner = Runner(case, out, no_report)
    slope = runner.read(foundations.SlipCase)
    result = runner.run(foundations.analyse_slip, slope)
    report = page_by("softsettle.foundations.slip.report:write_report", slope, result)
    runner.finish(save=result.save, answer=result.answer(), warnings=result.warnings, report=report)


def improve(case: CasePath, out: Out = None, no_report: NoReport = False) -> None:
    """Find the cheapest ground improvement that is safe against slip."""
    runner = Runner(case, out, no_report)
    study = runner.run(foundations.cheapest_improvement, runner.read(foundations.ImproveCase), bar="Sections")
    report = page_by("softsettle.foundations.improve.report:write_report", study)
    runner.finish(
        save=study.save,
        verdict=study.verdict(),
        answer=study.answer(),
        warnings=study.warnings,
        report=report,
    )
