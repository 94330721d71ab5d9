"""Turns what one call has read into the protocol's "given".

The literals must make the function take the same path again: in another state, for another
object in an ignored parameter and, with a cache, in another task. So a name becomes that
parameter's variable only where it came from the parameter itself. If the function used the
object's name, or the same object turned up in any other way, the answer is kept to that object.
Every other name that was met is barred from the parameter, since the function may have told the
two apart. What cannot be listed narrows the answer, and never widens it.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterable

from ._task import WILDCARD, Atom, Task, spell

MOST_LITERALS = 10_000
"""The protocol's limit."""


class Reads:
    """The record of one call. bound has the object of each ignored parameter."""

    def __init__(self, task: Task, bound: dict[str, str]) -> None:
        self._task, self.bound = task, bound
        self._literals: dict[str, str] = {}  # each with its predicate or function
        self._constants: set[str] = set()
        self.named: set[str] = set()
        """The variables whose objects' names the function used."""
        self.compared: defaultdict[str, set[str]] = defaultdict(set)
        """The texts with which it compared each variable."""
        self.needs_str = False
        """Whether a StandIn may have acted otherwise than a str."""
        self.rests_on_task = False
        """Whether it read something that no literal says, and that only another task changes."""
        self.saw_everything = False

    def note(self, atom: Atom, form: str = "%s") -> None:
        """Record an atom or a fluent, as the literal of this form."""
        self._literals[form % spell(atom)] = atom[0]
        if self.bound:
            self._constants.update(t for t in atom[1:] if t != WILDCARD and t not in self.bound)

    def is_empty(self) -> bool:
        return not (self._literals or self.rests_on_task)

    def given(self) -> list[str] | None:
        """The literals, or None if there are too many, or no fewer than the state has atoms."""
        cached = self._task.cached
        if self.saw_everything and not (self.bound or cached):
            return None
        literals = [*self._literals, *self._identities()] if self.bound else [*self._literals]
        if self.rests_on_task and cached:
            literals.append("(:same-task)")
        if len(literals) <= MOST_LITERALS:
            return literals
        # For the same objects in the same task, the static facts go without saying.
        literals = [text for text, name in self._literals.items() if not self._task.is_static(name)]
        literals += [f"(= {variable} {own})" for variable, own in self.bound.items()]
        if cached:
            literals.append("(:same-task)")
        return literals if len(literals) <= MOST_LITERALS else None

    def _identities(self) -> Iterable[str]:
        task, met, kept = self._task, set(self._constants), set(self.named)
        for variable, texts in self.compared.items():
            names = set(map(task.spelling.in_pddl, texts))
            met |= names & task.objects
            if task.cached and not names <= task.objects:  # a later task may have that object
                kept.add(variable)
        for variable, own in self.bound.items():
            if own in met or variable in kept:
                yield f"(= {variable} {own})"
            else:
                yield from (f"(not (= {variable} {name}))" for name in sorted(met))
        for one, other in itertools.combinations(self.bound, 2):
            same = f"(= {one} {other})"
            yield same if self.bound[one] == self.bound[other] else f"(not {same})"
