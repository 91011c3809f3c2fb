"""What would have to change for the second scheme to win."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from softsettle.optimize.schemes.limits import RESPONSES
from softsettle.optimize.schemes.ranking import TIME, Ranking
from softsettle.optimize.schemes.words import money, plain
from softsettle.search.grid import Trial
from softsettle.wording.amounts import price_text, unit_text

_LARGEST_FACTOR = 10.0
"""A price that would have to rise by more is not worth a mention."""
_MOST_PRICES = 4


def changes_for(ranking: Ranking) -> list[str]:
    """Each change is enough by itself, among the designs that were analysed. The smallest comes first."""
    if (scheme := ranking.runner_up) is None:
        return []
    prices = [text for _, text in sorted(_price_changes(ranking, scheme))[:_MOST_PRICES]]
    return [*prices, *_limit_changes(ranking, scheme)]


def _price_changes(ranking: Ranking, scheme: str) -> Iterator[tuple[float, str]]:
    """Each with its size as a share of the price.

    Every cost is a straight line in one price, so the schemes change places where two such lines cross.
    """
    feasible = [trial for trial in ranking.trials if trial.feasible]
    if not (own := [trial for trial in ranking.of_scheme(scheme) if trial.feasible]):
        return
    amounts: dict[int, Counter[tuple[str, str]]] = {id(trial): Counter() for trial in feasible}
    items = {}
    for trial in feasible:
        for item in ranking.items(trial):
            amounts[id(trial)][item.work, item.what] += item.amount  # type: ignore[assignment]
            items[item.work, item.what] = item
    mine = set(map(id, own))
    for key, item in items.items():
        if not item.price:
            continue
        lines = [
            _cheapest_lines([(it.cost, amounts[id(it)][key]) for it in feasible if (id(it) in mine) == side])
            for side in (True, False)
        ]
        crossings = [(b - a) / (m - n) for a, m in lines[0] for b, n in lines[1] if abs(m - n) > 1e-9]
        for change in sorted(crossings, key=abs):
            ours, theirs = (min(cost + change * amount for cost, amount in side) for side in lines)
            if -1 < change / item.price < _LARGEST_FACTOR and ours <= theirs * (1 + 1e-9):
                name = "a day" if item.work == TIME else plain(item.work)
                if sum(work == item.work for work, _ in items) > 1:
                    name += f" ({item.what})"
                per = "" if item.work == TIME else f" per {unit_text(item.unit)}"
                text = (
                    f"The price of {name} {'rises' if change > 0 else 'falls'} from {price_text(item.price)} "
                    f"to {money(ranking, item.price + change, 3)}{per} ({100 * change / item.price:+.0f} %)."
                )
                yield abs(change) / item.price, text
                break


def _cheapest_lines(lines: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Of (cost, amount) pairs, the cheapest for each amount."""
    least: dict[float, float] = {}
    for cost, amount in lines:
        least[amount] = min(cost, least.get(amount, cost))
    return [(cost, amount) for amount, cost in least.items()]


def _limit_changes(ranking: Ranking, scheme: str) -> Iterator[str]:
    """The least easing of one limit under which a design of the scheme is the cheapest of all."""
    for limit in ranking.limits:
        if (response := RESPONSES[limit.response]).own_limit:
            continue
        best = ranking.best
        for trial in sorted(
            _breaking_only(ranking, limit.response), key=lambda it: (it.utilisation, it.cost)
        ):
            assert best
            best = min(best, trial, key=lambda it: it.cost)
            if best is trial and trial in ranking.of_scheme(scheme):
                found = response.criterion(ranking.case, trial.responses[limit.response], limit.bound)
                yield (
                    f"The limit on {response.label} is eased to {found.value_text}; it is now "
                    f"{found.limit_text}. The scheme then costs {money(ranking, trial.cost)}."
                )
                break


def _breaking_only(ranking: Ranking, name: str) -> list[Trial]:
    return [
        trial
        for trial in ranking.trials
        if [other for other, share in trial.utilisations.items() if share > 1] == [name]
    ]
