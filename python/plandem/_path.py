"""The best path in a plain graph."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from ._api import _finish
from ._errors import UsageError
from ._estimator import Estimator, signature_of
from ._graph import Graph, as_bounds, first_fault, read_graph
from ._nodes import EdgeSpelling, Names, NoLastingNameError, name_of_level
from ._options import SearchOptions
from ._request import Request
from ._result import Progress, Result
from ._run import Run

if TYPE_CHECKING:
    from typing_extensions import Unpack

LevelFunction = Callable[..., object]


@dataclass(frozen=True, kw_only=True, repr=False)
class Route(Result):
    """The Result of shortest_path. Its steps are the edges of the path."""

    path: list[Any] | None = None
    """The nodes from the source to the target, or None if no path was found."""
    edges: list[tuple[Any, ...]] = field(default_factory=list)
    """Each step as (u, v), or as (u, v, key) if the levels take a key."""


def shortest_path(
    graph: Any,
    source: Hashable,
    target: Hashable,
    *,
    lower: Hashable | None = None,
    levels: Sequence[LevelFunction] | None = None,
    heuristic: Callable[[Any], float] | str | None = None,
    batch: int | Sequence[int | None] | None = None,
    name: str | None = None,
    version: str = "",
    estimator: Estimator | str | None = None,
    executor: Executor | None = None,
    on_plan: Callable[[Route], object] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    **options: Unpack[SearchOptions],
) -> Route:
    """Find the best path, asking about as few edges as it can.

    graph is a networkx graph, whose edge attribute lower is a lower bound, or a SciPy sparse
    matrix of such bounds, or a list of (u, v, lower). Each of the levels, cheapest first, is a
    function of (u, v), and of key if it tells parallel edges apart. batch makes those lists of up
    to so many, for all levels or for each. name and version identify their answers in a cache.
    An Estimator of the action "edge" may stand in for all that. heuristic is a function of a node
    that never exceeds the cost from there to the target. All else is as in solve.
    """
    is_cached = options.get("cache") is not None
    if levels is not None and estimator is not None:
        raise UsageError("give either levels or estimator")
    if levels:
        estimator = _estimator_of(levels, batch, name, version, is_cached)
    elif batch is not None or name is not None or version:
        raise UsageError("batch, name and version apply only to levels")
    if isinstance(estimator, Estimator) and estimator.ignores:
        raise UsageError("ignores does not apply to a graph: volunteer other answers with also")
    read = read_graph(graph, lower, _takes_keys(estimator))
    ends = read.number_of(source, "source"), read.number_of(target, "target")
    keys = Names(list(dict.fromkeys(read.keys or ())), is_cached)
    spelling = EdgeSpelling(_names_of(read.nodes, is_cached, estimator), keys)
    estimates = _estimates(heuristic, read.nodes, ends[1]) if callable(heuristic) else None
    flags = {**options, "heuristic": None if callable(heuristic) else heuristic}
    request = _PathRequest(
        "", None, estimator, executor, flags, "path", spelling=spelling, reword=spelling.reword,
        graph=read, ends=ends, estimates=estimates,
    )  # fmt: skip
    hear = cast("Callable[[Result], object] | None", on_plan)
    return cast(Route, _finish(Run(request), hear, on_progress))


def _estimator_of(
    levels: Sequence[LevelFunction],
    batch: int | Sequence[int | None] | None,
    name: str | None,
    version: str,
    is_cached: bool,
) -> Estimator:
    if not isinstance(levels, Sequence) or not all(map(callable, levels)):
        raise UsageError(f"levels needs a list of functions of (u, v), not {levels!r}")
    batches = batch if isinstance(batch, Sequence) else [batch] * len(levels)
    if len(batches) != len(levels):
        raise UsageError(f"batch has {len(batches)} entries, and levels has {len(levels)}")
    if name is None:
        try:
            name = ", ".join(map(name_of_level, levels)) if is_cached else "levels"
        except NoLastingNameError as error:
            raise UsageError(
                f"a cache could not know a level with the argument {error} again: give name"
            ) from None
    estimator = Estimator(name, version)
    for function, size in zip(levels, batches, strict=True):
        estimator.level("edge", batch=size)(function)
    return estimator


def _takes_keys(estimator: Estimator | str | None) -> bool:
    if not isinstance(estimator, Estimator):
        return False
    functions = [level.function for ladder in estimator._ladders.values() for level in ladder]
    return any("key" in list(signature_of(function).parameters)[2:] for function in functions)


def _names_of(
    nodes: Sequence[Hashable], is_cached: bool, estimator: Estimator | str | None
) -> Names:
    names = Names(nodes, is_cached and not isinstance(estimator, str))
    if isinstance(estimator, str):  # a table or a program knows the nodes by their text
        names.listed = list(map(str, nodes))
        if len(set(names.listed)) < len(nodes) or any("\n" in text for text in names.listed):
            raise UsageError(f"{estimator} needs nodes whose str is one line, and no other's")
    return names


def _estimates(
    heuristic: Callable[[Any], float], nodes: Sequence[Hashable], target: int
) -> array[float]:
    values = list(map(heuristic, nodes))
    estimates = as_bounds(values)
    if estimates is None:
        at = first_fault(values)
        raise UsageError(
            f"heuristic returned {values[at]!r} for {nodes[at]!r}, "
            "which is negative or not a number"
        )
    if estimates[target] != 0:
        raise UsageError(f"heuristic returned {values[target]!r} for the target, not 0")
    return estimates


@dataclass(frozen=True, kw_only=True)
class _PathRequest(Request):
    spelling: EdgeSpelling
    graph: Graph
    ends: tuple[int, int]
    estimates: array[float] | None

    def operands(self, folder: Path) -> list[str]:
        nodes, keys = self.spelling.nodes, self.graph.keys
        key_names = None if keys is None else map(self.spelling.keys.name, keys)
        self.graph.pack(folder / "graph", self.estimates, nodes.listed, key_names)
        return [str(folder / "graph"), *map(nodes.at, self.ends)]

    def adapt(self, result: Result) -> Route:
        route = Route(**{one.name: getattr(result, one.name) for one in fields(Result)})
        if result.plan is None:
            return route
        edges = [self.graph.edge(at) for at in result.json["edges"]]
        plan = [f"(edge {' '.join(map(str, edge))})" for edge in edges]
        return replace(
            route,
            path=[self.graph.nodes[self.ends[0]], *(edge[1] for edge in edges)],
            edges=edges,
            plan=plan,
            steps=[
                replace(step, action=text) for step, text in zip(result.steps, plan, strict=True)
            ],
        )
