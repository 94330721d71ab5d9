"""The planner's JSON as objects. docs/command.md explains every key."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal

Json = dict[str, Any]

Status = Literal[
    "solved",
    "unsolvable",
    "no_plan",
    "timeout",
    "out_of_memory",
    "interrupted",
    "error",
    "ok",
    "running",
]


@dataclass(frozen=True)
class Step:
    """One step of a plan, with what is known of its cost."""

    action: str
    lower_bound: float | None
    upper_bound: float | None
    level: int
    checked: bool
    unknown: bool = False
    data: Any = field(default=None, hash=False, repr=False)
    """What came with the step's answer, as read from JSON."""
    values: dict[str, list[float | None]] = field(default_factory=dict, hash=False, repr=False)
    """The lower and upper bounds on each estimated value that it reads, such as "(travel a b)"."""
    start: float | None = None
    duration: float | None = None
    """Both are set in a task with time. An instantaneous action lasts 0."""

    @property
    def name(self) -> str:
        return self.action[1:-1].split(" ")[0]

    @property
    def args(self) -> tuple[str, ...]:
        return tuple(self.action[1:-1].split(" ")[1:])


@dataclass(frozen=True, kw_only=True, repr=False)
class _Figures:
    optimal: bool = False
    checked: bool | None = None
    pddl_cost: float | None = None
    metric: float | None = None
    makespan: float | None = None
    lower_bound: float | None = None
    upper_bound: float | None = None
    proven_bound: float | None = None
    metric_bound: float | None = None
    ratio: float | None = None
    gap: float | None = None
    estimator_calls: list[int] = field(default_factory=list)
    cache_hits: list[int] = field(default_factory=list)
    reused: list[int] = field(default_factory=list)
    volunteered: list[int] = field(default_factory=list)
    waits: list[int] = field(default_factory=list)
    spent: float | None = None
    saved: float | None = None
    conflicts: int = 0
    ground_actions: int = 0
    states: int = 0
    expanded: int = 0
    generated: int = 0
    evaluated: int = 0
    pruned: int = 0
    queued: int = 0
    seconds: dict[str, float] = field(default_factory=dict)
    json: Json = field(default_factory=dict)
    """The object as the command printed it."""

    def _summary(self, first: str) -> str:
        shown = first, "optimal", "lower_bound", "upper_bound", "proven_bound", "estimator_calls"
        pairs = ", ".join(f"{name}={getattr(self, name)!r}" for name in shown)
        return f"{type(self).__name__}({pairs})"


@dataclass(frozen=True, kw_only=True, repr=False)
class Progress(_Figures):
    """Where a run stands."""

    phase: str

    def __repr__(self) -> str:
        return self._summary("phase")


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(_Figures):
    """How a run ended or, with the status "running", its best plan so far."""

    status: Status
    reason: str | None = None
    error: str | None = None
    caveat: str | None = None
    conflict: list[str] | None = None
    forgone: list[str] | None = None
    penalty: float | None = None
    plan: list[str] | None = None
    steps: list[Step] = field(default_factory=list)
    algorithm: str = ""
    heuristic: str = ""
    strategy: str = ""
    estimator: str = ""
    techniques: list[Json] = field(default_factory=list)
    iterations: list[Json] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    diagnostics: list[Json] = field(default_factory=list)

    def __repr__(self) -> str:
        return self._summary("status")


def _known(kind: type[Progress | Result], printed: Json) -> Json:
    return {f.name: printed[f.name] for f in fields(kind) if printed.get(f.name) is not None}


def read_progress(printed: Json) -> Progress:
    return Progress(**_known(Progress, printed), json=printed)


def _read_step(printed: Json) -> Step:
    return Step(**{f.name: printed[f.name] for f in fields(Step) if f.name in printed})


def read_result(printed: Json) -> Result:
    steps = [_read_step(step) for step in printed.get("steps") or ()]
    return Result(**{**_known(Result, printed), "steps": steps}, json=printed)
