"""Turns what one call has read into the protocol's "given".

The literals must make the function take the same path again, in another state and for another
object in an ignored parameter. So a name becomes that parameter's variable only where it came
from the parameter itself. If the same object turns up in any other way, nobody can tell which
role the function gave it, and the answer is kept to that object. Every other name that was met
is barred from the parameter, since the function may have told the two apart.
"""

import itertools
from collections.abc import Iterable

from ._task import WILDCARD, Atom, spell

MOST_LITERALS = 10_000


class Reads:
    """The record of one call. bound has the object of each ignored parameter."""

    def __init__(self) -> None:
        self.bound: dict[str, str] = {}
        self._literals: dict[str, None] = {}
        self._constants: set[str] = set()
        self._variables: set[str] = set()
        self.obstacle = ""
        """Why the reads cannot be written as literals, if they cannot."""

    def note(self, atom: Atom, form: str = "%s") -> None:
        """Record an atom or a fluent, as the literal of this form."""
        self._literals[form % spell(atom)] = None
        if self.bound:
            self.meet(atom[1:])

    def meet(self, terms: Iterable[str]) -> None:
        for term in terms:
            if term != WILDCARD:
                (self._variables if term in self.bound else self._constants).add(term)

    def given(self) -> list[str] | None:
        """The literals, or None for an answer that holds in this state alone."""
        literals = [*self._literals, *self._identities()] if self.bound else [*self._literals]
        obstacle = self.obstacle
        if len(literals) > MOST_LITERALS:
            obstacle = f"it read more than {MOST_LITERALS} facts"
        if not obstacle:
            return literals
        # Even without "given", actions that differ only in what is ignored share the answer.
        if self._variables:
            raise ValueError(
                f"this answer cannot be shared between the objects of {min(self._variables)}, "
                f"because {obstacle}: take that parameter out of ignores"
            )
        return None

    def _identities(self) -> Iterable[str]:
        for variable, own in self.bound.items():
            if own in self._constants:
                yield f"(= {variable} {own})"
            else:
                yield from (f"(not (= {variable} {name}))" for name in sorted(self._constants))
        for one, other in itertools.combinations(self.bound, 2):
            same = f"(= {one} {other})"
            yield same if self.bound[one] == self.bound[other] else f"(not {same})"


class Argument(str):
    """The object in an ignored parameter. It is known by identity, and notes comparisons."""

    variable: str
    reads: Reads
    compared: set[str]

    def __new__(cls, name: str, variable: str, reads: Reads) -> "Argument":
        self = super().__new__(cls, name)
        self.variable, self.reads, self.compared = variable, reads, set()
        return self

    def __eq__(self, other: object) -> bool:
        if type(other) is str:
            self.compared.add(other)
        return str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str.__str__(self),)
