"""Schedules on their way between unified-planning and the planner."""

from collections.abc import Sequence
from fractions import Fraction

from unified_planning.model import DurativeAction, Problem
from unified_planning.model.walkers import Simplifier
from unified_planning.plans import ActionInstance, TimeTriggeredPlan

from .._result import Step

# The planner's durations differ from exact ones by less than this.
_ROUNDING = Fraction(1, 10_000)


def has_time(problem: Problem) -> bool:
    return bool(problem.timed_effects) or any(
        isinstance(action, DurativeAction) for action in problem.actions
    )


def schedule(
    problem: Problem, steps: Sequence[Step], instances: Sequence[ActionInstance]
) -> TimeTriggeredPlan:
    constants = Simplifier(problem.environment, problem)
    timed = [
        (Fraction(str(step.start)), instance, _duration(step, instance, constants))
        for step, instance in zip(steps, instances, strict=True)
    ]
    return TimeTriggeredPlan(timed, problem.environment)


def _duration(step: Step, instance: ActionInstance, constants: Simplifier) -> Fraction | None:
    """unified-planning wants 1/3 exactly, so a rounded duration goes back to its bound."""
    action = instance.action
    if not isinstance(action, DurativeAction):
        return None
    duration, interval = Fraction(str(step.duration)), action.duration
    arguments = dict(zip(action.parameters, instance.actual_parameters, strict=True))
    closed = [(interval.lower, interval.is_left_open()), (interval.upper, interval.is_right_open())]
    for bound, is_open in closed:
        value = constants.simplify(bound.substitute(arguments))
        if not is_open and value.is_constant():
            if abs(value.constant_value() - duration) < _ROUNDING:
                return Fraction(value.constant_value())
    return duration
