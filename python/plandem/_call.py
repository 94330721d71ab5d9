"""Calls of a level's function. They run in this process or in an executor's worker."""

import asyncio
import time
import uuid
from collections.abc import Iterator
from dataclasses import dataclass, field
from json.encoder import encode_basestring_ascii as quote
from typing import Any, NamedTuple

from ._answer import Answer, also_keys, extras_of, to_answer, to_answers
from ._estimator import Level, Subject
from ._reads import Reads
from ._rejection import WATCHED_CALLS, Watch, may_be_rejection
from ._result import Json
from ._spell import Shape, Volunteer, spell_answer
from ._stand_in import StandIn
from ._state import State
from ._task import Task


class Reply(NamedTuple):
    text: str
    """A JSON object without its id and braces."""
    named: tuple[str, ...] = ()
    """The ignored variables whose objects' names the function used, or may have."""
    needs_str: bool = False
    """Whether the function had to be given real names."""
    unlisted: bool = False
    """Whether it read the state, and no "given" says how."""
    unknown: bool = False
    """Whether the function must be called again if the question is."""
    keyed: frozenset[str] = frozenset()
    """The ignored variables that stood in the keys of also, which is a use of their names."""


@dataclass(eq=False)
class Rung:
    """A level in its place in one task."""

    level: Level
    last: bool
    ignored: dict[int, str]
    """The variables of the ignored parameters, by position."""
    task: Task
    takes_attempt: bool = False
    shapes: dict[Subject, Shape] = field(default_factory=dict)
    """The ladders of all actions and functions."""
    needs_str: bool = False
    """Whether the function has shown that it cannot work with a StandIn."""
    calls: int = 0
    """How many have come back."""
    on_trial: bool = False
    """Whether the planner is testing ignores, for which it must get answers as promised."""

    def answer(self, requests: list[Json]) -> list[Reply]:
        replies = []
        for group in self._groups(requests):
            call = _Call(self, group)
            while not call.is_done:
                with call:
                    call.take(self.level.function(*call.args, **call.keywords))
            replies += call.replies()
        return replies

    async def answer_async(self, requests: list[Json]) -> list[Reply]:
        replies = []
        for group in self._groups(requests):
            call = _Call(self, group)
            while not call.is_done:
                with call:
                    call.take(await self.level.function(*call.args, **call.keywords))
            replies += call.replies()
        return replies

    def _groups(self, requests: list[Json]) -> list[list[Json]]:
        if self.level.batch or len(requests) == 1:
            return [requests]
        return [[request] for request in requests]


class _Call:
    """A context for each attempt. One that a StandIn may have spoilt leaves it not done."""

    def __init__(self, rung: Rung, requests: list[Json]) -> None:
        self._rung, self._requests = rung, requests
        self._returned: object = None
        self.is_done = False

    def __enter__(self) -> None:
        rung = self._rung
        self._stands_in = bool(rung.ignored) and not rung.needs_str
        self._records: list[Reads] = []
        rows = [self._row(request) for request in self._requests]
        values: list[Any] = rows[0]
        if rung.level.batch:
            values = [list(column) for column in zip(*rows, strict=True)]
        self.keywords = {"state": values.pop()} if rung.level.reads_state else {}
        if rung.takes_attempt:
            attempts = [request.get("attempt", 1) for request in self._requests]
            self.keywords["attempt"] = attempts if rung.level.batch else attempts[0]
        self.args = values
        is_watched = self._stands_in and rung.calls < WATCHED_CALLS
        self._watch = Watch(self._reject) if is_watched else None

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if self._watch is not None:
            self._watch.end()
        if self._stands_in and (error is None or isinstance(error, Exception)):
            if may_be_rejection(error) or any(reads.needs_str for reads in self._records):
                self._reject()
            if self._rung.needs_str:  # also if an overlapping call has found that
                return True
        self.is_done = True
        return False

    def _reject(self) -> None:
        self._rung.needs_str = True

    def take(self, returned: object) -> None:
        # A generator does its work only now.
        is_lazy = self._rung.level.batch and isinstance(returned, Iterator)
        self._returned = list(returned) if is_lazy else returned  # type: ignore[call-overload]

    def replies(self) -> list[Reply]:
        level, records = self._rung.level, self._records
        if not level.batch:
            reads = records[0] if records else None
            return [self._reply(self._requests[0], to_answer(self._returned, level.name), reads)]
        answers = to_answers(self._returned, len(self._requests), level.name)
        if not records:
            return [self._reply(*pair, None) for pair in zip(self._requests, answers, strict=True)]
        # Static facts may have been read once for all, from another row's state.
        if not all(reads.is_empty() for reads in records):
            for reads in records:
                reads.rests_on_task |= reads.is_empty()
        return [self._reply(*row) for row in zip(self._requests, answers, records, strict=True)]

    def _row(self, request: Json) -> list[Any]:
        """The request's arguments, and then the state if the function takes it."""
        rung = self._rung
        row: list[Any] = list(rung.task.spelling.all_own(request["args"]))
        if not (rung.ignored or rung.level.reads_state):
            return row
        bound = {variable: request["args"][at] for at, variable in rung.ignored.items()}
        reads = Reads(rung.task, bound)
        self._records.append(reads)
        if self._stands_in:
            for at, variable in rung.ignored.items():
                row[at] = StandIn(row[at], variable, at, reads)
        else:
            reads.named.update(bound)
        if rung.level.reads_state:
            row.append(State(rung.task, request["state"], request.get("values", {}), reads))
        return row

    def _reply(self, request: Json, answer: Answer, reads: Reads | None) -> Reply:
        rung, extras = self._rung, extras_of(answer)
        text = spell_answer(answer, rung.last)
        if extras.also:
            volunteer = Volunteer(rung.level.name, request, rung.task, rung.shapes, rung.ignored)
            questions = [volunteer.question(entry) for entry in extras.also]
        named, given = self._reach(reads)
        if extras.also:
            pairs = zip(extras.also, questions, strict=True)
            text += ',"also":[' + ",".join(volunteer.spell(*pair, given) for pair in pairs) + "]"
        if rung.level.reads_state and given is not None:
            text += ',"given":[' + ",".join(map(quote, given)) + "]"
        keyed = frozenset(arg._variable for arg in also_keys(answer) if type(arg) is StandIn)
        return Reply(text, named, rung.needs_str, given is None, extras.unknown, keyed)

    def _reach(self, reads: Reads | None) -> tuple[tuple[str, ...], list[str] | None]:
        """The ignored variables whose names a call used, and the literals of what it read."""
        rung = self._rung
        if reads is None:
            return (), []
        if rung.on_trial:
            reads.named.clear()
        if rung.level.reads_state:
            return tuple(sorted(reads.named)), reads.given()
        return () if rung.on_trial else tuple(sorted(reads.named.union(reads.compared))), []


class Parcel:
    """Requests on their way to a worker. Not a dataclass, which Dask would take apart."""

    def __init__(self, rung: Rung, requests: list[Json]) -> None:
        self.rung, self.requests = rung, requests
        self._token = uuid.uuid4().hex

    def __dask_tokenize__(self) -> str:
        """Dask takes equal calls for one task, whose exception or cancellation they all share."""
        return self._token


def estimate(parcel: Parcel) -> tuple[list[Reply], float]:
    """The replies, and the seconds that they took."""
    start = time.perf_counter()
    if parcel.rung.level.is_async:
        replies = asyncio.run(parcel.rung.answer_async(parcel.requests))
    else:
        replies = parcel.rung.answer(parcel.requests)
    return replies, time.perf_counter() - start
