"""What a study can limit in piles, whether they stand free or under a building."""

from functools import partial

from softsettle.results.result import Result
from softsettle.search.responses import MOMENT, STRESS, Response, worst_of
from softsettle.wording.cautions import assumption

_DOUBT = assumption(
    "pile-moment-limited",
    "The study limits the moment in the piles as it is computed. It adds no margin for error in the sideways "
    "movement of the ground.",
    "Set pile_moment in design.limits to about half of what one pile can carry.",
)


def _in_any_row(quantity: str, result: Result) -> tuple[float, float] | None:
    return worst_of(
        result, [f"{name}.{quantity}" for name in ("piles", *(it.name for it in result.case.piles))]
    )


RESPONSES = {
    "pile_stress_kPa": Response(partial(_in_any_row, "stress_kPa"), "pile_stress", "pile stress", STRESS),
    "pile_moment_kNm": Response(
        partial(_in_any_row, "moment_kNm"), "pile_moment", "pile moment", MOMENT, doubt=_DOUBT
    ),
}
