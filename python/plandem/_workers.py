"""The places where calls overlap: an executor, or an event loop."""

import asyncio
import contextlib
import threading
from concurrent.futures import Executor, Future

from ._call import Parcel, Reply, Rung, estimate
from ._estimator import Estimator, Level
from ._result import Json

_DEFAULT_WIDTH = 16
# How long cancelled async functions get to clean up.
_GRACE = 1.0

Outcome = Future[tuple[list[Reply], float]]


class Workers:
    """Runs width calls at once. Without a loop, async functions get one in another thread."""

    def __init__(
        self, executor: Executor | None, loop: asyncio.AbstractEventLoop | None, width: int | None
    ) -> None:
        self.executor, self._loop = executor, loop
        self._asked_width = width
        self.width = width or _size_of(executor) or _DEFAULT_WIDTH
        self._own_loop: _LoopThread | None = None

    def takes(self, level: Level) -> bool:
        """Otherwise the level runs in the caller's thread."""
        return level.is_async or self.is_for_executor(level)

    def is_for_executor(self, level: Level) -> bool:
        return self.executor is not None and level.latency != 0

    def concurrency(self, estimator: Estimator) -> int:
        """How many questions are worth asking together, even if some prove needless."""
        return max(self._breadth(ladder[-1]) for ladder in estimator._ladders.values())

    def _breadth(self, level: Level) -> int:
        if self.takes(level):
            return (level.batch or 1) * self.width
        if level.batch:
            return level.batch
        # Such calls take turns, so a guess pays only where a round trip costs more than a call.
        return self._asked_width or (1 if level.latency or level.price else _DEFAULT_WIDTH)

    def submit(self, rung: Rung, requests: list[Json]) -> Outcome:
        if self.executor is not None and self.is_for_executor(rung.level):
            return self.executor.submit(estimate, Parcel(rung, requests))
        if self._loop is None:
            self._own_loop = _LoopThread()
            self._loop = self._own_loop.loop
        return asyncio.run_coroutine_threadsafe(_await(rung, requests), self._loop)

    def close(self) -> None:
        if self._own_loop is not None:
            self._own_loop.close()


async def _await(rung: Rung, requests: list[Json]) -> tuple[list[Reply], float]:
    return await rung.answer_async(requests), 0


def _size_of(executor: Executor | None) -> int:
    """The interface does not say how many workers there are, but the usual executors do."""
    if client := getattr(executor, "_client", None):  # Dask
        return sum(client.nthreads().values()) if hasattr(client, "nthreads") else 0
    return int(getattr(executor, "_max_workers", 0))


class _LoopThread:
    """An event loop of our own, since the caller's may be running, and blocked by us."""

    def __init__(self) -> None:
        started: Future[asyncio.AbstractEventLoop] = Future()
        self._ending = asyncio.Event()

        async def serve() -> None:
            started.set_result(asyncio.get_running_loop())
            await self._ending.wait()

        self._thread = threading.Thread(target=asyncio.run, args=[serve()], daemon=True)
        self._thread.start()
        self.loop = started.result()

    def close(self) -> None:
        with contextlib.suppress(RuntimeError):  # a function's sys.exit has closed it already
            self.loop.call_soon_threadsafe(self._ending.set)
        self._thread.join(_GRACE)
