"""What the planner tells of a task: its names, and the facts that never change."""

import functools
import pickle
import zlib
from collections.abc import Callable, Mapping, Sequence

from ._result import Json

WILDCARD = "*"

Atom = tuple[str, ...]


def spell(atom: Atom) -> str:
    return "(" + " ".join(atom) + ")"


def split(text: str) -> Atom:
    return tuple(text[1:-1].split(" "))


def fits(pattern: Atom, atom: Atom) -> bool:
    return all(want in (WILDCARD, have) for want, have in zip(pattern, atom, strict=True))


class Spelling:
    """Translates between the user's names and the PDDL's, which are in lower case."""

    def __init__(self, in_pddl: Mapping[str, str] | None = None) -> None:
        self._in_pddl = dict(in_pddl or {})
        self._own = {pddl: own for own, pddl in self._in_pddl.items()}

    def in_pddl(self, name: str) -> str:
        return self._in_pddl.get(name) or name.lower()

    def own(self, name: str) -> str:
        return self._own.get(name, name)

    def all_own(self, names: list[str]) -> list[str]:
        return [self._own.get(name, name) for name in names] if self._own else names

    def as_names(self, args: Sequence[object]) -> Sequence[object]:
        """Arguments that a user has given, which are names already unless they are nodes."""
        return args


class Task:
    """cached tells that answers outlive the run, so that they may meet other tasks."""

    def __init__(self, told: Json, spelling: Spelling, cached: bool) -> None:
        self.spelling, self.cached = spelling, cached
        self.objects = frozenset[str](told["objects"])
        self.predicates: dict[str, int] = told["predicates"]
        self.functions: dict[str, int] = told["functions"]
        self.values: dict[str, float] = told["values"]
        self.atoms = frozenset[str](told["atoms"])
        self._told = told
        self._by_predicate: dict[str, list[Atom]] = {}
        for atom in map(split, self.atoms):
            self._by_predicate.setdefault(atom[0], []).append(atom)
        self._matches: dict[Atom, list[Atom]] = {}

    def is_static(self, name: str) -> bool:
        """Whether this predicate or function has static facts, and so no others."""
        return name in self._static_names

    @functools.cached_property
    def _static_names(self) -> frozenset[str]:
        # A predicate and a function may share a name, and only one of them be static.
        names = {*self._by_predicate, *(split(text)[0] for text in self.values)}
        return frozenset(names - (self.predicates.keys() & self.functions.keys()))

    def matching(self, pattern: Atom) -> list[Atom]:
        """The static atoms that fit."""
        if pattern not in self._matches:
            candidates = self._by_predicate.get(pattern[0], ())
            self._matches[pattern] = [atom for atom in candidates if fits(pattern, atom)]
        return self._matches[pattern]

    @functools.cached_property
    def _packed(self) -> bytes:
        return zlib.compress(pickle.dumps((self._told, self.spelling, self.cached)))

    def __reduce__(self) -> tuple[Callable[[bytes], "Task"], tuple[bytes]]:
        """A task goes to an executor with every call, so each side does its work once."""
        return _unpack, (self._packed,)


@functools.lru_cache(maxsize=4)
def _unpack(packed: bytes) -> Task:
    return Task(*pickle.loads(zlib.decompress(packed)))
