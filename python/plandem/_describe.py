"""Lays an Estimator's ladders side by side, as the protocol's one list of levels."""

from collections.abc import Set

from ._call import Rung
from ._errors import UsageError
from ._estimator import Estimator, Level, signature_of
from ._result import Json
from ._spell import Shape
from ._task import Task

# Requests come in arrays of up to so many, which spares a round trip for each.
_REQUESTS_A_LINE = 512


def describe(estimator: Estimator, concurrency: int) -> Json:
    """The description before the task is known, and so without names from it."""
    ladders = estimator._ladders.values()
    depth = max(map(len, ladders))
    rows = [[ladder[at] for ladder in ladders if at < len(ladder)] for at in range(depth)]
    description: Json = {
        "protocol": 1,
        "name": estimator.name,
        "version": estimator.version,
        "levels": ["edge" if any(one.reads_state for one in row) else "action" for row in rows],
        "floor": estimator.floor,
        "nested": estimator.nested,
        "task": True,
        "batch": max(_REQUESTS_A_LINE, concurrency),
        "concurrency": concurrency,
    }
    if any(level.latency is not None for row in rows for level in row):
        description["latency"] = [max(float(one.latency or 0) for one in row) for row in rows]
    if any(level.price for row in rows for level in row):
        description["price"] = [max(float(one.price) for one in row) for row in rows]
    return description


def place(
    estimator: Estimator, actions: dict[str, list[str]], task: Task, heeded: Set[tuple[str, str]]
) -> dict[str, list[Rung]]:
    """The ladders by the PDDL's names of their actions, once they are checked against those."""
    in_pddl = task.spelling.in_pddl
    for action in [*estimator._ladders, *estimator.ignores]:
        if in_pddl(action) not in actions:
            known = ", ".join(sorted(map(task.spelling.own, actions)))
            raise UsageError(f"the domain has no action {action}, only {known}")
    ignores = {in_pddl(action): names for action, names in estimator.ignores.items()}
    placed: dict[str, list[Rung]] = {}
    shapes: dict[str, Shape] = {}
    for action, ladder in estimator._ladders.items():
        name = in_pddl(action)
        if name in placed:
            raise UsageError(f"the estimator spells the action {action} in two ways")
        parameters, ignored = actions[name], {}
        for parameter in ignores.get(name, ()):
            variable = in_pddl("?" + parameter.removeprefix("?"))
            if variable not in parameters:
                listed = " ".join(map(task.spelling.own, parameters))
                raise UsageError(f"ignores names {parameter}, but {action} has ({listed})")
            if (name, variable) not in heeded:
                ignored[parameters.index(variable)] = variable
        shapes[name] = Shape(len(parameters), tuple(level.reads_state for level in ladder))
        placed[name] = []
        for level in ladder:
            takes_attempt = _takes_attempt(level, parameters)
            if not takes_attempt:
                _check_signature(level, action, parameters)
            rung = Rung(level, level is ladder[-1], ignored, task, takes_attempt, shapes)
            placed[name].append(rung)
    return placed


def _takes_attempt(level: Level, parameters: list[str]) -> bool:
    """Whether it has a parameter of that name which is not one of the action's."""
    signature = signature_of(level.function)
    try:
        signature.bind(*parameters, attempt=1, **{"state": None} if level.reads_state else {})
    except TypeError:
        return False
    return "attempt" in signature.parameters


def _check_signature(level: Level, action: str, parameters: list[str]) -> None:
    signature = signature_of(level.function)
    try:
        signature.bind(*parameters, **{"state": None} if level.reads_state else {})
    except TypeError:
        raise UsageError(
            f"{level.name}{signature} must take the arguments of "
            f"({' '.join([action, *parameters])}), and then state if it needs that"
        ) from None
