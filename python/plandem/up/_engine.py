"""The engine's two modes."""

import math
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from typing import IO, Any

from unified_planning.engines import AnytimeGuarantee, Engine, OptimalityGuarantee
from unified_planning.engines import PlanGenerationResult as Outcome
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines.mixins import AnytimePlannerMixin, OneshotPlannerMixin
from unified_planning.exceptions import UPUsageError
from unified_planning.model import Problem, ProblemKind
from unified_planning.plans import Plan

from .._errors import UnsupportedError
from .._estimator import Estimator
from .._numpy import plain
from .._run import Run
from ._kind import supported_kind, unsupported_features
from ._search import SATISFICING, Search
from ._translation import NAME, Translation, refusal


class PlandemEngine(Engine, OneshotPlannerMixin, AnytimePlannerMixin):  # type: ignore[misc, unused-ignore]
    """Its params, and further keyword arguments of solve, are those of plandem.solve."""

    def __init__(
        self,
        estimator: Estimator | str | None = None,
        executor: Executor | None = None,
        **options: Any,
    ) -> None:
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        AnytimePlannerMixin.__init__(self)
        self._options = {"estimator": estimator, "executor": executor, **options}
        self._runs: set[Run] = set()

    @property
    def name(self) -> str:
        return NAME

    @staticmethod
    def supported_kind() -> ProblemKind:
        return supported_kind()

    @staticmethod
    def supports(problem_kind: ProblemKind) -> bool:
        return bool(problem_kind <= supported_kind())

    @staticmethod
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        return True

    @staticmethod
    def ensures(anytime_guarantee: AnytimeGuarantee) -> bool:
        return bool(anytime_guarantee == AnytimeGuarantee.INCREASING_QUALITY)

    def destroy(self) -> None:
        for run in list(self._runs):
            run.stop()

    def _solve(self, *args: Any, **kwargs: Any) -> Outcome:
        return self._solve_with_params(*args, **kwargs)

    def _get_solutions(self, *args: Any, **kwargs: Any) -> Iterator[Outcome]:
        return self._get_solutions_with_params(*args, **kwargs)

    def _solve_with_params(
        self,
        problem: Problem,
        heuristic: object = None,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
        warm_start_plan: Plan | None = None,
        **options: Any,
    ) -> Outcome:
        if heuristic is not None:
            warnings.warn("plandem does not use a given heuristic", stacklevel=3)
        *_, last = self._plan(problem, timeout, output_stream, warm_start_plan, options, False)
        return last

    def _get_solutions_with_params(
        self,
        problem: Problem,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
        warm_start_plan: Plan | None = None,
        **options: Any,
    ) -> Iterator[Outcome]:
        return self._plan(problem, timeout, output_stream, warm_start_plan, options, True)

    def _plan(
        self,
        problem: Problem,
        timeout: float | None,
        log: IO[str] | None,
        start: Plan | None,
        options: dict[str, Any],
        anytime: bool,
    ) -> Iterator[Outcome]:
        began, options = time.monotonic(), self._options | options
        try:
            if features := unsupported_features(problem.kind):
                raise UnsupportedError("plandem does not support " + ", ".join(features))
            translation = Translation(problem)
        except UnsupportedError as error:
            yield refusal(Status.UNSUPPORTED_PROBLEM, str(error))
            return
        limit = plain(options.pop("time_limit", None))
        if not isinstance(limit, int | float | None):
            raise UPUsageError("the engine takes its time limit in seconds, as timeout")
        timeout = limit if timeout is None else plain(timeout)
        if timeout is not None and timeout < math.inf:
            options["time_limit"] = max(timeout - (time.monotonic() - began), 0.001)
        if problem.epsilon is not None:
            options.setdefault("epsilon", float(problem.epsilon))
        if start is not None:
            options["start_plan"] = translation.steps(start)
        search = Search(translation, bool(problem.quality_metrics), options, anytime)
        if search.is_satisficing and self.optimality_metric_required and not anytime:
            raise UPUsageError(f"a guarantee of optimality excludes {', '.join(SATISFICING)}")
        needs_proof = self.optimality_metric_required or options.get("alg") not in (None, "auto")
        if anytime or needs_proof or search.is_satisficing:
            yield from self._follow(search, log)
            return
        *_, outcome = self._follow(search, log)
        if not search.lacks_optimum:
            yield outcome
            return
        # No proof was required, so any plan will do: the best that the time allows.
        if timeout is not None and timeout < math.inf:
            left = max(timeout - (time.monotonic() - began), 0.001)
            options |= {"anytime": True, "time_limit": left}
        else:
            options["first_plan"] = True
        yield from self._follow(Search(translation, True, options, anytime), log)

    def _follow(self, search: Search, log: IO[str] | None) -> Iterator[Outcome]:
        self._runs.add(search.run)
        try:
            yield from search.outcomes(log)
        finally:
            self._runs.discard(search.run)
