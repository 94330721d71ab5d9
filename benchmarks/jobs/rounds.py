"""Inspection without a planner: annealing, and the exact optimum of a small round."""

import functools
import heapq
import random
from collections.abc import Callable
from typing import NamedTuple

from job import Step
from plant import (
    CHARGERS,
    CHARGING,
    FULL,
    HOME,
    OPENING,
    READING,
    READING_DRAIN,
    Opened,
    Plant,
    drain,
    with_door,
)

TRIES, HEAT, MOST_TURNS = 12000, 60, 200
DETOUR = 1.25  # what walls are taken to add to a route that has not been asked about
PENALTY = 30  # seconds for each percent that the battery falls short
MOST_EXACT = 12  # gauges; the optimum's work doubles with each

Stops = list[str]
"""The gauges, chargers and doors to go to, by their waypoints."""


class Round(NamedTuple):
    seconds: float
    shortfall: int
    steps: list[Step]

    def score(self) -> float:
        return self.seconds + PENALTY * self.shortfall


def carry_out(plant: Plant, stops: Stops, route: Callable[[str, str, Opened], float]) -> Round:
    at, battery, seconds, shortfall = HOME, FULL, 0.0, 0
    opened: Opened = ()
    steps: list[Step] = []
    for stop in *stops, None:
        to = stop or HOME
        if to != at:
            time = route(min(at, to), max(at, to), opened)
            steps.append(("navigate", "r0", at, to))
            at = to
            battery -= drain(time)
            seconds += time
        if stop in CHARGERS:
            steps.append(("charge", "r0", at))
            shortfall += max(0, -battery)
            battery = FULL
            seconds += CHARGING
        elif door := plant.door_beside.get(at):
            if door not in opened:
                steps.append(("open-door", "r0", door, at))
                opened = with_door(opened, door)
                seconds += OPENING
        elif stop:
            steps.append(("inspect", "r0", at))
            battery -= READING_DRAIN
            seconds += READING
    return Round(seconds, shortfall + max(0, -battery), steps)


class Heuristic:
    """The nearest gauge first, then annealing that also adds and drops chargers and doors.

    It searches on distances with a margin, asks about its round, and searches again with what it
    has learnt, until it has a round that works.
    """

    def __init__(self, plant: Plant) -> None:
        self.plant, self.rng = plant, random.Random(0)
        self.line = functools.cache(plant.without_walls)
        self.known: dict[tuple[str, str, Opened], int] = {}

    def guess(self, a: str, b: str, opened: Opened) -> float:
        known = self.known
        return known.get((a, b, opened)) or known.get((a, b, ())) or DETOUR * self.line(a, b)

    def ask(self, a: str, b: str, opened: Opened) -> float:
        if (a, b, opened) not in self.known:
            self.known[a, b, opened] = self.plant.route(a, b, opened)
        return self.known[a, b, opened]

    def nearest_first(self) -> Stops:
        stops, left = [HOME], list(self.plant.gauges)
        while left:
            stops.append(min(left, key=functools.partial(self.line, stops[-1])))
            left.remove(stops[-1])
        return stops[1:]

    def changed(self, stops: Stops) -> Stops:
        """Reverses a stretch, adds a stop, or moves one. A charger or a door may be dropped."""
        stops, rng = list(stops), self.rng
        first, last = sorted(rng.randrange(len(stops)) for _ in range(2))
        kind = rng.random()
        if kind < 0.35:
            stops[first : last + 1] = reversed(stops[first : last + 1])
        elif kind < 0.5:
            at = rng.randint(0, len(stops))
            stops.insert(at, rng.choice([*CHARGERS, *self.plant.door_beside]))
        else:
            stop = stops.pop(rng.choice((first, last)))
            if stop in self.plant.gauges or kind < 0.75:
                stops.insert(rng.randint(0, len(stops)), stop)
        return stops

    def anneal(self, stops: Stops, tries: int, heat: float) -> Stops:
        now = best = carry_out(self.plant, stops, self.guess).score(), stops
        for left in range(tries, 0, -1):
            other = self.changed(now[1])
            score = carry_out(self.plant, other, self.guess).score()
            if score <= now[0] + heat * left / tries * self.rng.expovariate(1):
                now = score, other
                best = min(best, now)
        return best[1]

    def best_round(self) -> Round:
        stops = self.anneal(self.nearest_first(), TRIES, HEAT)
        rounds = [carry_out(self.plant, stops, self.ask)]
        for _ in range(MOST_TURNS):
            stops = self.anneal(stops, TRIES // 4, HEAT / 4)
            rounds.append(carry_out(self.plant, stops, self.ask))
            if working := [one for one in rounds if not one.shortfall]:
                return min(working)
        raise ValueError("annealing found no round that the battery allows")


def heuristic(plant: Plant) -> tuple[list[Step], int]:
    """A plan, and the calls of A*."""
    search = Heuristic(plant)
    return search.best_round().steps, len(search.known)


class Label(NamedTuple):
    seconds: int
    used: int
    """Of the battery."""
    at: str
    unread: tuple[str, ...]
    opened: Opened
    steps: tuple[Step, ...]

    def after(self, seconds: int, used: int, *step: str) -> "Label":
        return self._replace(seconds=self.seconds + seconds, used=used, steps=(*self.steps, step))


def optimum(plant: Plant) -> list[Step]:
    """Dijkstra's search. A slower way to a place counts only if it has used less battery."""
    if len(plant.gauges) > MOST_EXACT:
        raise ValueError(f"the exact optimum is for up to {MOST_EXACT} gauges")
    route = functools.cache(plant.route)
    least_used: dict[tuple[str, tuple[str, ...], Opened], int] = {}

    def is_new(label: Label) -> bool:
        return label.used < least_used.get((label.at, label.unread, label.opened), FULL + 1)

    queue = [Label(0, 0, HOME, tuple(plant.gauges), (), ())]
    while queue:
        label = heapq.heappop(queue)
        if not is_new(label):
            continue
        _, used, at, unread, opened, steps = label
        if at == HOME and not unread:
            return list(steps)
        least_used[at, unread, opened] = used
        following = []
        for to in plant.points.keys() - {at}:
            time = route(min(at, to), max(at, to), opened)
            moved = label.after(time, used + drain(time), "navigate", "r0", at, to)
            following.append(moved._replace(at=to))
        if at in unread:
            read = label.after(READING, used + READING_DRAIN, "inspect", "r0", at)
            following.append(read._replace(unread=tuple(w for w in unread if w != at)))
        if at in CHARGERS:
            following.append(label.after(CHARGING, 0, "charge", "r0", at))
        if door := plant.door_beside.get(at):
            beyond = label.after(OPENING, used, "open-door", "r0", door, at)
            following.append(beyond._replace(opened=with_door(opened, door)))
        for one in filter(is_new, following):
            heapq.heappush(queue, one)
    raise ValueError("the battery allows no round")
