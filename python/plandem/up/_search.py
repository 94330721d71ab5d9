"""One run of the planner, with its events as unified-planning's results."""

import contextlib
import math
import time
from collections.abc import Iterator
from typing import IO, Any

from unified_planning.engines import PlanGenerationResult as Outcome
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.exceptions import UPUsageError

from .._errors import InputError, PlannerError, UnsupportedError, UsageError
from .._request import Request
from .._result import Progress, Result
from .._run import Run
from ._messages import for_engine
from ._translation import Translation, refusal

SATISFICING = "anytime", "first_plan", "within"
"""The options that ask for less than a proof."""

_STATUSES = {
    "unsolvable": Status.UNSOLVABLE_PROVEN,
    "no_plan": Status.UNSOLVABLE_INCOMPLETELY,
    "timeout": Status.TIMEOUT,
    "interrupted": Status.TIMEOUT,
    "out_of_memory": Status.MEMOUT,
}


class Search:
    def __init__(
        self, translation: Translation, has_metric: bool, options: dict[str, Any], anytime: bool
    ) -> None:
        self._translation, self._has_metric, self._anytime = translation, has_metric, anytime
        self.is_satisficing = any(options.get(name) for name in SATISFICING)
        self.lacks_optimum = False
        """Set once the planner has refused the metric, which a plan without proof gets past."""
        options = dict(options)
        self._deadline = time.monotonic() + options.get("time_limit", math.inf)
        estimator, executor = options.pop("estimator"), options.pop("executor")
        self._estimated = estimator is not None
        if isinstance(estimator, str) and ":" in estimator and translation.names.merged:
            raise UPUsageError(
                f"{estimator} could not tell {translation.names.merged[0]!r} from another name "
                "that differs only in case or punctuation: rename it, or use a plandem.Estimator"
            )
        if not self.is_satisficing and options.get("alg") in (None, "auto"):
            if not (has_metric or self._estimated):
                options["first_plan"] = True  # no plan is better than another
            elif anytime:
                options["anytime"] = True
        files, spelling = (translation.domain, translation.problem), translation.names.spelling
        with _as_usage_error():
            request = Request(
                *files, estimator, executor, options, spelling=spelling, reword=for_engine
            )
        self.run = Run(request)

    def outcomes(self, log: IO[str] | None) -> Iterator[Outcome]:
        try:
            with _as_usage_error():
                yield from self._follow(log)
        except PlannerError as error:
            # The command follows Fast Downward, for which a negative cost is bad input.
            is_negative = isinstance(error, InputError) and "negative" in str(error)
            self.lacks_optimum = is_negative or "no optimum can be promised" in str(error)
            is_unsupported = is_negative or isinstance(error, UnsupportedError)
            status = Status.UNSUPPORTED_PROBLEM if is_unsupported else Status.INTERNAL_ERROR
            if log is not None:
                print(error, file=log, flush=True)
            if error.result is None:
                yield refusal(status, str(error))
            else:
                yield self._translation.outcome(status, error.result)

    def _follow(self, log: IO[str] | None) -> Iterator[Outcome]:
        translation, best = self._translation, None
        with contextlib.closing(self.run.events()) as events:
            for event in events:
                if isinstance(event, Progress):
                    continue
                if log is not None:
                    print(event, file=log, flush=True)
                if event.status != "running":
                    yield self._last(event, best)
                elif self._anytime and (self._has_metric or self._estimated):
                    if event.plan is not None and translation.is_better(
                        event, best, self._estimated
                    ):
                        best = event
                        yield translation.outcome(Status.INTERMEDIATE, event)

    def _last(self, result: Result, best: Result | None) -> Outcome:
        status = self._status(result)
        outcome = self._translation.outcome(status, result)
        if best is not None and outcome.plan is not None and not self._estimated:
            if self._translation.is_better(best, result, False):
                outcome = self._translation.outcome(status, best)
        return outcome

    def _status(self, result: Result) -> Status:
        if result.status != "solved":
            return _STATUSES.get(result.status, Status.INTERNAL_ERROR)
        if self._has_metric and result.optimal:
            return Status.SOLVED_OPTIMALLY
        if self._has_metric and self._anytime and not self.is_satisficing:
            # The command calls any checked plan a success, but the engine promises an optimum.
            if time.monotonic() >= self._deadline:
                return Status.TIMEOUT
            if result.caveat:  # the metric has none that can be proven
                return Status.INTERMEDIATE
        return Status.SOLVED_SATISFICING


@contextlib.contextmanager
def _as_usage_error() -> Iterator[None]:
    try:
        yield
    except UsageError as error:
        raise UPUsageError(str(error)) from None
