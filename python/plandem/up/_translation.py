"""One Problem on its way to the planner, and plans and results on their way back."""

import json

from unified_planning.engines import LogLevel, LogMessage, PlanGenerationResult
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.model import Problem
from unified_planning.plans import ActionInstance, Plan, PlanKind, SequentialPlan

from .._options import timed_step
from .._result import Result
from .._task import spell
from ._names import Names
from ._time import has_time, schedule
from ._writer import Writer

NAME = "plandem"

_FIGURES = """optimal checked metric lower_bound upper_bound proven_bound metric_bound gap
    makespan estimator_calls reused cache_hits spent conflicts expanded""".split()


class Translation:
    def __init__(self, problem: Problem) -> None:
        self._problem, self.names = problem, Names(problem)
        writer = Writer(problem, self.names)
        self.domain, self.problem = writer.domain(), writer.problem()
        self._preferences = writer.preferences
        self._actions = {self.names[action.name]: action for action in problem.actions}
        self._objects = {self.names[one.name]: one for one in problem.all_objects}

    def steps(self, plan: Plan) -> list[str]:
        """Leaves out the steps with names that the problem no longer has."""
        if plan.kind == PlanKind.STN_PLAN:
            plan = plan.convert_to(PlanKind.TIME_TRIGGERED_PLAN, self._problem)
        if plan.kind == PlanKind.TIME_TRIGGERED_PLAN:
            return [
                timed_step(text, float(start), None if duration is None else float(duration))
                for start, step, duration in plan.timed_actions
                if (text := self._spell(step))
            ]
        sequence = plan.convert_to(PlanKind.SEQUENTIAL_PLAN, self._problem)
        return [text for step in sequence.actions if (text := self._spell(step))]

    def _spell(self, step: ActionInstance) -> str | None:
        names = [step.action.name, *map(str, step.actual_parameters)]
        if not all(name in self.names for name in names):
            return None
        return spell(tuple(self.names[name] for name in names))

    def outcome(self, status: Status, result: Result) -> PlanGenerationResult:
        """A plan that may yet prove infeasible is not handed out."""
        plan = None
        if result.plan is not None and result.checked and status != Status.UNSUPPORTED_PROBLEM:
            steps = [
                ActionInstance(self._actions[step.name], [self._objects[arg] for arg in step.args])
                for step in result.steps
            ]
            if has_time(self._problem):
                plan = schedule(self._problem, result.steps, steps)
            else:
                plan = SequentialPlan(steps, self._problem.environment)
        figures = {key: getattr(result, key) for key in _FIGURES}
        metrics = {key: json.dumps(value) for key, value in figures.items() if value is not None}
        if result.forgone is not None and self._preferences:
            metrics["forgone"] = json.dumps([str(self._preferences[n]) for n in result.forgone])
        if result.conflict:
            metrics["conflict"] = json.dumps(result.conflict)
        if "total" in result.seconds:
            metrics["engine_internal_time"] = str(result.seconds["total"])
        said = [(LogLevel.WARNING, text) for text in [*result.warnings, result.caveat]]
        said += [(LogLevel.INFO, result.reason), (LogLevel.ERROR, result.error)]
        messages = [LogMessage(level, text) for level, text in said if text]
        return PlanGenerationResult(status, plan, NAME, metrics, messages)

    def is_better(self, new: Result, old: Result | None, estimated: bool) -> bool:
        """By the metric. With an estimator, the planner alone can tell."""
        if old is None or estimated:
            return True
        if new.metric is None or old.metric is None:
            return False
        metric = self._problem.quality_metrics[0]
        rises = metric.is_maximize_expression_on_final_state() or metric.is_oversubscription()
        return new.metric > old.metric if rises else new.metric < old.metric


def refusal(status: Status, message: str) -> PlanGenerationResult:
    return PlanGenerationResult(status, None, NAME, {}, [LogMessage(LogLevel.ERROR, message)])
