"""Pickup and delivery with vans of limited capacity. Parcel i goes from stop 2i+1 to 2i+2.

The ladder is the straight line, the route, and a traffic simulation that reads the van's load.
"""

import functools
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from job import Description, Pddl, PrecomputableJob, Reply, Step, problem
from town import Town

DOMAIN = """(define (domain deliveries)
  (:requirements :typing :action-costs :equality)
  (:types van parcel stop count)
  (:predicates (at ?v - van ?s - stop) (load ?v - van ?n - count) (next ?n ?m - count)
    (waiting ?p - parcel ?s - stop) (in ?p - parcel ?v - van) (for ?p - parcel ?s - stop)
    (done ?p - parcel))
  (:functions (total-cost) (seconds ?a ?b - stop ?n - count))
  (:action drive :parameters (?v - van ?a ?b - stop{parameter})
    :precondition (and (at ?v ?a) (not (= ?a ?b)){condition})
    :effect (and (not (at ?v ?a)) (at ?v ?b) (increase (total-cost) {cost})))
  (:action pick :parameters (?v - van ?p - parcel ?s - stop ?n ?m - count)
    :precondition (and (at ?v ?s) (waiting ?p ?s) (load ?v ?n) (next ?n ?m))
    :effect (and (not (waiting ?p ?s)) (in ?p ?v) (not (load ?v ?n)) (load ?v ?m)))
  (:action drop :parameters (?v - van ?p - parcel ?s - stop ?n ?m - count)
    :precondition (and (at ?v ?s) (in ?p ?v) (for ?p ?s) (load ?v ?m) (next ?n ?m))
    :effect (and (not (in ?p ?v)) (done ?p) (not (load ?v ?m)) (load ?v ?n))))
"""


def number(name: str) -> int:
    return int(name[1:])


@dataclass(frozen=True)
class Deliveries(PrecomputableJob):
    latency = (0, 0.02, 1)

    stops: int = 16
    vans: int = 2
    capacity: int = 3
    town_stops: int = 0
    """The job uses the first stops of a town that has this many, so that a larger one can follow."""

    def __post_init__(self) -> None:
        if not 1 <= self.capacity <= 5:
            raise ValueError("the route's upper bound holds for a capacity from 1 to 5")

    @functools.cached_property
    def town(self) -> Town:
        return Town(max(self.stops, self.town_stops), self.seed)

    def names(self) -> dict[str, list[str]]:
        return {
            "van": [f"v{i}" for i in range(self.vans)],
            "parcel": [f"p{i}" for i in range(self.stops // 2)],
            "stop": [f"s{i}" for i in range(self.stops + 1)],
            "count": [f"n{i}" for i in range(self.capacity + 1)],
        }

    def problem(self, costs: list[str]) -> str:
        vans, parcels = range(self.vans), range(self.stops // 2)
        init = [f"(at v{v} s0) (load v{v} n0)" for v in vans]
        init += [f"(next n{n} n{n + 1})" for n in range(self.capacity)]
        init += [f"(waiting p{p} s{2 * p + 1}) (for p{p} s{2 * p + 2})" for p in parcels]
        goal = [f"(done p{p})" for p in parcels] + [f"(at v{v} s0)" for v in vans]
        return problem("day", "deliveries", self.names(), init + costs, goal)

    def pddl(self) -> Pddl:
        return Pddl(DOMAIN.format(parameter="", condition="", cost=1), self.problem([]))

    def describe(self) -> Description:
        return {
            "version": f"{self.seed}-{len(self.town.stops) - 1}",
            "levels": ["action", "action", "edge"],
            "actions": ["drive"],
            "ignores": {"drive": ["?v"]},
            "nested": True,
        }

    def answer(self, level: int, step: Step, state: Container[str]) -> Reply:
        van, a, b = step[1], number(step[2]), number(step[3])
        if level == 1:
            return {"lower": self.town.line(a, b)}
        if level == 2:
            return {"lower": self.town.route(a, b), "upper": 1.5 * self.town.route(a, b)}
        [load] = [n for n in range(self.capacity + 1) if f"(load {van} n{n})" in state]
        seconds = self.town.traffic(a, b, load)
        return {"lower": seconds, "upper": seconds, "given": [f"(load ?v n{load})"]}

    def step_costs(self, plan: Sequence[Step]) -> Iterator[int]:
        loads: Counter[str] = Counter()
        for action, van, *rest in plan:
            if action == "drive":
                yield self.town.traffic(number(rest[0]), number(rest[1]), loads[van])
            else:
                loads[van] += 1 if action == "pick" else -1

    def questions(self) -> list[Step]:
        names = self.names()
        stops = names["stop"]
        return [(a, b, n) for a in stops for b in stops if a != b for n in names["count"]]

    def question(self, step: Step) -> Step | None:
        return step[2:] if step[0] == "drive" else None

    def pddl_with(self, answered: Container[Step]) -> Pddl:
        costs = []
        for question in self.questions():
            a, b, load = map(number, question)
            known = question in answered
            seconds = self.town.traffic(a, b, load) if known else self.town.route(a, b)
            costs.append(f"(= (seconds {' '.join(question)}) {seconds})")
        domain = DOMAIN.format(
            parameter=" ?n - count", condition=" (load ?v ?n)", cost="(seconds ?a ?b ?n)"
        )
        return Pddl(domain, self.problem(costs))

    def guesses(self) -> int:
        return (self.stops + 1) * self.stops

    def own_step(self, step: Step) -> Step:
        return step[:-1] if step[0] == "drive" else step
