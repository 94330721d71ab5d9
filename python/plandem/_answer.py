"""What a level's function returns."""

import json
import math
import reprlib
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple, SupportsFloat

from ._numpy import is_array, unpacked

MOST_DATA = 1 << 20
"""The protocol's limit, in bytes."""

_NO_BOUND = 1e18
"""From here up, a number is a program's way of writing infinity, as in the protocol."""


class Answer(NamedTuple):
    """Bounds on a cost or a value. Make one with exactly, between, at_least, or their like."""

    lower: float
    upper: float
    final: bool


@dataclass(frozen=True)
class Also:
    """An answer that was not asked for. What is left out is as in the call that returns it.

    given lists, as PDDL literals, the states in which it holds. Without it, those are the states
    in which the call would read the same.
    """

    answer: Answer | SupportsFloat
    _: KW_ONLY
    args: Sequence[str] | None = None
    action: str | None = None
    function: str | None = None
    level: int | None = None
    given: Sequence[str] | None = None


class _Keyed(Also):
    """An entry of a dict, whose arguments have been hashed."""


# A Mapping is invariant in its keys, so tuple[str, ...] would refuse a dict of pairs.
Others = Mapping[Any, Answer | SupportsFloat] | Iterable[Also]


class Extras(NamedTuple):
    unknown: bool = False
    guess: float | None = None
    data: str | None = None
    """As JSON."""
    also: tuple[Also, ...] = ()


class _Extended(Answer):
    """Keeps Answer the tuple of three that programs may unpack."""

    extras: Extras


_NO_EXTRAS = Extras()


def extras_of(answer: Answer) -> Extras:
    return answer.extras if isinstance(answer, _Extended) else _NO_EXTRAS


def also_keys(answer: Answer) -> list[object]:
    """All that stood in the keys of an also that was a dict."""
    keys = (entry.args for entry in extras_of(answer).also if isinstance(entry, _Keyed))
    return [arg for key in keys if isinstance(key, tuple) for arg in key]


def between(
    lower: SupportsFloat,
    upper: SupportsFloat,
    *,
    final: bool = False,
    data: object = None,
    also: Others | None = None,
) -> Answer:
    """The cost lies within these bounds. With final, no later level is asked.

    data, such as a trajectory, comes back with the step. also has answers that were not asked
    for: a dict from other arguments to their answers, or a list of Also.
    """
    low, high = float(_single(lower)), float(_single(upper))
    if low == math.inf:
        raise ValueError("a cost or a value cannot be infinite: return plandem.infeasible()")
    if not (low >= 0 and high >= 0):
        bad = high if low >= 0 else low
        raise ValueError(f"a bound on a cost or a value must be a number of at least 0, not {bad}")
    answer = Answer(low, high, final)
    if data is None and also is None:
        return answer
    return _extend(answer, Extras(data=_as_json(data), also=_listed(also)))


def exactly(cost: SupportsFloat, *, data: object = None, also: Others | None = None) -> Answer:
    """The cost is known. Returning a bare number says the same."""
    return between(cost, cost, data=data, also=also)


def at_least(
    lower: SupportsFloat, *, final: bool = False, data: object = None, also: Others | None = None
) -> Answer:
    """The cost is no less than this. With final, no later level is asked."""
    return between(lower, math.inf, final=final, data=data, also=also)


def at_most(
    upper: SupportsFloat, *, final: bool = False, data: object = None, also: Others | None = None
) -> Answer:
    """A way at this cost was found. Solve with minimize="upper" for the best such plan.

    Infinity, which samplers return when they find no way, is the same as unknown().
    """
    if float(_single(upper)) >= _NO_BOUND:
        return _extend(at_least(0, final=final), Extras(unknown=True, also=_listed(also)))
    return between(0, upper, final=final, data=data, also=also)


def guess(
    cost: SupportsFloat,
    *,
    lower: SupportsFloat = 0,
    upper: SupportsFloat = math.inf,
    final: bool = False,
    data: object = None,
    also: Others | None = None,
) -> Answer:
    """A best guess, which is no bound. It steers the search, and no proof rests on it."""
    number = float(_single(cost))
    if not 0 <= number < math.inf:
        raise ValueError(f"a guess must be a finite number of at least 0, not {number}")
    extras = Extras(guess=number, data=_as_json(data), also=_listed(also))
    return _extend(between(lower, upper, final=final), extras)


def unknown(lower: SupportsFloat = 0, *, also: Others | None = None) -> Answer:
    """The function could not tell, as when a sampler times out. It may be called again."""
    return _extend(at_least(lower), Extras(unknown=True, also=_listed(also)))


def infeasible(*, also: Others | None = None) -> Answer:
    """The action cannot be carried out. A function has no value, so no step can read it."""
    answer = Answer(math.inf, math.inf, True)
    return answer if also is None else _extend(answer, Extras(also=_listed(also)))


def _extend(answer: Answer, extras: Extras) -> Answer:
    extended = _Extended(*answer)
    extended.extras = extras
    return extended


def _as_json(data: object) -> str | None:
    if data is None:
        return None
    try:
        text = json.dumps(
            data, default=_jsonable, allow_nan=False, ensure_ascii=False, separators=(",", ":")
        )
        size = len(text.encode())
    except (TypeError, ValueError) as error:
        raise ValueError(f"data cannot be written as JSON: {error}") from None
    if size > MOST_DATA:
        raise ValueError(
            f"data has {size} bytes as JSON, above the limit of 1 MiB: put it in a file, and "
            "return the name"
        )
    return text


def _jsonable(value: object) -> object:
    if isinstance(value, str):  # the stand-in for an ignored name
        return str(value)
    if is_array(value):
        return unpacked(value)
    raise TypeError(f"it has a {type(value).__name__}")


def _listed(also: Others | None) -> tuple[Also, ...]:
    if isinstance(also, Mapping):
        return tuple(_Keyed(answer, args=args) for args, answer in also.items())
    entries = tuple(also) if isinstance(also, Iterable) else () if also is None else (also,)
    for entry in entries:
        if not isinstance(entry, Also):
            raise TypeError(
                "also needs a dict such as {(b, a): plandem.exactly(3)} or a list of plandem.Also, "
                f"not {reprlib.repr(entry)}"
            )
    return entries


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
        "plandem.exactly, between, at_least or infeasible, or of at_most, guess or unknown"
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
