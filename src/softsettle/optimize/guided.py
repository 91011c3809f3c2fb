"""The guided search of a study, and its place in the saved study."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from softsettle.arrays import Floats
from softsettle.case.schemes import SCHEME
from softsettle.optimize.saved import SavedSearch, SavedStudy, digest, fingerprint
from softsettle.search.assurance import Assurance
from softsettle.search.engine import Outcome
from softsettle.search.grid import Design, Key, key_of
from softsettle.search.guided import Family, assurance, search_guided
from softsettle.search.surrogate import standardised

FOLDER = "guide"


class Guidance(NamedTuple):
    """What is needed to say how sure a study is, under any prices and limits."""

    guides: dict[Key, Floats]
    seed: int

    def families(self, search: SavedSearch, designs: Sequence[Design]) -> dict[str, Family]:
        """By scheme, the designs that may be feasible. They have no trials yet."""
        by_scheme: dict[str, list[Design]] = {}
        for design in filter(search.may_be_feasible, designs):
            by_scheme.setdefault(design.get(SCHEME, ""), []).append(design)
        found = {}
        for scheme, own in by_scheme.items():
            costs = np.array([search.cost(design) for design in own])
            guides = np.array([self.guides.get(key_of(design), ()) for design in own])
            found[scheme] = Family(own, costs, places_of(own), guides, search.known)
        return found

    def assurance(
        self, search: SavedSearch, designs: Sequence[Design]
    ) -> tuple[Assurance, dict[str, Assurance]]:
        """Of the optimum, and by scheme of its cheapest design."""
        families = self.families(search, designs)
        for family in families.values():
            family.trials = {
                row: search.trial(it) for row, it in enumerate(family.designs) if search.knows(it)
            }
        with threadpool_limits(1):
            whole, each = assurance(list(families.values()), self.seed)
        return whole, dict(zip(families, each, strict=True))


def try_guided(search: SavedSearch, designs: Sequence[Design], budget: int, seed: int) -> Guidance:
    """Analyse designs until the search is sure, or `budget` of them are known.

    A search that has ended is only ranked again, unless its budget is raised. One that was interrupted is
    replayed from the saved study, so that it ends as if it had not been.
    """
    notes = SavedStudy(fingerprint(search.case), search.folder and search.folder / FOLDER, quiet=True)
    grid = digest([search.analysed_as(design) for design in designs])
    ended = [
        (dict(key), int(it.responses["saved"])) for key, it in notes.by_key.items() if "saved" in it.responses
    ]
    ended = [(note, count) for note, count in ended if count <= len(search.saved.by_key)]
    is_done = any(it["grid"] == grid and it["seed"] == seed and it["budget"] >= budget for it, _ in ended)
    earlier = set(list(search.saved.by_key)[: max((count for _, count in ended), default=0)])
    with threadpool_limits(1):
        guidance = Guidance(search.guides(designs, notes), seed)
        if is_done:
            return guidance
        families = list(guidance.families(search, designs).values())
        for family in families:
            for row, design in enumerate(family.designs):
                if key_of(search.analysed_as(design)) in earlier and search.knows(design):
                    family.trials[row] = search.trial(design)
        search_guided(families, search.try_designs, budget, seed)
    notes.add({"grid": grid, "seed": seed, "budget": budget}, Outcome({"saved": len(search.saved.by_key)}))
    return guidance


def places_of(designs: Sequence[Design]) -> Floats:
    """The variables that take more than one value."""
    return standardised(np.array([[it[key] for key in it if key != SCHEME] for it in designs], float))
