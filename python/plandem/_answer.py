"""What a level's function returns."""

import math
from typing import NamedTuple, SupportsFloat


class Answer(NamedTuple):
    """Bounds on a cost. Make one with exactly, between, at_least or infeasible."""

    lower: float
    upper: float
    final: bool


def between(lower: SupportsFloat, upper: SupportsFloat, *, final: bool = False) -> Answer:
    """The cost lies within these bounds. With final, no later level is asked."""
    low, high = float(lower), float(upper)
    if low == math.inf:
        raise ValueError("a cost cannot be infinite: return plandem.infeasible()")
    if not (low >= 0 and high >= 0):
        bad = high if low >= 0 else low
        raise ValueError(f"a bound on a cost must be a number of at least 0, not {bad}")
    return Answer(low, high, final)


def exactly(cost: SupportsFloat) -> Answer:
    """The cost is known. Returning a bare number says the same."""
    return between(cost, cost)


def at_least(lower: SupportsFloat, *, final: bool = False) -> Answer:
    """The cost is no less than this. With final, no later level is asked."""
    return between(lower, math.inf, final=final)


def infeasible() -> Answer:
    """The action cannot be carried out."""
    return Answer(math.inf, math.inf, True)


def to_answer(returned: object, source: str) -> Answer:
    if isinstance(returned, Answer):
        return returned
    # NumPy's truth values are no instances of bool.
    if isinstance(returned, SupportsFloat) and not type(returned).__name__.startswith("bool"):
        try:
            return exactly(returned)
        except ValueError as error:
            raise ValueError(f"{source} returned {returned!r}: {error}") from None
    raise TypeError(
        f"{source} returned {returned!r}, not a number or the result of "
        "plandem.exactly, between, at_least or infeasible"
    )
