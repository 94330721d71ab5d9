"""The ways to run the planner."""

from __future__ import annotations

import asyncio
import contextlib
from collections.abc import Callable, Generator
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import TYPE_CHECKING, TypeVar

from ._estimator import Estimator
from ._options import File, Options, Plan
from ._request import Request
from ._result import Progress, Result
from ._run import Run

if TYPE_CHECKING:
    from typing_extensions import Unpack

Event = TypeVar("Event")


def solve(
    domain: File,
    problem: File,
    *,
    estimator: Estimator | str | None = None,
    executor: Executor | None = None,
    on_plan: Callable[[Result], object] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Find the best plan. domain and problem are paths, or the PDDL itself.

    The options are the command's flags, as in time_limit=60. on_plan gets each better plan, and
    on_progress the figures four times a second. Ctrl-C returns the best plan so far. A failure
    raises PlannerError, or the exception of the estimator's function.
    """
    return _finish(
        Run(Request(domain, problem, estimator, executor, options)), on_plan, on_progress
    )


async def solve_async(
    domain: File,
    problem: File,
    *,
    estimator: Estimator | str | None = None,
    executor: Executor | None = None,
    on_plan: Callable[[Result], object] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    **options: Unpack[Options],
) -> Result:
    """solve, without blocking the event loop. Cancelling it ends the planner.

    The callbacks and async functions run in that loop, and plain functions in another thread.
    """
    loop = asyncio.get_running_loop()
    run = Run(Request(domain, problem, estimator, executor, options, loop=loop))

    def in_loop(callback: Callable[[Event], object] | None) -> Callable[[Event], object] | None:
        if callback is None:
            return None

        async def call(event: Event) -> None:
            if asyncio.iscoroutine(returned := callback(event)):
                await returned

        return lambda event: asyncio.run_coroutine_threadsafe(call(event), loop).result()

    thread = ThreadPoolExecutor(1)  # the loop's own pool may be needed by the async functions
    finished = loop.run_in_executor(thread, _finish, run, in_loop(on_plan), in_loop(on_progress))
    thread.shutdown(wait=False)
    try:
        return await asyncio.shield(finished)
    except asyncio.CancelledError:
        run.stop()
        await asyncio.gather(finished, return_exceptions=True)
        raise


def follow(
    domain: File,
    problem: File,
    *,
    estimator: Estimator | str | None = None,
    executor: Executor | None = None,
    **options: Unpack[Options],
) -> Generator[Result, None, None]:
    """Yield each better plan, with the status "running", and last what solve returns.

    Leaving the loop ends the planner.
    """
    run = Run(Request(domain, problem, estimator, executor, options))
    with contextlib.closing(run.events()) as events:
        yield from (event for event in events if isinstance(event, Result))


def validate(
    domain: File,
    problem: File,
    plan: Plan,
    *,
    estimator: Estimator | str | None = None,
    executor: Executor | None = None,
    **options: Unpack[Options],
) -> Result:
    """Replay and price a plan: a file, its text, its steps or a Result. InputError if invalid."""
    return _finish(Run(Request(domain, problem, estimator, executor, options, "validate", plan)))


def check(
    domain: File,
    problem: File | None = None,
    *,
    estimator: Estimator | str | None = None,
    executor: Executor | None = None,
    **options: Unpack[Options],
) -> Result:
    """Look for faults in the PDDL without searching, and try an estimator on sampled questions."""
    return _finish(Run(Request(domain, problem, estimator, executor, options, "check")))


def _finish(
    run: Run,
    on_plan: Callable[[Result], object] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
) -> Result:
    run.reports_plans = on_plan is not None
    with run.interrupts.caught(), contextlib.closing(run.events()) as events:
        for event in events:
            if isinstance(event, Progress):
                if on_progress is not None:
                    on_progress(event)
            elif event.status != "running":
                return event
            elif on_plan is not None:
                on_plan(event)
    raise AssertionError("a run ends with its result")
