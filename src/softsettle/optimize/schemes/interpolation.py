"""The guides of all designs, from the one-dimensional columns of a few."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from softsettle.arrays import Floats
from softsettle.optimize.guided import places_of
from softsettle.search.engine import Outcome
from softsettle.search.grid import Design, Key, key_of
from softsettle.search.surrogate import Surrogate, spread_out

COLUMNS_PER_VARIABLE = 5
_SLIGHT = 0.01  # m of settlement, below which a ratio says nothing


def interpolated(
    designs: Sequence[Design], columns: Callable[[list[Design]], Iterator[Outcome]]
) -> dict[Key, Floats]:
    """For the designs of one scheme. It is empty if too few of their `columns` can be analysed."""
    places = places_of(designs)
    rows = spread_out(places, COLUMNS_PER_VARIABLE * places.shape[1], np.random.default_rng(0))
    outcomes = zip(rows, columns([designs[row] for row in rows]), strict=True)
    found = {row: list(it.responses.values()) for row, it in outcomes if not it.failure}
    if len(found) <= places.shape[1] + 1:
        return {}
    before, after = np.array(list(found.values())).T
    values = (before, np.arcsinh(after / _SLIGHT))
    expected = [Surrogate(places[list(found)], column).expected(places)[0] for column in values]
    return dict(zip(map(key_of, designs), np.column_stack(expected), strict=True))
