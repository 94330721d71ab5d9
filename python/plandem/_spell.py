"""Answers as the members of the protocol's replies."""

import json
import math
import reprlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ._answer import Also, Answer, extras_of, to_answer
from ._estimator import Subject
from ._result import Json
from ._stand_in import name_in
from ._task import Task, split

_A = {"action": "an action", "function": "a function"}


class Shape(NamedTuple):
    """What a volunteered answer must know of its ladder."""

    arity: int
    reads_state: tuple[bool, ...]
    """By level."""


def subject_of(request: Json) -> Subject:
    if "function" in request:
        return Subject("function", request["function"])
    return Subject("action", request["action"])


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
        shapes: dict[Subject, Shape],
        ignored: Iterable[int],
    ) -> None:
        self._source, self._request, self._task, self._shapes = source, request, task, shapes
        self._ignored, self._asked = list(ignored), subject_of(request)

    def question(self, entry: Also) -> Json:
        """The entry's subject and "args". This may use an ignored name, so it comes before given."""
        in_pddl, subject = self._task.spelling.in_pddl, self._subject(entry)
        args = self._request["args"]
        if entry.args is not None:
            given: Sequence[object]
            given = entry.args if isinstance(entry.args, tuple | list) else [entry.args]
            given = self._task.spelling.as_names(given)
            is_own = subject == self._asked
            names = [name_in(arg, at if is_own else None) for at, arg in enumerate(given)]
            if not all(isinstance(name, str) for name in names):
                raise self._fault(
                    f"has the arguments {reprlib.repr(entry.args)}, which are not all names"
                )
            args = [in_pddl(str(name)) for name in names]
        arity = self._shapes[subject].arity
        if len(args) != arity:
            raise self._fault(f"has {len(args)} arguments, but {subject.name} takes {arity}")
        return {subject.kind: subject.name, "args": args}

    def _subject(self, entry: Also) -> Subject:
        if entry.action is not None and entry.function is not None:
            raise self._fault("names both an action and a function")
        if entry.function is not None:
            named = Subject("function", entry.function)
        elif entry.action is not None:
            named = Subject("action", entry.action)
        else:
            return self._asked
        subject = Subject(named.kind, self._task.spelling.in_pddl(named.name))
        if subject not in self._shapes:
            raise self._fault(
                f"is about {named.name}, which has no levels in this estimator as {_A[named.kind]}"
            )
        return subject

    def spell(self, entry: Also, question: Json, reads: list[str] | None) -> str:
        """reads is the call's own given, or None if it has none."""
        answer = to_answer(entry.answer, f"the also of {self._source}")
        if extras_of(answer).also:
            raise self._fault("has an also of its own")
        subject = subject_of(question)
        ladder = self._shapes[subject].reads_state
        own = min(self._request["level"], len(self._shapes[self._asked].reads_state))
        level = min(own, len(ladder)) if entry.level is None else entry.level
        if level not in range(1, len(ladder) + 1):
            raise self._fault(f"is for level {level!r}, but the last is {len(ladder)}")
        members = dict(question)
        if level != own or subject != self._asked:
            members["level"] = int(level)
        if entry.given is not None:
            members["given"] = [entry.given] if isinstance(entry.given, str) else list(entry.given)
        else:
            members["given"] = self._inherited(question, reads) if ladder[level - 1] else []
        return f"{json.dumps(members)[:-1]},{spell_answer(answer, level == len(ladder))}}}"

    def _inherited(self, question: Json, reads: list[str] | None) -> list[str]:
        if reads is None:
            raise self._fault("needs given=, since the call read too much of the state to list")
        is_alike = subject_of(question) == self._asked and all(
            question["args"][at] == self._request["args"][at] for at in self._ignored
        )
        if not is_alike and any(word.startswith("?") for text in reads for word in split(text)):
            raise self._fault(
                "needs given=, since what the call read is about an ignored parameter"
            )
        return reads

    def _fault(self, what: str) -> ValueError:
        return ValueError(f"an answer in the also of {self._source} {what}")
