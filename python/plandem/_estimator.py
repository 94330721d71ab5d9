"""An estimator as ladders of Python functions."""

import functools
import inspect
import math
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeVar

from ._numpy import plain

Function = TypeVar("Function", bound=Callable[..., object])
Kind = Literal["action", "function"]


class Subject(NamedTuple):
    """What a ladder is about. An action and a PDDL function may have one name."""

    kind: Kind
    name: str


@dataclass(frozen=True, eq=False)
class Level:
    """One function in a ladder."""

    function: Callable[..., Any]
    name: str
    reads_state: bool
    is_async: bool
    latency: float | None
    price: float
    batch: int | None


class Estimator:
    """Bounds on PDDL functions or action costs: for each, a ladder of levels, cheapest first.

    name and version identify the answers in a cache. ignores lists, by action or function, the
    parameters such as "?v" that the levels use only to look things up in the state. floor promises
    that the PDDL's own cost or value is a lower bound too. nested promises that each answer lies
    inside those before it, so that levels may be skipped.
    """

    def __init__(
        self,
        name: str,
        version: str = "",
        *,
        ignores: Mapping[str, Iterable[str]] | None = None,
        floor: bool = False,
        nested: bool = False,
    ) -> None:
        self.name, self.version = name, plain(version)
        self.floor, self.nested = plain(floor), plain(nested)
        self.ignores = {
            action: [parameters] if isinstance(parameters, str) else list(parameters)
            for action, parameters in (ignores or {}).items()
        }
        self._ladders: dict[Subject, list[Level]] = {}

    def level(
        self,
        action: str,
        *,
        latency: float | None = None,
        price: float = 0,
        batch: int | None = None,
    ) -> Callable[[Function], Function]:
        """Add the decorated function, which may be async, as the action's next level.

        It gets the action's arguments, and the state before the action if it has a parameter
        named state. latency and price are the seconds and the money that a call takes. With
        batch, each parameter is a list of up to so many values, and it returns a list of answers.
        """
        if not isinstance(action, str):
            raise TypeError('level needs the name of an action, as in @estimator.level("drive")')
        return self._decorator(Subject("action", action), latency, price, batch)

    def function(
        self,
        name: str,
        *,
        latency: float | None = None,
        price: float = 0,
        batch: int | None = None,
    ) -> Callable[[Function], Function]:
        """Add the decorated function as the next level of a PDDL function that no action changes.

        It gets that function's arguments, and the state before the step that reads the value if it
        has a parameter named state. All else is as in level.
        """
        if not isinstance(name, str):
            raise TypeError(
                'function needs the name of a PDDL function, as in @estimator.function("travel")'
            )
        return self._decorator(Subject("function", name), latency, price, batch)

    def _decorator(
        self, subject: Subject, latency: float | None, price: float, batch: int | None
    ) -> Callable[[Function], Function]:
        latency, price, batch = plain(latency), plain(price), plain(batch)
        if batch is not None and (not isinstance(batch, int) or batch < 1):
            raise ValueError(f"batch needs a whole number of at least 1, not {batch!r}")
        for keyword, amount in ("latency", latency or 0), ("price", price):
            if not isinstance(amount, int | float) or not 0 <= amount < math.inf:
                raise ValueError(f"{keyword} needs a number of at least 0, not {amount!r}")

        def add(function: Function) -> Function:
            name = _name_of(function)
            reads_state = "state" in signature_of(function).parameters
            level = Level(function, name, reads_state, _is_async(function), latency, price, batch)
            self._ladders.setdefault(subject, []).append(level)
            return function

        return add


def signature_of(function: Callable[..., object]) -> inspect.Signature:
    """Without annotations, whose names may exist only for a type checker."""
    if sys.version_info >= (3, 14):
        import annotationlib

        signature = inspect.signature(function, annotation_format=annotationlib.Format.STRING)
    else:
        signature = inspect.signature(function)
    parameters = [one.replace(annotation=one.empty) for one in signature.parameters.values()]
    return signature.replace(parameters=parameters, return_annotation=signature.empty)


def _name_of(function: Callable[..., object]) -> str:
    if isinstance(function, functools.partial):
        return _name_of(function.func)
    return getattr(function, "__name__", type(function).__name__)


def _is_async(function: Callable[..., object]) -> bool:
    return any(map(inspect.iscoroutinefunction, (function, type(function).__call__)))
