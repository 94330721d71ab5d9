"""Our side of the estimator protocol: queues requests, has them answered, and replies."""

import json
import math
import time
from collections import deque
from collections.abc import Callable

from ._call import Reply, Rung
from ._describe import describe, place
from ._estimator import Estimator, Level, Subject
from ._result import Json
from ._sharing import Sharing
from ._spell import subject_of
from ._task import Spelling, Task
from ._workers import Outcome, Workers

# Quick calls are gathered for so many seconds: before their replies are written, and to
# make an executor's task worth its overhead.
_TURN = 0.005
_TASK = 0.02

# A level, and the arguments with None for those that do not matter.
Question = tuple[Level, tuple[str | None, ...]]


class Server:
    """Used by one thread. wake is called from any thread when work has something to do."""

    def __init__(
        self,
        estimator: Estimator,
        workers: Workers,
        spelling: Spelling,
        cached: bool,
        on_trial: bool,
        wake: Callable[[], None],
    ) -> None:
        self._estimator, self._workers, self._wake = estimator, workers, wake
        self._spelling, self._cached, self._on_trial = spelling, cached, on_trial
        self.sharing = Sharing()
        self.has_paid = False
        """Whether the planner has had an answer that took time or money, or read a state."""
        self._description = describe(estimator, workers.concurrency(estimator))
        self._description["follows_tasks"] = cached  # each given then has its static facts
        # The planner may repeat a question to a function that takes no state: for another
        # PDDL cost, at a level where another action reads the state, or after it starts again.
        self._replies: dict[Question, str] = {}
        self._ignored_before: dict[Level, list[dict[int, str]]] = {}
        self._ladders: dict[Subject, list[Rung]] = {}
        self._running: dict[Outcome, tuple[Rung, list[Json]]] = {}

    def begin(self) -> None:
        """Get ready for a planner that has just started."""
        self._cancel()
        self.sharing.restart = ""
        for ladder in self._ladders.values():
            for rung in ladder:
                self._ignored_before.setdefault(rung.level, []).append(rung.ignored)
        self._output = [json.dumps(self._description) + "\n"]
        self._here: dict[Rung, deque[Json]] = {}
        self._away: dict[Rung, deque[Json]] = {}
        self._seconds: dict[Rung, float] = {}
        self._repeats: dict[Question, list[Json]] = {}

    def receive(self, line: bytes | bytearray) -> None:
        message = json.loads(line)
        if isinstance(message, dict):
            self._read_task(message["task"])
            return
        for request in message:
            ladder = self._ladders[subject_of(request)]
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
            if self.sharing.restart:
                return
            self._submit()
        end = time.perf_counter() + _TURN
        for rung, queue in self._here.items():
            while queue:
                batch = rung.level.batch
                requests = _take(queue, batch) if batch else [queue.popleft()]
                self._reply(rung, requests, rung.answer(requests))
                if self.sharing.restart or time.perf_counter() > end:
                    return

    def rest(self) -> None:
        """Between two requests of a session, in which the planner alone keeps the answers."""
        self._cancel()
        for queue in (*self._here.values(), *self._away.values()):
            queue.clear()
        self._repeats.clear()
        self._replies.clear()
        self.has_paid = False

    def close(self) -> None:
        self._cancel()
        self._workers.close()

    def _cancel(self) -> None:
        while self._running:
            outcome, _ = self._running.popitem()
            outcome.cancel()

    def _read_task(self, told: Json) -> None:
        task = Task(told, self._spelling, self._cached)
        self._here, self._away, self._seconds = {}, {}, {}
        self._ladders = place(self._estimator, told, task, self.sharing.heeded)
        names: Json = {"actions": [], "functions": [], "ignores": {}}
        for subject, ladder in self._ladders.items():
            names[subject.kind + "s"].append(subject.name)
            if ignored := ladder[0].ignored:
                names["ignores"][subject.name] = list(ignored.values())
            for rung in ladder:
                rung.on_trial = self._on_trial
                (self._away if self._workers.takes(rung.level) else self._here)[rung] = deque()
        if self.sharing.heeded or self.sharing.per_task:
            names["version"] = self.sharing.version(self._estimator.version, told["id"])
        self._output.append(json.dumps(self._description | names) + "\n")

    def _is_new(self, rung: Rung, request: Json) -> bool:
        question = _question(rung.level, request, rung.ignored)
        for ignored in self._ignored_before.get(rung.level, ()):
            if (wider := _question(rung.level, request, ignored)) in self._replies:
                question = wider
        if question in self._replies:
            self._write(request, self._replies[question])
        elif question in self._repeats:
            self._repeats[question].append(request)
        else:
            self._repeats[question] = [request]
            request["question"] = question
            return True
        return False

    def _reply(self, rung: Rung, requests: list[Json], replies: list[Reply]) -> None:
        level = rung.level
        rung.calls += 1
        name = subject_of(requests[0]).name
        for request, reply in zip(requests, replies, strict=True):
            rung.needs_str |= reply.needs_str  # as a worker has found
            if not self.sharing.admits(rung, name, reply):
                if not level.reads_state and not reply.unknown:
                    ignored = {
                        at: one for at, one in rung.ignored.items() if one not in reply.named
                    }
                    self._replies[_question(level, request, ignored)] = reply.text
                continue
            if level.reads_state:
                self._output.append(f'{{"id":{request["id"]},{reply.text}}}\n')
            else:
                if not reply.unknown:
                    self._replies[request["question"]] = reply.text
                for asker in self._repeats.pop(request["question"]):
                    self._write(asker, reply.text)
            self.has_paid |= bool(level.reads_state or level.latency or level.price)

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


def _question(level: Level, request: Json, ignored: dict[int, str]) -> Question:
    args = request["args"]
    if ignored:
        args = [None if at in ignored else arg for at, arg in enumerate(args)]
    return level, tuple(args)


def _take(queue: deque[Json], most: int) -> list[Json]:
    return [queue.popleft() for _ in range(min(most, len(queue)))]
