"""Answers as the members of the protocol's replies."""

import json
import math
import reprlib
from collections.abc import Iterable
from typing import NamedTuple

from ._answer import Also, Answer, extras_of, to_answer
from ._result import Json
from ._stand_in import name_in
from ._task import Task, split


class Shape(NamedTuple):
    """What a volunteered answer must know of its action's ladder."""

    arity: int
    reads_state: tuple[bool, ...]
    """By level."""


def spell_answer(answer: Answer, is_last: bool) -> str:
    """A JSON object without its braces, "given" and "also"."""
    if answer.lower == math.inf:
        return '"infeasible":true'
    text = f'"lower":{answer.lower!r}'
    if answer.upper != math.inf:
        text += f',"upper":{answer.upper!r}'
    if answer.final or is_last:
        text += ',"final":true'
    extras = extras_of(answer)
    if extras.unknown:
        text += ',"unknown":true'
    if extras.guess is not None:
        text += f',"guess":{extras.guess!r}'
    if extras.data is not None:
        text += f',"data":{extras.data}'
    return text


class Volunteer:
    """Spells the answers that came with the one to a request."""

    def __init__(
        self,
        source: str,
        request: Json,
        task: Task,
        shapes: dict[str, Shape],
        ignored: Iterable[int],
    ) -> None:
        self._source, self._request, self._task, self._shapes = source, request, task, shapes
        self._ignored = list(ignored)

    def subject(self, entry: Also) -> Json:
        """The entry's "action" and "args". This may use an ignored name, so it comes before given."""
        in_pddl, asked = self._task.spelling.in_pddl, self._request
        action = asked["action"] if entry.action is None else in_pddl(entry.action)
        if action not in self._shapes:
            raise self._fault(f"is about {entry.action}, which has no levels in this estimator")
        args = asked["args"]
        if entry.args is not None:
            given = entry.args if isinstance(entry.args, tuple | list) else [entry.args]
            is_own = action == asked["action"]
            names = [name_in(arg, at if is_own else None) for at, arg in enumerate(given)]
            if not all(isinstance(name, str) for name in names):
                raise self._fault(
                    f"has the arguments {reprlib.repr(entry.args)}, which are not all names"
                )
            args = [in_pddl(str(name)) for name in names]
        if len(args) != self._shapes[action].arity:
            raise self._fault(
                f"has {len(args)} arguments, but {action} takes {self._shapes[action].arity}"
            )
        return {"action": action, "args": args}

    def spell(self, entry: Also, subject: Json, reads: list[str] | None) -> str:
        """reads is the call's own given, or None if it has none."""
        answer = to_answer(entry.answer, f"the also of {self._source}")
        if extras_of(answer).also:
            raise self._fault("has an also of its own")
        ladder = self._shapes[subject["action"]].reads_state
        own = min(self._request["level"], len(self._shapes[self._request["action"]].reads_state))
        level = min(own, len(ladder)) if entry.level is None else entry.level
        if level not in range(1, len(ladder) + 1):
            raise self._fault(f"is for level {level!r}, but the last is {len(ladder)}")
        members = dict(subject)
        if level != own or subject["action"] != self._request["action"]:
            members["level"] = int(level)
        if entry.given is not None:
            members["given"] = [entry.given] if isinstance(entry.given, str) else list(entry.given)
        else:
            members["given"] = self._inherited(subject, reads) if ladder[level - 1] else []
        return f"{json.dumps(members)[:-1]},{spell_answer(answer, level == len(ladder))}}}"

    def _inherited(self, subject: Json, reads: list[str] | None) -> list[str]:
        if reads is None:
            raise self._fault("needs given=, since the call read too much of the state to list")
        asked = self._request
        is_alike = subject["action"] == asked["action"] and all(
            subject["args"][at] == asked["args"][at] for at in self._ignored
        )
        if not is_alike and any(word.startswith("?") for text in reads for word in split(text)):
            raise self._fault(
                "needs given=, since what the call read is about an ignored parameter"
            )
        return reads

    def _fault(self, what: str) -> ValueError:
        return ValueError(f"an answer in the also of {self._source} {what}")
