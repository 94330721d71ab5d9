"""A user's graph as arrays, and packed for the planner. No library of graphs is imported."""

import itertools
import math
import operator
import reprlib
import struct
import sys
from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._errors import UsageError

_MARK = b"\0plandem graph 1\n"


@dataclass(frozen=True)
class Graph:
    """Edge i leads from nodes[tails[i]] to nodes[heads[i]]."""

    nodes: Sequence[Hashable]
    tails: "array[int]"
    heads: "array[int]"
    lower: "array[float] | None"
    keys: Sequence[Hashable] | None = None

    def edge(self, at: int) -> tuple[Hashable, ...]:
        ends = self.nodes[self.tails[at]], self.nodes[self.heads[at]]
        return ends if self.keys is None else (*ends, self.keys[at])

    def number_of(self, node: Hashable, role: str) -> int:
        try:
            return self.nodes.index(node)
        except ValueError:
            raise UsageError(f"the {role} {node!r} is not a node of the graph") from None

    def pack(
        self,
        path: Path,
        heuristic: "array[float] | None",
        names: Iterable[str] | None,
        keys: Iterable[str] | None,
    ) -> None:
        """Write the form that docs/graphs.md describes. Without names, nodes go by number."""
        numbers = self.tails, self.heads, self.lower, heuristic
        parts = [
            *map(_little_endian, numbers),
            *("\n".join(t or ()).encode() for t in (names, keys)),
        ]
        with path.open("wb") as file:
            file.write(_MARK + struct.pack("<Q", len(self.nodes)))
            for part in parts:
                file.write(struct.pack("<Q", len(part)))
                file.write(part)


def _little_endian(numbers: "array[int] | array[float] | None") -> bytes | memoryview:
    if numbers is None:
        return b""
    if sys.byteorder == "big":
        numbers = numbers[:]
        numbers.byteswap()
    return memoryview(numbers).cast("B")


def read_graph(graph: Any, lower: Hashable | None, with_keys: bool) -> Graph:
    """with_keys tells parallel edges apart."""
    if hasattr(graph, "adjacency") and hasattr(graph, "is_multigraph"):
        return _from_networkx(graph, lower, with_keys)
    if lower is not None:
        raise UsageError(
            "lower names an edge attribute of a networkx graph; a sparse matrix or a list of "
            "(u, v, lower) has the bounds in it"
        )
    if hasattr(graph, "tocoo"):
        read = _from_sparse(graph)
    elif isinstance(graph, Iterable) and not _is_unlike_a_list(graph):
        read = _from_rows(graph if isinstance(graph, list) else list(graph))
    else:
        raise UsageError(
            "graph needs a networkx graph, a SciPy sparse matrix or a list of (u, v, lower), "
            f"not a {type(graph).__name__}"
        )
    if not with_keys:
        return read
    return Graph(read.nodes, read.tails, read.heads, read.lower, _count_parallel(read))


def _is_unlike_a_list(graph: object) -> bool:
    """An array with three columns could be a matrix or a list of edges."""
    return isinstance(graph, str | bytes | Mapping) or hasattr(graph, "shape")


def _count_parallel(graph: Graph) -> list[int]:
    """Keys as networkx gives them: 0, 1 and so on for each pair of nodes."""
    counters = defaultdict[tuple[int, int], "itertools.count[int]"](itertools.count)
    return [next(counters[ends]) for ends in zip(graph.tails, graph.heads, strict=True)]


def _from_networkx(graph: Any, lower: Hashable | None, with_keys: bool) -> Graph:
    """An undirected graph lists each edge under both of its ends."""
    nodes = list(graph)
    numbers = {node: number for number, node in enumerate(nodes)}
    tails, heads = array("i"), array("i")
    attributes: list[Mapping[Hashable, Any]] = []
    keys: list[Hashable] = []
    is_multigraph = graph.is_multigraph()
    for tail, neighbours in graph.adjacency():
        if is_multigraph:
            for head, parallel in neighbours.items():
                heads.extend([numbers[head]] * len(parallel))
                attributes += parallel.values()
                keys += parallel
        else:
            heads.extend(map(numbers.__getitem__, neighbours))
            attributes += neighbours.values()
        tails.extend([numbers[tail]] * (len(heads) - len(tails)))
    if not is_multigraph and with_keys:
        keys = [0] * len(heads)
    ends = Graph(nodes, tails, heads, None, keys if is_multigraph else None)
    bounds = None
    if lower is not None:
        try:
            bounds = _bounds(list(map(operator.itemgetter(lower), attributes)), ends)
        except KeyError:
            at = next(at for at, found in enumerate(attributes) if lower not in found)
            raise UsageError(
                f"the edge {ends.edge(at)!r} has no attribute {lower!r}, "
                f"only {reprlib.repr(list(attributes[at]))}"
            ) from None
    return Graph(nodes, tails, heads, bounds, keys if with_keys else None)


def _from_sparse(matrix: Any) -> Graph:
    """Every stored entry is an edge, also a 0, and one that is repeated is a parallel edge."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise UsageError(f"the matrix of a graph must be square, not of the shape {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise UsageError(f"the matrix of a graph must hold real numbers, not {matrix.dtype}")
    # The blocks of this format are filled up with zeros that nobody has stored.
    if matrix.format == "bsr":
        matrix = matrix.tocsr(copy=True)
        matrix.eliminate_zeros()
    entries = matrix.tocoo()
    tails, heads = (
        array("i", ends.astype("intc").tobytes()) for ends in (entries.row, entries.col)
    )
    bounds = array("d", entries.data.astype("float64").tobytes())
    graph = Graph(range(matrix.shape[0]), tails, heads, bounds)
    if not (entries.data >= 0).all():
        _bounds(bounds, graph)
    return graph


def _from_rows(rows: list[Any]) -> Graph:
    numbers = defaultdict[Hashable, int](itertools.count().__next__)
    try:
        widths = set(map(len, rows))
        if widths not in ({2}, {3}, set()) or not all(map(_is_row_type, set(map(type, rows)))):
            raise TypeError
        tails = array("i", map(numbers.__getitem__, map(operator.itemgetter(0), rows)))
        heads = array("i", map(numbers.__getitem__, map(operator.itemgetter(1), rows)))
    except TypeError:
        at = next(at for at, row in enumerate(rows) if not _is_row(row, rows[0]))
        raise UsageError(
            f"edge {at} of the graph is {reprlib.repr(rows[at])}; all must be (u, v, lower), or "
            "all (u, v), with hashable nodes"
        ) from None
    ends = Graph(list(numbers), tails, heads, None)
    if widths != {3}:
        return ends
    return Graph(ends.nodes, tails, heads, _bounds(list(map(operator.itemgetter(2), rows)), ends))


def _is_row_type(kind: type) -> bool:
    return issubclass(kind, tuple | list)


def _is_row(row: Any, first: Any) -> bool:
    if not _is_row_type(type(row)) or len(row) not in (2, 3) or len(row) != len(first):
        return False
    try:
        hash((row[0], row[1]))
    except TypeError:
        return False
    return True


def _bounds(values: Sequence[Any], graph: Graph) -> "array[float]":
    if (bounds := as_bounds(values)) is not None:
        return bounds
    at = first_fault(values)
    raise UsageError(
        f"the edge {graph.edge(at)!r} has the lower bound {values[at]!r}, "
        "which is negative or not a number"
    )


def as_bounds(values: Sequence[Any]) -> "array[float] | None":
    """None unless all are numbers of at least 0."""
    try:
        bounds = array("d", values)
    except (TypeError, OverflowError):
        return None
    return None if min(bounds, default=0) < 0 or math.isnan(sum(bounds)) else bounds


def first_fault(values: Sequence[Any]) -> int:
    return next(at for at, value in enumerate(values) if as_bounds([value]) is None)
