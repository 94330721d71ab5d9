"""What a function gets in an ignored parameter.

Native code, such as str.join or re, reads a str's characters unseen, even those of a subclass.
So this is no str. It acts like one, and notes each use of the name.
"""

from collections.abc import Callable
from typing import Any

from ._reads import Reads


class StandIn:
    """Stands in for the name of an object."""

    __slots__ = "_name", "_position", "_reads", "_variable"

    def __init__(self, name: str, variable: str, position: int, reads: Reads) -> None:
        self._position = position
        self._name, self._variable, self._reads = name, variable, reads

    def __str__(self) -> str:
        self._reads.named.add(self._variable)
        return self._name

    def __eq__(self, other: object) -> bool:
        if type(other) is str:
            self._reads.compared[self._variable].add(other)
            return self._name == other
        if type(other) is StandIn and other._reads is self._reads:
            # No text to note: "given" always tells which parameters are equal.
            self._reads.compared.setdefault(self._variable, set())
            self._reads.compared.setdefault(other._variable, set())
            return self._name == other._name
        return str(self) == _revealed(other)

    def __bool__(self) -> bool:
        return True

    def __hash__(self) -> int:
        return hash(str(self))

    def __radd__(self, other: str) -> str:
        return other + str(self)

    def __int__(self) -> int:
        return int(str(self))

    def __float__(self) -> float:
        return float(str(self))

    def __copy__(self) -> "StandIn":
        return self

    def __deepcopy__(self, memo: object) -> "StandIn":
        return self

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)

    # Code that asks what this is, as isinstance, NumPy and sqlite3 do, may go on to treat it
    # otherwise than a str, without any error.
    @property  # type: ignore[misc]
    def __class__(self) -> type[str]:  # type: ignore[override]
        self._reads.needs_str = True
        return str

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_") or not hasattr(str, attribute):
            self._reads.needs_str = True
            return getattr(str(self), attribute)
        return _forwarding(attribute).__get__(self)


def name_in(value: object, position: int | None) -> object:
    """The name that a value gives an argument. A StandIn that keeps its place uses no name."""
    if type(value) is StandIn and value._position == position:
        return value._name
    return _revealed(value)


def _revealed(value: object) -> object:
    return str(value) if type(value) is StandIn else value


def _forwarding(method: str) -> Callable[..., Any]:
    def forward(self: StandIn, /, *args: object, **keywords: object) -> Any:
        return getattr(str(self), method)(*map(_revealed, args), **keywords)

    return forward


# Python looks operators up in the class, where __getattr__ does not reach.
for _operator in "repr format len iter getitem contains add mul rmul mod lt le gt ge".split():
    setattr(StandIn, f"__{_operator}__", _forwarding(f"__{_operator}__"))
