"""What a level's function returns."""

import math
import reprlib
from collections.abc import Iterable, Mapping, Set
from typing import Any, NamedTuple, SupportsFloat

from ._numpy import is_array, unpacked


class Answer(NamedTuple):
    """Bounds on a cost. Make one with exactly, between, at_least or infeasible."""

    lower: float
    upper: float
    final: bool


def between(lower: SupportsFloat, upper: SupportsFloat, *, final: bool = False) -> Answer:
    """The cost lies within these bounds. With final, no later level is asked."""
    low, high = float(_single(lower)), float(_single(upper))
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
    cost = _single(returned)
    if hasattr(cost, "__float__") and not isinstance(cost, bool):
        try:
            return exactly(cost)
        except ValueError as error:
            raise ValueError(f"{source} returned {returned!r}: {error}") from None
    raise TypeError(
        f"{source} returned {reprlib.repr(returned)}, not a number or the result of "
        "plandem.exactly, between, at_least or infeasible"
    )


def to_answers(returned: object, count: int, source: str) -> list[Answer]:
    """A batch's answers, which must come in the order of its questions."""
    rows = returned
    if is_array(returned):
        array = unpacked(returned)
        listed = array if isinstance(array, list) else [array]  # squeezed, in a batch of one
        rows = [_only(row) for row in listed]
    if not isinstance(rows, Iterable) or isinstance(rows, _NO_ROWS):
        raise ValueError(
            f"{source} returned {reprlib.repr(returned)}, not a list or an array with an answer "
            f"for each question in order, for a batch of {count}"
        )
    answers = list(rows)
    if len(answers) != count:
        raise ValueError(f"{source} returned {len(answers)} answers for a batch of {count}")
    return [to_answer(answer, source) for answer in answers]


# These can be iterated, but do not give answers in order.
_NO_ROWS = Mapping, Set, str, bytes, bytearray, Answer


def _single(value: object) -> Any:
    """The number in an array of one, as a model's predict returns for one row."""
    if type(value) in (float, int) or not is_array(value):
        return value
    return _only(unpacked(value))


def _only(value: object) -> object:
    while isinstance(value, list) and len(value) == 1:
        value = value[0]
    return value
