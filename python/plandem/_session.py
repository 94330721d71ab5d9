"""Planning again while a plan is carried out."""

from __future__ import annotations

import math
import numbers
import re
import weakref
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from decimal import Decimal
from types import EllipsisType
from typing import TYPE_CHECKING, TypeVar

from ._dialogue import Dialogue
from ._errors import UsageError
from ._estimator import Estimator
from ._numpy import plain
from ._options import File, Options
from ._request import Request
from ._result import Progress, Result, Step

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

Formula = str | Sequence[object]
"""PDDL text, or its words, as in ("at", "van", "a") and ("not", ("closed", "b"))."""

Key = TypeVar("Key", bound=Formula)

_WORD = re.compile(r'[^\s();"]+')


class Session:
    """Plans again and again, and keeps its answers, its last plan and its proof.

    It takes what solve takes, and holds one planner process until close. A change that makes no
    sense raises UsageError, and leaves the session as it was.
    """

    def __init__(
        self,
        domain: File,
        problem: File,
        *,
        estimator: Estimator | str | None = None,
        executor: Executor | None = None,
        **options: Unpack[Options],
    ) -> None:
        self._dialogue = Dialogue(Request(domain, problem, estimator, executor, options, "session"))
        self._close = weakref.finalize(self, self._dialogue.close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """End the planner and its estimator, and save the cache."""
        self._close()

    def solve(
        self,
        *,
        on_plan: Callable[[Result], object] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
        **options: Unpack[Options],
    ) -> Result:
        """The best plan from the present state. The options override the session's for this call.

        Costs and times count from that state, and calls from now. Ctrl-C returns the best plan so
        far, and the session goes on.
        """
        return self._dialogue.solve(options, on_plan, on_progress)

    def advance(self, *steps: Step | Formula | Iterable[Step | Formula]) -> None:
        """Take steps that were carried out, in their order. They need not be the plan's."""
        texts = [_spell(step) for given in steps for step in _several(given)]
        self._dialogue.ask({"do": "advance", "steps": texts})

    def update(
        self,
        *,
        add: Formula | Iterable[Formula] = (),
        remove: Formula | Iterable[Formula] = (),
        values: Mapping[Key, float] | None = None,
        goals: Formula | Iterable[Formula] | None = None,
        elapsed: float = 0,
    ) -> None:
        """Make atoms true and false, set numbers, and replace the goal.

        In a task with time, elapsed is time that has passed with no step under way.
        """
        if not isinstance(values, Mapping | None):
            raise UsageError(f'values needs a dict such as {{("fuel", "van"): 5}}, not {values!r}')
        numbers_by_name: dict[str, float] = {}
        for key, value in (values or {}).items():
            name = _spell(key)
            number = _number(name, value)
            if numbers_by_name.setdefault(name, number) != number:
                raise UsageError(f"values has two different numbers for {name}")
        self._dialogue.ask(
            {
                "do": "update",
                "add": [_spell(atom) for atom in _several(add)],
                "remove": [_spell(atom) for atom in _several(remove)],
                "values": numbers_by_name,
                "goals": None if goals is None else [_spell(goal) for goal in _several(goals)],
                "elapsed": _number("elapsed", elapsed),
            }
        )

    def forget(self, name: Step | Formula, *args: str | EllipsisType) -> int:
        """Withdraw the answers about an action or a function, and say how many they were.

        ... stands for any object, as in forget("travel", "a", ...), and a name alone for all.
        """
        pattern = _spell((name, *args) if args else name)
        told = self._dialogue.ask({"do": "forget", "patterns": [pattern]})
        return int(told.json["withdrawn"])

    def problem(self) -> str:
        """The present state and goal, as the PDDL of a problem for the same domain."""
        return str(self._dialogue.ask({"do": "problem"}).json["problem"])


def _several(given: object) -> list[object]:
    """A tuple that starts with a bare word is one formula."""
    if isinstance(given, str | Step) or not isinstance(given, Iterable):
        return [given]
    if isinstance(given, tuple) and given and _is_word(given[0]):
        return [given]
    return list(given)


def _is_word(item: object) -> bool:
    return isinstance(item, str) and _WORD.fullmatch(item) is not None


def _spell(formula: object) -> str:
    if isinstance(formula, Step):
        return formula.action
    if isinstance(formula, str):
        return str.__str__(formula)
    if not isinstance(formula, tuple | list):
        raise UsageError(f'expected a text or a tuple such as ("at", "van", "a"), not {formula!r}')
    return "(" + " ".join(map(_spell_part, formula)) + ")"


def _spell_part(part: object) -> str:
    part = plain(part)
    if part is ...:
        return "*"
    if isinstance(part, tuple | list):
        return _spell(part)
    word = str.__str__(part) if isinstance(part, str) else str(part)
    if part is None or not _is_word(word):
        raise UsageError(f"{part!r} is not a name")
    return word


def _number(name: str, value: object) -> float:
    number = plain(value)
    if isinstance(number, numbers.Real | Decimal) and not isinstance(number, bool):
        try:
            if math.isfinite(number):
                return float(number)
        except OverflowError:
            pass
    raise UsageError(f"cannot set {name}: {value!r} is not a finite number")
