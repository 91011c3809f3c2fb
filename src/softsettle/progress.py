"""How a long calculation tells its caller how far it has got."""

from collections.abc import Callable

Progress = Callable[[float, float], None]
"""Called with what is done and the total."""


def unreported(done: float, total: float) -> None:
    """The `Progress` of a caller who does not want to know."""
