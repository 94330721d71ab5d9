"""The ways in which a run fails. Finding no plan is not among them."""

from ._result import Result


class PlannerError(Exception):
    """The planner failed. result has the best plan so far, if there is one."""

    exit_code = 32
    """The command's exit code for this kind of failure."""

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result


class InputError(PlannerError):
    """A PDDL or plan file is wrong or unreadable, or the plan is invalid."""

    exit_code = 31


class EstimatorError(PlannerError):
    """The estimator, its table or its cache failed, or it contradicted itself."""

    exit_code = 33


class UnsupportedError(PlannerError):
    """The task is outside what the planner supports."""

    exit_code = 34


class UsageError(PlannerError, ValueError):
    """An option is wrong."""

    exit_code = 36


def error_for(exit_code: int) -> type[PlannerError]:
    kinds = InputError, EstimatorError, UnsupportedError, UsageError
    return next((kind for kind in kinds if kind.exit_code == exit_code), PlannerError)
