"""Cost-optimal planning with action costs that are expensive to know."""

from ._answer import Also, Answer, at_least, at_most, between, exactly, guess, infeasible, unknown
from ._api import check, follow, solve, solve_async, validate
from ._errors import EstimatorError, InputError, PlannerError, UnsupportedError, UsageError
from ._estimator import Estimator
from ._path import Route, shortest_path
from ._result import Progress, Result, Step
from ._session import Session
from ._state import State

__version__ = "0.1.0"

__all__ = [
    "Also",
    "Answer",
    "Estimator",
    "EstimatorError",
    "InputError",
    "PlannerError",
    "Progress",
    "Result",
    "Route",
    "Session",
    "State",
    "Step",
    "UnsupportedError",
    "UsageError",
    "at_least",
    "at_most",
    "between",
    "check",
    "exactly",
    "follow",
    "guess",
    "infeasible",
    "shortest_path",
    "solve",
    "solve_async",
    "unknown",
    "validate",
]
