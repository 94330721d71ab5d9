"""Field service without a planner: a routing heuristic, and the exact optimum of a small day."""

import functools
import math
import random
from collections.abc import Iterable, Iterator

from district import BATTERY, CAPACITY, PERIOD, PERIODS, RUSH, District, period
from job import Step

ROUNDS, MOST_REMOVED = 400, 8
USUAL_JAM = 0.6  # the mean share of a period's rush
NEVER = 10**6  # the minutes of a shift that cannot be done
MOST_EXACT = 12  # customers; the optimum's work doubles with each

Route = tuple[int, ...]
Shift = tuple[tuple[int, int], ...]
"""Each drive's end, and the period before which the van does not leave for it."""


def steps(district: District, shifts: Iterable[Shift]) -> Iterator[Step]:
    for shift in shifts:
        at, clock = 0, 0
        for to, earliest in shift:
            if clock < earliest * PERIOD:
                yield "sit-out", f"t{earliest}"
                clock = earliest * PERIOD
            yield "drive", f"p{at}", f"p{to}"
            clock += district.traffic(at, to, period(clock))
            if clock < district.ready[to]:
                yield "wait", f"p{to}"
            yield ("serve", f"p{to}") if to else ("next-van",)
            at, clock = to, max(clock, district.ready[to]) + district.service[to]


class Heuristic:
    """Cheapest insertion, then neighbours removed and inserted again, on each period's usual rush.

    It asks the traffic service about its final routes, and repairs those that fail.
    """

    def __init__(self, district: District) -> None:
        self.district, self.rng = district, random.Random(0)
        self.free = [[district.free_flow(a, b) for b in district.places] for a in district.places]
        self.known: dict[tuple[int, int, int], int] = {}
        self.judged: dict[Route, tuple[int, int]] = {(): (0, 0)}

    def minutes(self, route: Route, start: int, asking: bool = False) -> int:
        district, at, clock, driven = self.district, 0, start * PERIOD, 0
        for to in *route, 0:
            now = period(clock)
            if asking:
                self.known[at, to, now] = district.traffic(at, to, now)
            usual = int(self.free[at][to] * (1 + USUAL_JAM * RUSH[now]))
            minutes = self.known.get((at, to, now), usual)
            clock += minutes
            driven += minutes
            if clock > district.due[to] or driven > BATTERY:
                return NEVER
            at, clock = to, max(clock, district.ready[to]) + district.service[to]
        return driven

    def judge(self, route: Route) -> tuple[int, int]:
        """The least minutes, and the period in which to set out for them."""
        if route not in self.judged:
            starts = range(period(self.district.due[route[0]]) + 1)
            if sum(self.district.parts[c] for c in route) > CAPACITY:
                self.judged[route] = NEVER, 0
            else:
                self.judged[route] = min((self.minutes(route, start), start) for start in starts)
        return self.judged[route]

    def total(self, routes: list[Route]) -> int:
        return sum(self.judge(route)[0] for route in routes)

    def reinsert(self, routes: list[Route], removed: list[int]) -> list[Route]:
        kept = (tuple(c for c in route if c not in removed) for route in routes)
        routes = [route for route in kept if route]
        for customer in self.rng.sample(removed, len(removed)):
            if all(routes):
                routes.append(())
            options = []
            for van, old in enumerate(routes):
                for at in range(len(old) + 1):
                    new = (*old[:at], customer, *old[at:])
                    options.append((self.judge(new)[0] - self.judge(old)[0], van, new))
            _, van, best = min(options)
            routes[van] = best
        return [route for route in routes if route]

    def neighbours(self) -> list[int]:
        customers, rng = self.district.customers, self.rng
        minutes = self.free[rng.choice(customers)]
        nearest = sorted(customers, key=lambda c: minutes[c] * rng.uniform(1, 3))
        return nearest[: rng.randint(2, MOST_REMOVED)]

    def shifts(self) -> list[Shift]:
        routes = self.reinsert([], list(self.district.customers))
        for _ in range(ROUNDS):
            routes = min(self.reinsert(routes, self.neighbours()), routes, key=self.total)
        while True:
            starts = {route: self.judge(route)[1] for route in routes}
            driven = [self.minutes(route, start, asking=True) for route, start in starts.items()]
            if NEVER not in driven:
                return [tuple((to, start) for to in (*route, 0)) for route, start in starts.items()]
            self.judged = {(): (0, 0)}
            failed = [c for route in routes if self.judge(route)[0] == NEVER for c in route]
            routes = self.reinsert(routes, failed)


def heuristic(district: District) -> tuple[list[Step], int]:
    """A plan, and the calls of the traffic service."""
    search = Heuristic(district)
    return list(steps(district, search.shifts())), len(search.known)


def best_shifts(district: District) -> dict[int, tuple[int, Shift]]:
    """For each set of customers that one van can serve, as a bit mask, its fewest minutes."""
    traffic = functools.cache(district.traffic)
    best: dict[int, tuple[int, Shift]] = {}
    layer: dict[tuple[int, int, int, int], tuple[int, Shift]] = {(0, 0, 0, 0): (0, ())}
    while layer:
        before, layer = layer, {}
        for (served, at, clock, parts), (driven, shift) in before.items():
            for to in district.places:
                used = parts + district.parts[to]
                if to == at or served >> to & 1 or used > CAPACITY:
                    continue
                for leaving in range(period(clock), PERIODS):
                    minutes = traffic(at, to, leaving)
                    arrival = max(clock, leaving * PERIOD) + minutes
                    if arrival > district.due[to] or driven + minutes > BATTERY:
                        continue
                    longer = driven + minutes, (*shift, (to, leaving))
                    if to == 0:
                        best[served] = min(best.get(served, longer), longer)
                        continue
                    done = max(arrival, district.ready[to]) + district.service[to]
                    state = served | 1 << to, to, done, used
                    layer[state] = min(layer.get(state, longer), longer)
    return best


def optimum(district: District) -> list[Step]:
    """The best shift for each set of customers, and then the best partition into such sets."""
    if len(district.customers) > MOST_EXACT:
        raise ValueError(f"the exact optimum is for up to {MOST_EXACT} customers")
    shifts = best_shifts(district)

    @functools.cache
    def partition(left: int) -> tuple[float, tuple[Shift, ...]]:
        best: tuple[float, tuple[Shift, ...]] = math.inf if left else 0, ()
        first = left & -left
        for served, (minutes, shift) in shifts.items():
            if served & first and served & left == served:
                rest, others = partition(left ^ served)
                best = min(best, (minutes + rest, (shift, *others)))
        return best

    return list(steps(district, partition(sum(1 << c for c in district.customers))[1]))
