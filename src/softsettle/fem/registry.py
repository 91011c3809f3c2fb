"""Which contributions the works of a case give."""

from __future__ import annotations

from softsettle.case.model import Case
from softsettle.fem.contribution import Contribution
from softsettle.fem.hourglass import Hourglass
from softsettle.works.registry import parts


def contributions_of(case: Case) -> list[Contribution]:
    """The hourglass stiffness, and those of each kind of work in turn. Each has a name of its own."""
    return [
        Hourglass(),
        *(member for kind in parts("contribution", Contribution) for member in kind.of(case)),
    ]
