"""Calls of a level's function. They run in this process or in an executor's worker."""

import asyncio
import math
import time
from dataclasses import dataclass
from json.encoder import encode_basestring_ascii as quote
from typing import Any

from ._answer import Answer, to_answer
from ._estimator import Level
from ._reads import Argument, Reads
from ._result import Json
from ._state import State
from ._task import Task


@dataclass(frozen=True, eq=False)
class Rung:
    """A level in its place in one task. A reply is a JSON object without its id and braces."""

    level: Level
    last: bool
    ignored: dict[int, str]
    """The variables of the ignored parameters, by position."""
    task: Task

    def answer(self, requests: list[Json]) -> list[str]:
        if self.level.batch:
            records, columns, keywords = self._prepare_batch(requests)
            return self._reply_batch(self.level.function(*columns, **keywords), records)
        replies = []
        for request in requests:
            state, args = self._prepare(request)
            if state is None:
                replies.append(self._reply(self.level.function(*args), state, args))
            else:
                replies.append(self._reply(self.level.function(*args, state=state), state, args))
        return replies

    async def answer_async(self, requests: list[Json]) -> list[str]:
        if self.level.batch:
            records, columns, keywords = self._prepare_batch(requests)
            return self._reply_batch(await self.level.function(*columns, **keywords), records)
        replies = []
        for state, args in map(self._prepare, requests):
            keywords = {} if state is None else {"state": state}
            replies.append(self._reply(await self.level.function(*args, **keywords), state, args))
        return replies

    def _prepare(self, request: Json) -> tuple[State | None, list[str]]:
        args = self.task.spelling.all_own(request["args"])
        if not self.level.reads_state:
            return None, args
        reads, args = Reads(), args.copy()
        for at, variable in self.ignored.items():
            reads.bound[variable] = request["args"][at]
            args[at] = Argument(args[at], variable, reads)
        return State(self.task, request["state"], request.get("values", {}), reads), args

    def _prepare_batch(
        self, requests: list[Json]
    ) -> tuple[list[tuple[State | None, list[str]]], list[list[str]], dict[str, Any]]:
        records = [self._prepare(request) for request in requests]
        columns = [list(column) for column in zip(*(args for _, args in records), strict=True)]
        states = [state for state, _ in records]
        return records, columns, {"state": states} if self.level.reads_state else {}

    def _reply_batch(
        self, returned: Any, records: list[tuple[State | None, list[str]]]
    ) -> list[str]:
        is_list = hasattr(returned, "__iter__") and not isinstance(returned, Answer)
        answers = list(returned) if is_list else []
        if len(answers) != len(records):
            found = f"{len(answers)} answers" if is_list else f"{returned!r}, not a list,"
            raise ValueError(f"{self.level.name} returned {found} for a batch of {len(records)}")
        return [self._reply(one, *record) for one, record in zip(answers, records, strict=True)]

    def _reply(self, returned: object, state: State | None, args: list[str]) -> str:
        lower, upper, final = to_answer(returned, self.level.name)
        if lower == math.inf:
            reply = '"infeasible":true'
        else:
            reply = f'"lower":{lower!r}'
            if upper != math.inf:
                reply += f',"upper":{upper!r}'
            if final or self.last:
                reply += ',"final":true'
        if state is not None and (given := self._given(state._reads, args)) is not None:
            reply += ',"given":[' + ",".join(map(quote, given)) + "]"
        return reply

    def _given(self, reads: Reads, args: list[str]) -> list[str] | None:
        for at in self.ignored:
            if isinstance(arg := args[at], Argument) and arg.compared:
                names = map(self.task.spelling.in_pddl, arg.compared)
                reads.meet([arg.variable, *self.task.objects.intersection(names)])
        return reads.given()


class Parcel:
    """Requests on their way to a worker. Not a dataclass, which Dask would take apart."""

    def __init__(self, rung: Rung, requests: list[Json]) -> None:
        self.rung, self.requests = rung, requests


def estimate(parcel: Parcel) -> tuple[list[str], float]:
    """The replies, and the seconds that they took."""
    start = time.perf_counter()
    if parcel.rung.level.is_async:
        replies = asyncio.run(parcel.rung.answer_async(parcel.requests))
    else:
        replies = parcel.rung.answer(parcel.requests)
    return replies, time.perf_counter() - start
