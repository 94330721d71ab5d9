"""A dispatcher written for the fleet: it anneals on who carries what, and in which order."""

import bisect
import math
import random
from collections.abc import Callable, Iterator

from hospital import HANDLING, LOBBIES, RIDE, Hospital
from job import Step

DETOUR = 1.4  # a route over the straight line, until it is asked
GAP = 0.001  # between two steps that use one thing
TRIES = 6000, 1500  # of each search
WARMTH = 15  # seconds by which the first tries may lose

Travel = Callable[[str, str], float]
Orders = list[tuple[str, str]]
"""Each robot and item, in the order in which they may book the lift."""


def legs(hospital: Hospital, a: str, b: str) -> Iterator[Step]:
    if hospital.floor[a] != hospital.floor[b]:
        here, there = LOBBIES[hospital.floor[a]], LOBBIES[hospital.floor[b]]
        yield from legs(hospital, a, here)
        yield "take_lift", here, there
        yield from legs(hospital, there, b)
    elif a != b:
        yield "move", a, b


def timetable(
    hospital: Hospital, orders: Orders, travel: Travel
) -> tuple[list[tuple[float, float, str, Step]], list[float]]:
    """The start, duration and robot of each step, and when each robot is done."""
    place, free = dict(hospital.robots), dict.fromkeys(hospital.robots, 0.0)
    rides: list[float] = []
    steps = []
    for robot, item in orders:
        origin, end = hospital.items[item]
        fetch = [*legs(hospital, place[robot], origin), ("pick", item, origin)]
        for step in [*fetch, *legs(hospital, origin, end), ("drop", item, end)]:
            start, seconds = free[robot], travel(*step[1:]) if step[0] == "move" else HANDLING
            if step[0] == "take_lift":
                for booked in rides:
                    if abs(booked - start) < RIDE + GAP:
                        start = booked + RIDE + GAP
                bisect.insort(rides, start)
                seconds = RIDE
            steps.append((start, seconds, robot, step))
            free[robot] = start + seconds + GAP
        place[robot] = end
    return steps, list(free.values())


def anneal(
    hospital: Hospital, orders: Orders, travel: Travel, tries: int, rng: random.Random
) -> Orders:
    def score(orders: Orders) -> float:
        ends = timetable(hospital, orders, travel)[1]
        return max(ends) + sum(ends) / len(ends)

    best = current = score(orders), orders
    for done in range(tries):
        changed = list(current[1])
        i, j = rng.randrange(len(changed)), rng.randrange(len(changed))
        (first, one), (second, other) = changed[i], changed[j]
        if rng.random() < 0.4:
            changed[i], changed[j] = (first, other), (second, one)
        else:
            del changed[i]
            changed.insert(j, (rng.choice([first, *hospital.robots]), one))
        warmth, value = WARMTH * (TRIES[1] + tries - done) / sum(TRIES), score(changed)
        if value <= current[0] or rng.random() < math.exp((current[0] - value) / warmth):
            current = value, changed
            best = min(best, current)
    return best[1]


def heuristic(hospital: Hospital) -> tuple[list[Step], int]:
    """A schedule, and the calls that it took."""
    known: dict[frozenset[str], int] = {}

    def guess(a: str, b: str) -> float:
        return known.get(frozenset((a, b))) or DETOUR * hospital.straight_line(a, b)

    def ask(a: str, b: str) -> float:
        return known.setdefault(frozenset((a, b)), hospital.route(a, b))

    rng, robots, found = random.Random(0), list(hospital.robots), []
    orders = [(robots[i % len(robots)], item) for i, item in enumerate(hospital.items)]
    for tries in TRIES:
        orders = anneal(hospital, orders, guess, tries, rng)
        steps, ends = timetable(hospital, orders, ask)
        found.append((max(ends), sorted(steps)))
    plan: list[Step] = [
        (name, robot, *args, f"{start:.3f}", str(seconds))
        for start, seconds, robot, (name, *args) in min(found)[1]
    ]
    return plan, len(known)
