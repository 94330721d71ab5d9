"""The names under which the planner and its cache know nodes, keys and functions."""

import dataclasses
import datetime
import decimal
import enum
import fractions
import functools
import hashlib
import pathlib
import re
import reprlib
import types
import uuid
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from ._errors import UsageError
from ._numpy import plain
from ._task import Spelling

_SPELT_BY_REPR = (
    *(bool, complex, bytes, type(None), datetime.date, datetime.time, datetime.timedelta),
    *(decimal.Decimal, fractions.Fraction, pathlib.PurePath, uuid.UUID),
)
_NUMBERED_EDGE = re.compile(r"\(edge (\d+) (\d+)(?: (\d+))?\)")
_NUMBERED_TRIP = re.compile(r"no path leads from (\d+) to (\d+)")


class NoLastingNameError(Exception):
    """A value has no name that would mean the same in another run."""


def lasting_name(value: Any) -> str:
    """A line of text that depends on the value alone, and not on an address or on hashing."""
    if type(value) in (int, str, float):
        return repr(value)
    if isinstance(value, tuple):
        return "(" + ", ".join(map(lasting_name, value)) + ")"
    if isinstance(value, frozenset):
        return "{" + ", ".join(sorted(map(lasting_name, value))) + "}"
    if isinstance(value, enum.Enum):
        return f"{type(value).__qualname__}({value.name or lasting_name(value.value)})"
    if isinstance(value, str):
        return str.__repr__(value)
    if isinstance(value, _SPELT_BY_REPR) and " at 0x" not in repr(value):
        return repr(value)
    if dataclasses.is_dataclass(value) and type(value).__eq__ is not object.__eq__:
        compared = (getattr(value, one.name) for one in dataclasses.fields(value) if one.compare)
        return type(value).__qualname__ + lasting_name(tuple(compared))
    if type(number := plain(value)) in (int, float, bool):
        return repr(number)
    raise NoLastingNameError(reprlib.repr(value))


class Names:
    """Of distinct values: their places in a list or, for a cache, names that last."""

    def __init__(self, values: Sequence[Hashable], lasting: bool) -> None:
        self._values = values
        self.listed: list[str] | None = None
        """None where the places serve."""
        if lasting and not isinstance(values, range):
            self.listed = _lasting_names(values)

    def __getstate__(self) -> dict[str, object]:
        return {"_values": self._values, "listed": self.listed}

    def at(self, place: int) -> str:
        return str(place) if self.listed is None else self.listed[place]

    def value(self, name: str) -> Hashable:
        return self._values[int(name) if self.listed is None else self._places_by_name[name]]

    def name(self, value: Hashable) -> str:
        """One that the planner does not know, if the value is not among them."""
        place = self._places.get(value)
        return f"<{value!r}>" if place is None else self.at(place)

    @functools.cached_property
    def _places(self) -> dict[Hashable, int]:
        return {value: place for place, value in enumerate(self._values)}

    @functools.cached_property
    def _places_by_name(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.listed or ())}


def _lasting_names(values: Sequence[Hashable]) -> list[str]:
    advice = "use strings, numbers, or tuples or frozen dataclasses of those, or leave out cache"
    try:
        names = list(map(lasting_name, values))
    except NoLastingNameError as error:
        raise UsageError(f"a cache could not know {error} again in another run: {advice}") from None
    if len(set(names)) < len(names):
        raise UsageError(f"a cache could not tell some of the nodes or keys apart: {advice}")
    return names


class EdgeSpelling(Spelling):
    """Translates the arguments of an edge."""

    def __init__(self, nodes: Names, keys: Names) -> None:
        super().__init__()
        self.nodes, self.keys = nodes, keys

    def in_pddl(self, name: str) -> str:
        return name

    def all_own(self, names: list[str]) -> list[Any]:
        value = self.nodes.value
        return [value(names[0]), value(names[1]), *map(self.keys.value, names[2:])]

    def as_names(self, args: Sequence[Any]) -> Sequence[object]:
        return [*map(self.nodes.name, args[:2]), *map(self.keys.name, args[2:])]

    def reword(self, message: str) -> str:
        """Puts the nodes in place of their numbers."""
        if self.nodes.listed is not None:
            return message

        def shown(numbers: re.Match[str]) -> list[str]:
            return list(map(repr, self.all_own([name for name in numbers.groups() if name])))

        message = _NUMBERED_EDGE.sub(lambda found: f"(edge {' '.join(shown(found))})", message)
        return _NUMBERED_TRIP.sub(
            lambda found: "no path leads from " + " to ".join(shown(found)), message
        )


def name_of_level(function: Callable[..., object]) -> str:
    """What a cache knows a function by. All lambdas have one name, so their code counts."""
    if isinstance(function, functools.partial):
        bound = *function.args, *sorted(function.keywords.items())
        return name_of_level(function.func) + lasting_name(bound)
    name: str = getattr(function, "__qualname__", type(function).__qualname__)
    if isinstance(function, types.FunctionType) and function.__name__ == "<lambda>":
        spelt = _spell_code(function.__code__) + lasting_name(function.__defaults__)
        name += " " + hashlib.sha256(spelt.encode()).hexdigest()[:16]
    return name


def _spell_code(code: object) -> str:
    if not isinstance(code, types.CodeType):
        return lasting_name(code) if isinstance(code, frozenset) else repr(code)
    constants = tuple(map(_spell_code, code.co_consts))
    return lasting_name((code.co_code, code.co_names, code.co_freevars, constants))
