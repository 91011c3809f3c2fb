"""`softsettle pile-group`."""

from __future__ import annotations

from pathlib import Path

from softsettle.cli.options import CasePath, NoReport, Out
from softsettle.cli.runner import Runner


def pile_group(case: CasePath, out: Out = None, no_report: NoReport = False) -> None:
    """Find how a group of piles shares its load, and how its cap moves."""
    from softsettle.foundations.pile_group import PileGroupCase, analyse_pile_group

    runner = Runner(case, out, no_report)
    result = runner.run(analyse_pile_group, runner.read(PileGroupCase))

    def report(path: Path) -> None:
        from softsettle.foundations.pile_group.report import write_report

        write_report(result, path)

    runner.finish(save=result.save, answer=result.answer(), warnings=result.warnings, report=report)
