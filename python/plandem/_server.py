"""Our side of the estimator protocol: queues requests, has them answered, and replies."""

import json
import math
import time
from collections import deque
from collections.abc import Callable

from ._call import Rung
from ._describe import describe, place
from ._estimator import Estimator
from ._result import Json
from ._task import Spelling, Task
from ._workers import Outcome, Workers

# Quick calls are gathered for so many seconds: before their replies are written, and to
# make an executor's task worth its overhead.
_TURN = 0.005
_TASK = 0.02

Question = tuple[Rung, tuple[str, ...]]


class Server:
    """Used by one thread. wake is called from any thread when work has something to do."""

    def __init__(
        self,
        estimator: Estimator,
        workers: Workers,
        spelling: Spelling,
        cached: bool,
        wake: Callable[[], None],
    ) -> None:
        self._estimator, self._workers, self._wake = estimator, workers, wake
        self._spelling, self._cached = spelling, cached
        self._description = describe(estimator, workers.concurrency(estimator))
        self._ladders: dict[str, list[Rung]] = {}
        self._output = [json.dumps(self._description) + "\n"]
        self._here: dict[Rung, deque[Json]] = {}
        self._away: dict[Rung, deque[Json]] = {}
        self._running: dict[Outcome, tuple[Rung, list[Json]]] = {}
        self._seconds: dict[Rung, float] = {}
        # The planner may repeat a question to a function that takes no state: for another
        # PDDL cost, or at a level where another action reads the state.
        self._replies: dict[Question, str] = {}
        self._repeats: dict[Question, list[Json]] = {}

    def receive(self, line: bytes | bytearray) -> None:
        message = json.loads(line)
        if isinstance(message, dict):
            self._read_task(message["task"])
            return
        for request in message:
            ladder = self._ladders[request["action"]]
            rung = ladder[min(request["level"], len(ladder)) - 1]
            if rung.level.reads_state or self._is_new(rung, request):
                (self._here if rung in self._here else self._away)[rung].append(request)

    def take_output(self) -> bytes:
        text, self._output = "".join(self._output), []
        return text.encode()

    def is_busy(self) -> bool:
        """Whether work should be called again without waiting."""
        return any(self._here.values())

    def work(self) -> None:
        """Take a turn. The exceptions of the user's functions are raised here."""
        if self._away:
            self._collect()
            self._submit()
        end = time.perf_counter() + _TURN
        for rung, queue in self._here.items():
            while queue:
                batch = rung.level.batch
                requests = _take(queue, batch) if batch else [queue.popleft()]
                self._reply(rung, requests, rung.answer(requests))
                if time.perf_counter() > end:
                    return

    def close(self) -> None:
        for outcome in self._running:
            outcome.cancel()
        self._workers.close()

    def _read_task(self, told: Json) -> None:
        task = Task(told, self._spelling, self._cached)
        self._ladders = place(self._estimator, told["actions"], task)
        ignores = {}
        for action, ladder in self._ladders.items():
            ignores[action] = list(ladder[0].ignored.values())
            for rung in ladder:
                (self._away if self._workers.takes(rung.level) else self._here)[rung] = deque()
        names = {"actions": list(self._ladders), "ignores": ignores}
        self._output.append(json.dumps(self._description | names) + "\n")

    def _is_new(self, rung: Rung, request: Json) -> bool:
        args = request["args"]
        if rung.ignored:
            args = [arg for at, arg in enumerate(args) if at not in rung.ignored]
        question = rung, tuple(args)
        if question in self._replies:
            self._write(request, self._replies[question])
        elif question in self._repeats:
            self._repeats[question].append(request)
        else:
            self._repeats[question] = [request]
            request["question"] = question[1]
            return True
        return False

    def _reply(self, rung: Rung, requests: list[Json], replies: list[str]) -> None:
        for request, reply in zip(requests, replies, strict=True):
            if rung.level.reads_state:
                self._output.append(f'{{"id":{request["id"]},{reply}}}\n')
            else:
                question = rung, request["question"]
                self._replies[question] = reply
                for asker in self._repeats.pop(question):
                    self._write(asker, reply)

    def _write(self, request: Json, reply: str) -> None:
        everywhere = ',"given":[]' if "state" in request else ""
        self._output.append(f'{{"id":{request["id"]},{reply}{everywhere}}}\n')

    def _collect(self) -> None:
        done = [outcome for outcome in self._running if outcome.done()]
        # Answers that are paid for go first, so that a failure beside them loses none.
        for outcome in sorted(done, key=lambda one: one.cancelled() or bool(one.exception())):
            rung, requests = self._running.pop(outcome)
            replies, seconds = outcome.result()
            self._seconds[rung] = seconds / len(replies)
            self._reply(rung, requests, replies)

    def _submit(self) -> None:
        for rung, queue in self._away.items():
            while queue and len(self._running) < self._workers.width:
                requests = _take(queue, self._parcel_size(rung, len(queue)))
                outcome = self._workers.submit(rung, requests)
                self._running[outcome] = rung, requests
                outcome.add_done_callback(lambda _: self._wake())

    def _parcel_size(self, rung: Rung, waiting: int) -> int:
        if rung.level.batch:
            return rung.level.batch
        seconds = self._seconds.get(rung)
        if not seconds:
            return 1
        share = math.ceil(waiting / (self._workers.width - len(self._running)))
        return max(1, min(int(_TASK / seconds), share))


def _take(queue: deque[Json], most: int) -> list[Json]:
    return [queue.popleft() for _ in range(min(most, len(queue)))]
