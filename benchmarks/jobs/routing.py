"""Deliveries without a planner: cheapest insertion, then parcels removed and inserted again.

It searches on routes, and proves nothing.
"""

import itertools
import random
from collections.abc import Iterator

from deliveries import Deliveries
from job import Step

ROUNDS, REMOVED = 500, 4

Tour = list[int]
Routes = list[list[int]]


def legs(tour: Tour) -> Iterator[tuple[int, int, int]]:
    """Each drive's start, end and load."""
    load = 0
    for a, b in itertools.pairwise(tour):
        load += 0 if a == 0 else 1 if a % 2 else -1
        yield a, b, load


def insert(tours: list[Tour], parcel: int, route: Routes, capacity: int) -> None:
    p, d = 2 * parcel + 1, 2 * parcel + 2
    options = []
    for van, tour in enumerate(tours):
        drives = list(legs(tour))
        for i, (a, b, _) in enumerate(drives):
            for j, (c, e, load) in enumerate(drives[i:], i):
                if load >= capacity:
                    break
                if i == j:
                    extra = route[a][p] + route[p][d] + route[d][b]
                else:
                    extra = route[a][p] + route[p][b] + route[c][d] + route[d][e] - route[c][e]
                options.append((extra - route[a][b], van, i, j))
    _, van, i, j = min(options)
    tours[van].insert(j + 1, d)
    tours[van].insert(i + 1, p)


def best_tours(job: Deliveries) -> list[Tour]:
    stops, parcels, rng = range(job.stops + 1), range(job.stops // 2), random.Random(0)
    route = [[job.town.route(a, b) for b in stops] for a in stops]
    best, shortest, removed = [[0, 0]] * job.vans, float("inf"), list(parcels)
    for _ in range(ROUNDS):
        tours = [[s for s in tour if s == 0 or (s - 1) // 2 not in removed] for tour in best]
        for parcel in removed:
            insert(tours, parcel, route, job.capacity)
        length = sum(route[a][b] for tour in tours for a, b, _ in legs(tour))
        if length <= shortest:
            best, shortest = tours, length
        removed = rng.sample(parcels, min(len(parcels), REMOVED))
    return best


def plan(job: Deliveries) -> Iterator[Step]:
    for van, tour in enumerate(best_tours(job)):
        for a, b, load in legs(tour):
            if a != b:
                yield "drive", f"v{van}", f"s{a}", f"s{b}"
            handled = f"v{van}", f"p{(b - 1) // 2}", f"s{b}"
            if b % 2:
                yield "pick", *handled, f"n{load}", f"n{load + 1}"
            elif b:
                yield "drop", *handled, f"n{load - 1}", f"n{load}"
