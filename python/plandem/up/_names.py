"""PDDL names that stay as near to the user's own as PDDL allows, since tables match them."""

import re
import unicodedata

from unified_planning.model import Problem

from .._task import Spelling

_RESERVED = frozenset(
    """and or not imply exists forall when either object number define domain problem
    assign increase decrease scale-up scale-down total-cost total-time preference
    is-violated minimize maximize ?duration""".split()
)


class Names:
    """merged lists the user's names that needed a number to stay apart from another."""

    def __init__(self, problem: Problem) -> None:
        self._taken = set(_RESERVED)
        self._given: dict[str, str] = {}
        self.merged: list[str] = []
        seen = [(item.name, _plain(item.name)) for item in problem.all_objects]
        seen += [(item.name, _word(item.name)) for item in problem.actions]
        for action in problem.actions:
            seen += [("?" + one.name, "?" + _word(one.name)) for one in action.parameters]
        self._add(seen)
        self.merged = [
            own for own, plain in seen if self._given[own].rstrip("_") != plain.rstrip("_")
        ]
        self._add([(fluent.name, _word(fluent.name)) for fluent in problem.fluents])
        for fluent in problem.fluents:
            self._add([("?" + one.name, "?" + _word(one.name)) for one in fluent.signature])
        self.spelling = Spelling(self._given)

    def __getitem__(self, own: str) -> str:
        return self._given[own]

    def __contains__(self, own: str) -> bool:
        return own in self._given

    def fresh(self, wish: str, prefix: str = "") -> str:
        """A name for a type or a variable, which no estimator sees."""
        return self._claim(prefix + _word(wish))

    def _add(self, names: list[tuple[str, str]]) -> None:
        # Names that need no change choose first.
        for own, plain in sorted(names, key=lambda pair: pair[0] != pair[1]):
            if own not in self._given:
                self._given[own] = self._claim(plain)

    def _claim(self, plain: str) -> str:
        name, number = plain + "_" * (plain in _RESERVED), 1
        while name in self._taken:
            number += 1
            name = f"{plain}_{number}"
        self._taken.add(name)
        return name


def _plain(name: str) -> str:
    """For objects, which may be numbers or have punctuation, as places do."""
    lower = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).lower())
    return re.sub(r"[^\w.'&+@/-]|^[-+/.]|-$|(?<=/)/|(?<=\.)\.", "_", lower) or "_"


def _word(name: str) -> str:
    word = re.sub(r"[^\w-]", "_", _plain(name))
    return "_" + word if word[0].isdigit() else word
