"""The state that a level's function is shown."""

import math
import operator
import warnings
from collections.abc import Callable, Iterator, Sequence
from types import EllipsisType
from typing import Any, Literal, NoReturn

from ._reads import Reads
from ._stand_in import StandIn
from ._task import WILDCARD, Atom, Task, fits, spell, split

Relation = Literal["<", "<=", "=", ">=", ">"]

_RELATIONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}
_ABSENT = "(not %s)"


class State:
    """The true atoms, static ones too, and the numbers before an action.

    It notes what is read, and the answer is used again wherever those reads come out the same.
    An atom is a tuple such as ("at", van, "depot").
    """

    def __init__(self, task: Task, atoms: list[str], values: dict[str, float], reads: Reads):
        self._task, self._atoms, self._values, self._reads = task, atoms, values, reads
        self._listed: list[Atom] | None = None

    def __contains__(self, atom: Sequence[str | EllipsisType] | str) -> bool:
        """Whether the atom is true. With ... among its arguments, whether any such atom is."""
        name, *args = _words(atom)
        ground, written = self._resolve(name, args, self._task.predicates, "predicate")
        if not self._is_known(ground):
            return False
        if WILDCARD in ground:
            return bool(self._match(ground, written))
        text = spell(ground)
        holds = text in self._task.atoms or text in self._atoms
        self._reads.note(written, "%s" if holds else _ABSENT)
        return holds

    def find(self, predicate: str, *args: str | EllipsisType) -> list[tuple[str, ...]]:
        """For each true atom that fits, the objects that stand where args has ..., sorted.

        So find("load", van, ...) gives [("n2",)].
        """
        ground, written = self._resolve(predicate, args, self._task.predicates, "predicate")
        if not self._is_known(ground):
            return []
        own = self._task.spelling.own
        places = [at for at, term in enumerate(ground) if term == WILDCARD]
        return [tuple(own(atom[at]) for at in places) for atom in self._match(ground, written)]

    def value(self, function: str, *args: str, default: float | None = None) -> float:
        """A number, as in value("fuel", van). One that is undefined gives default, or KeyError."""
        number, written = self._number(function, args)
        if number is not None:
            self._reads.note(written, f"(= %s {number!r})")
            return number
        if default is None:
            raise KeyError(f"{spell((function, *map(_unnoted, args)))} has no value")
        return default

    def compare(self, fluent: Sequence[str] | str, relation: Relation, number: float) -> bool:
        """Test a number, as in compare(("weight", van), "<=", 300). False if it is undefined.

        Unlike with value, the answer then serves every state on the same side of the number.
        """
        if relation not in _RELATIONS or not math.isfinite(number):
            raise ValueError(f"compare needs one of {' '.join(_RELATIONS)} and a finite number")
        name, *args = _words(fluent)
        found, written = self._number(name, args)
        if found is None:
            return False
        holds, test = _RELATIONS[relation](found, float(number)), f"({relation} %s {float(number)})"
        self._reads.note(written, test if holds else _ABSENT % test)
        return holds

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        """Every true atom. That reads the whole state, so the answer serves no other."""
        own = self._task.spelling.own
        return iter([tuple(map(own, atom)) for atom in self._everything()])

    def __len__(self) -> int:
        return len(self._everything())

    def __repr__(self) -> str:
        # Showing the atoms would be reading them.
        return "<plandem.State; list(state) has its atoms>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("what is read from a copy of a State would be missed: copy list(state)")

    def _everything(self) -> list[Atom]:
        if self._listed is None:
            predicates = sorted(self._task.predicates.items())
            patterns = [(name, *[WILDCARD] * arity) for name, arity in predicates]
            self._listed = [atom for pattern in patterns for atom in self._match(pattern, pattern)]
            self._reads.saw_everything = not self._values
            self._reads.rests_on_task = True  # another domain may have more predicates
        return self._listed

    def _match(self, pattern: Atom, written: Atom) -> list[Atom]:
        prefix = "(" + pattern[0]
        changing = (split(text) for text in self._atoms if text.startswith(prefix))
        found = {atom for atom in changing if atom[0] == pattern[0] and fits(pattern, atom)}
        atoms = sorted(found.union(self._task.matching(pattern)))
        for atom in atoms:
            terms = zip(written, atom, strict=True)
            self._reads.note(tuple(name if term == WILDCARD else term for term, name in terms))
        if WILDCARD in pattern or not atoms:
            self._reads.note(written, _ABSENT)
        return atoms

    def _number(self, function: str, args: Sequence[object]) -> tuple[float | None, Atom]:
        if self._task.spelling.in_pddl(function) not in self._task.functions:
            self._reads.rests_on_task = True  # in case the function catches this
            raise ValueError(f"the domain has no function {function}, or only the metric reads it")
        ground, written = self._resolve(function, args, self._task.functions, "function")
        if WILDCARD in ground:
            raise ValueError(f"a value of {function} needs an object for every argument")
        text = spell(ground)
        number = self._values.get(text, self._task.values.get(text))
        if number is None and self._task.objects.issuperset(ground[1:]):
            self._reads.note(written, "(:undefined %s)")
        elif number is None:  # a later task may have that object
            self._reads.rests_on_task = True
        return number, written

    def _resolve(
        self, name: str, args: Sequence[object], arities: dict[str, int], kind: str
    ) -> tuple[Atom, Atom]:
        """The atom with its objects, and as a literal would have it, with variables."""
        in_pddl = self._task.spelling.in_pddl
        ground = [in_pddl(name)]
        arity = arities.get(ground[0])
        if arity is None:
            warnings.warn(f"the domain has no {kind} {name}", stacklevel=3)
        elif arity != len(args):
            raise ValueError(f"the {kind} {name} has {arity} argument(s), not {len(args)}")
        written = ground.copy()
        for arg in args:
            if type(arg) is StandIn and arg._reads is self._reads:
                ground.append(self._reads.bound[arg._variable])
                written.append(arg._variable)
            else:
                ground.append(WILDCARD if arg is ... else in_pddl(_text(arg)))
                written.append(ground[-1])
                if ground[-1].startswith("?"):
                    raise ValueError(
                        f"{ground[-1]} is a variable, but state needs objects: pass the function's "
                        "own argument, or ... for any object"
                    )
        return tuple(ground), tuple(written)

    def _is_known(self, atom: Atom) -> bool:
        """An atom with a name that the task lacks is false, and no literal can say so."""
        if atom[0] not in self._task.predicates:
            self._reads.rests_on_task = True
            return False
        objects = self._task.objects
        if all(name in objects or name == WILDCARD for name in atom[1:]):
            return True
        if self._task.cached:  # a later task may have that object
            wider = (atom[0], *(name if name in objects else WILDCARD for name in atom[1:]))
            self._match(wider, wider)
        return False


def _text(name: object) -> str:
    # str gives a string enum's "Van.TRUCK", not its value.
    return str.__str__(name) if issubclass(type(name), str) else str(name)


def _unnoted(name: object) -> str:
    """For our own messages, which are no use of the name by the function."""
    return name._name if type(name) is StandIn else _text(name)


def _words(atom: Sequence[str | EllipsisType] | str) -> Sequence[Any]:
    return atom.strip().strip("()").split() if isinstance(atom, str) else atom
