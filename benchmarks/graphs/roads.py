"""Compares plandem.shortest_path with a LazySP loop over SciPy, on generated road graphs.

    python benchmarks/graphs/roads.py --edges 100000 1000000

Both get the same graph in memory, and ask the same function. The planner's time includes its
process and handing the graph over. It exits with 1 unless both find Dijkstra's optimum and the
planner takes no more calls and waits than the loop.
"""

import argparse
import csv
import math
import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import plandem
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

# Every so many streets, one is an avenue and one a highway. Speeds are in km/h.
AVENUE_EVERY, HIGHWAY_EVERY = 8, 40
STREET_SPEED, AVENUE_SPEED, HIGHWAY_SPEED = 30, 50, 90
BLOCK_KM = 0.2
MISSING_STREETS = 0.1

Minutes = Callable[[list[int], list[int]], Any]


@dataclass
class Roads:
    free_flow: Any
    live: Any
    source: int
    target: int


class Outcome(NamedTuple):
    cost: float
    calls: int
    waits: int


def generate(edges: int, delay: float, seed: int, flat: bool = False) -> Roads:
    """A bent grid of two-way roads. Traffic adds a share of about delay to each, on average."""
    random = np.random.default_rng(seed)
    side = math.ceil(math.sqrt(edges / 4 / (1 - MISSING_STREETS * (1 - 1 / AVENUE_EVERY))))
    row, column = np.divmod(np.arange(side * side), side)
    places = (np.stack([row, column], 1) + random.uniform(-0.3, 0.3, (side * side, 2))) * BLOCK_KM
    east, south = np.flatnonzero(column < side - 1), np.flatnonzero(row < side - 1)
    one, other = np.concatenate([east, south]), np.concatenate([east + 1, south + side])
    street = np.concatenate([row[east], column[south]])
    speed = np.where(street % AVENUE_EVERY == 0, AVENUE_SPEED, STREET_SPEED)
    speed = np.where(street % HIGHWAY_EVERY == 0, HIGHWAY_SPEED, speed)
    minutes = (
        60 * np.linalg.norm(places[one] - places[other], axis=1) / (STREET_SPEED if flat else speed)
    )
    kept = (speed > STREET_SPEED) | (random.random(len(one)) > MISSING_STREETS)
    one, other, minutes = one[kept], other[kept], minutes[kept]
    ends = np.concatenate([one, other]), np.concatenate([other, one])
    free_flow = csr_array((np.tile(minutes, 2), ends), shape=(side * side, side * side))
    live = free_flow.copy()
    live.data *= 1 + random.exponential(delay, live.nnz)
    near, far = (AVENUE_EVERY * round(side * share / AVENUE_EVERY) for share in (0.1, 0.85))
    return Roads(free_flow, live, near * side + near, far * side + far)


def loop(roads: Roads, minutes: Minutes, batch: int) -> Outcome:
    """What a user would write instead."""
    weights, asked = roads.free_flow.copy(), set[tuple[int, int]]()
    waits = 0
    while True:
        distances, before = dijkstra(weights, indices=roads.source, return_predecessors=True)
        path = [roads.target]
        while path[-1] != roads.source:
            path.append(int(before[path[-1]]))
        unasked = [edge for edge in zip(path[1:], path, strict=False) if edge not in asked]
        if not unasked:
            return Outcome(distances[roads.target], len(asked), waits)
        for start in range(0, len(unasked), batch):
            tails, heads = map(list, zip(*unasked[start : start + batch], strict=True))
            weights[tails, heads] = minutes(tails, heads)
            waits += 1
        asked.update(unasked)


def planner(roads: Roads, minutes: Minutes, batch: int) -> Outcome:
    route = plandem.shortest_path(
        roads.free_flow, roads.source, roads.target, levels=[minutes], batch=batch
    )
    cost = route.lower_bound if route.optimal and route.lower_bound is not None else math.nan
    return Outcome(cost, route.estimator_calls[0], route.waits[0])


def measure(
    method: Callable[[Roads, Minutes, int], Outcome], roads: Roads, batch: int
) -> tuple[Outcome, float, float]:
    """With the seconds on the clock, and those of the CPU in all processes."""
    clock, cpu = time.perf_counter(), sum(os.times()[:4])
    outcome = method(roads, lambda tails, heads: roads.live[tails, heads], batch)
    return outcome, time.perf_counter() - clock, sum(os.times()[:4]) - cpu


def save(roads: Roads, folder: Path) -> None:
    """The graph for the command, and the live minutes as its table."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, column, matrix in ("edges", "lower", roads.free_flow), ("live", "cost", roads.live):
        entries = matrix.tocoo()
        with (folder / f"{name}.csv").open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["from", "to", column])
            columns = entries.row.tolist(), entries.col.tolist(), entries.data.tolist()
            writer.writerows(zip(*columns, strict=True))
    print(f"saved in {folder}; the trip is from {roads.source} to {roads.target}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--edges", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--delay", type=float, default=0.01, help="traffic's mean share")
    parser.add_argument("--batch", type=int, default=16, help="the edges in one call")
    parser.add_argument("--flat", action="store_true", help="one speed, so many routes are close")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--save", type=Path, help="write the graph as CSV files to this folder")
    options = parser.parse_args()
    holds = True
    print("    edges  method   cost        calls  waits  seconds  CPU seconds")
    for edges in options.edges:
        roads = generate(edges, options.delay, options.seed, options.flat)
        if options.save:
            save(roads, options.save / str(edges))
            continue
        optimum = dijkstra(roads.live, indices=roads.source)[roads.target]
        outcomes = []
        for method in loop, planner:
            outcome, seconds, cpu = measure(method, roads, options.batch)
            outcomes.append(outcome)
            holds &= math.isclose(outcome.cost, optimum, rel_tol=1e-12)
            print(
                f"{roads.live.nnz:9}  {method.__name__:7}  {outcome.cost:10.6f} {outcome.calls:6} "
                f"{outcome.waits:6} {seconds:8.2f} {cpu:12.2f}"
            )
        holds &= outcomes[1].calls <= outcomes[0].calls and outcomes[1].waits <= outcomes[0].waits
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
