"""Which layer of one borehole is which of another."""

from __future__ import annotations

import graphlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from softsettle.io.faults import listed, shown
from softsettle.plan.case import Borehole, BoreholeLayer

_A_MATCH = 1e6  # m; so that levels only choose between equally many matches


class Unmatched(ValueError):
    """The boreholes have their layers in orders that contradict each other."""


@dataclass(eq=False)
class Stratum:
    """One layer over the whole site. `thickness` is by the index of each borehole that has it, m."""

    material: str
    thickness: dict[int, float] = field(default_factory=dict)
    middles: list[float] = field(default_factory=list)
    has_outlet: bool = False
    """Whether any borehole gives it a `head`."""

    @property
    def level(self) -> float:
        """The mean elevation of its middle in those boreholes, m."""
        return sum(self.middles) / len(self.middles)


def matched_strata(boreholes: Sequence[Borehole]) -> list[Stratum]:
    """The strata from the top down, of which each borehole has some. Raises Unmatched.

    A material is one stratum, unless some borehole has it twice or a cone test names it. Layers of those
    are matched so that as many as possible join up, at levels that are as near as possible.
    """
    counts = [Counter(layer.material for layer in hole.layers) for hole in boreholes]
    single = {name for count in counts for name in count}
    single -= {layer.material for hole in boreholes if hole.interpreted_from for layer in hole.layers}
    single -= {name for count in counts for name, times in count.items() if times > 1}
    strata = _in_order(boreholes, single)
    for index in sorted(range(len(boreholes)), key=lambda i: (-len(boreholes[i].layers), boreholes[i].name)):
        strata = _joined(strata, index, boreholes[index], single)
    return strata


def spans_of(hole: Borehole) -> list[tuple[BoreholeLayer, float, float]]:
    """Each layer of a borehole with its thickness and the elevation of its middle, m."""
    tops = [hole.surface, *(layer.bottom for layer in hole.layers)]
    return [
        (one, top - one.bottom, (top + one.bottom) / 2) for one, top in zip(hole.layers, tops, strict=False)
    ]


def _in_order(boreholes: Sequence[Borehole], single: set[str]) -> list[Stratum]:
    """A stratum for each of those materials. Where no borehole orders two of them, their levels do."""
    strata = {name: Stratum(name) for name in sorted(single)}
    order: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter(dict.fromkeys(strata, ()))
    seen_in = defaultdict(list)
    for hole in boreholes:
        spans = [(layer.material, middle) for layer, _, middle in spans_of(hole) if layer.material in single]
        for name, middle in spans:
            strata[name].middles.append(middle)
        for (upper, _), (lower, _) in pairwise(spans):
            order.add(lower, upper)
            seen_in[upper, lower].append(hole.name)
    try:
        order.prepare()
    except graphlib.CycleError as error:
        pairs = [
            f"{shown(a)} lies above {shown(b)} in {seen_in[a, b][0]}" for a, b in pairwise(error.args[1])
        ]
        raise Unmatched(
            f"the layers cannot be matched, since {listed(pairs, 'but')}. If one of these soils comes twice, "
            "give its upper and lower layer each a material of its own, or list both layers in one "
            "borehole, where one may have no thickness"
        ) from None
    ordered, ready = [], list(order.get_ready())
    while ready:
        ready.remove(highest := max(ready, key=lambda name: strata[name].level))
        ordered.append(strata[highest])
        order.done(highest)
        ready += order.get_ready()
    return ordered


def _joined(strata: list[Stratum], index: int, hole: Borehole, single: set[str]) -> list[Stratum]:
    """The strata with this borehole's layers among them, aligned as two sequences are."""
    spans = spans_of(hole)
    gain = np.full((len(spans), len(strata)), -np.inf)
    levels = np.array([one.level for one in strata])
    names = np.array([one.material for one in strata], object)
    for row, (layer, _, middle) in enumerate(spans):
        weight = _A_MATCH * (len(spans) if layer.material in single else 1)
        gain[row] = np.where(names == layer.material, weight - np.abs(levels - middle), -np.inf)
    best = np.zeros((len(spans) + 1, len(strata) + 1))
    for row in reversed(range(len(spans))):
        options = np.maximum(best[row + 1, :-1], gain[row] + best[row + 1, 1:])
        best[row, :-1] = np.maximum.accumulate(options[::-1])[::-1]

    joined, place = [], 0
    for row, (layer, thickness, middle) in enumerate(spans):
        stratum = None
        while stratum is None and place < len(strata):
            if best[row, place] == gain[row, place] + best[row + 1, place + 1]:
                stratum = strata[place]
            elif best[row, place] == best[row + 1, place] and (
                best[row, place] > best[row, place + 1] or middle >= levels[place]
            ):
                break
            else:
                joined.append(strata[place])
            place += 1
        joined.append(stratum := stratum or Stratum(layer.material))
        stratum.thickness[index] = thickness
        stratum.has_outlet |= layer.head is not None
        if layer.material not in single:
            stratum.middles.append(middle)
    return joined + strata[place:]
