"""Lays an Estimator's ladders side by side, as the protocol's one list of levels."""

from collections.abc import Set

from ._call import Rung
from ._errors import UsageError
from ._estimator import Estimator, Kind, Level, Subject, signature_of
from ._result import Json
from ._spell import Shape
from ._task import Task

# Requests come in arrays of up to so many, which spares a round trip for each.
_REQUESTS_A_LINE = 512

# The parameters of the domain's actions and functions, by name.
Declared = dict[Kind, dict[str, list[str]]]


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
    estimator: Estimator, told: Json, task: Task, heeded: Set[tuple[str, str]]
) -> dict[Subject, list[Rung]]:
    """The ladders by the PDDL's names of their subjects, once they are checked against those."""
    in_pddl = task.spelling.in_pddl
    declared: Declared = {"action": told["actions"], "function": told.get("parameters", {})}
    for subject in estimator._ladders:
        _check_name(subject, declared, task)
    for name in estimator.ignores:
        if in_pddl(name) not in declared["function"]:
            _check_name(Subject("action", name), declared, task)
    ignores = {in_pddl(name): names for name, names in estimator.ignores.items()}
    placed: dict[Subject, list[Rung]] = {}
    shapes: dict[Subject, Shape] = {}
    for (kind, own), ladder in estimator._ladders.items():
        name = in_pddl(own)
        subject = Subject(kind, name)
        if subject in placed:
            raise UsageError(f"the estimator spells the {kind} {own} in two ways")
        parameters, ignored = declared[kind][name], {}
        for parameter in ignores.get(name, ()):
            variable = in_pddl("?" + parameter.removeprefix("?"))
            if variable not in parameters:
                listed = " ".join(map(task.spelling.own, parameters))
                raise UsageError(f"ignores names {parameter}, but {own} has ({listed})")
            if (name, variable) not in heeded:
                ignored[parameters.index(variable)] = variable
        shapes[subject] = Shape(len(parameters), tuple(level.reads_state for level in ladder))
        placed[subject] = []
        for level in ladder:
            takes_attempt = _takes_attempt(level, parameters)
            if not takes_attempt:
                _check_signature(level, own, parameters)
            rung = Rung(level, level is ladder[-1], ignored, task, takes_attempt, shapes)
            placed[subject].append(rung)
    return placed


def _check_name(subject: Subject, declared: Declared, task: Task) -> None:
    kind, own = subject
    name = task.spelling.in_pddl(own)
    if name in declared[kind]:
        return
    message = f"the domain has no {kind} {own}"
    if declared[kind]:
        message += ", only " + ", ".join(sorted(map(task.spelling.own, declared[kind])))
    if name in declared["function"]:
        message += f'; for the function of that name, write @estimator.function("{own}")'
    elif name in declared["action"]:
        message += f'; for the action of that name, write @estimator.level("{own}")'
    raise UsageError(message)


def _takes_attempt(level: Level, parameters: list[str]) -> bool:
    """Whether it has a parameter of that name which is not one of the PDDL's."""
    signature = signature_of(level.function)
    try:
        signature.bind(*parameters, attempt=1, **{"state": None} if level.reads_state else {})
    except TypeError:
        return False
    return "attempt" in signature.parameters


def _check_signature(level: Level, name: str, parameters: list[str]) -> None:
    signature = signature_of(level.function)
    try:
        signature.bind(*parameters, **{"state": None} if level.reads_state else {})
    except TypeError:
        raise UsageError(
            f"{level.name}{signature} must take the arguments of "
            f"({' '.join([name, *parameters])}), and then state if it needs that"
        ) from None
