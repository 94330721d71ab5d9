"""Electric vans serve customers within time windows, one shift after another.

The function (travel ?a ?b) is a drive's cost, moves the clock and drains the battery. Its ladder is
free flow, then a traffic service that answers for the period in which the van leaves.
"""

import functools
import itertools
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from district import BATTERY, CAPACITY, PERIOD, PERIODS, District, period
from job import Description, FunctionJob, Pddl, Reply, State, Step, problem, require

DOMAIN = """(define (domain fieldservice)
  (:requirements :adl :numeric-fluents :action-costs)
  (:types place period - object customer - place)
  (:constants p0 - place)
  (:predicates (at ?a - place) (served ?c - place))
  (:functions (total-cost) (clock) (battery) (parts) (travel ?a ?b - place{parameter})
    (opens ?t - period) (ready ?c - customer) (due ?a - place) (service ?c - customer)
    (needs ?c - customer))
  (:action drive :parameters (?a ?b - place{parameter})
    :precondition (and (at ?a) (not (= ?a ?b)) (or (= ?a p0) (served ?a)) (not (served ?b)){now}
      (<= (+ (clock) {travel}) (due ?b)) (>= (battery) {travel}))
    :effect (and (not (at ?a)) (at ?b) (increase (clock) {travel}) (decrease (battery) {travel})
      (increase (total-cost) {travel})))
  (:action wait :parameters (?c - customer)
    :precondition (and (at ?c) (< (clock) (ready ?c))) :effect (assign (clock) (ready ?c)))
  (:action sit-out :parameters (?t - period)
    :precondition (< (clock) (opens ?t)) :effect (assign (clock) (opens ?t)))
  (:action serve :parameters (?c - customer)
    :precondition (and (at ?c) (not (served ?c)) (>= (clock) (ready ?c)) (<= (clock) (due ?c))
      (>= (parts) (needs ?c)))
    :effect (and (served ?c) (increase (clock) (service ?c)) (decrease (parts) (needs ?c))))
  (:action next-van :parameters () :precondition (at p0)
    :effect (and (assign (clock) 0) (assign (battery) {battery}) (assign (parts) {capacity}))))
"""
ESTIMATED = {"parameter": "", "travel": "(travel ?a ?b)", "now": ""}
PRECOMPUTED = {
    "parameter": " ?t - period",
    "travel": "(travel ?a ?b ?t)",
    "now": f" (>= (clock) (opens ?t)) (< (clock) (+ (opens ?t) {PERIOD}))",
}


def number(name: str) -> int:
    return int(name[1:])


@dataclass(frozen=True)
class FieldService(FunctionJob):
    latency = (0, 1)

    customers: int = 25

    def __post_init__(self) -> None:
        if self.customers < 1:
            raise ValueError("--customers must be at least 1")

    @functools.cached_property
    def district(self) -> District:
        return District(self.customers, self.seed)

    def task(self, form: dict[str, str], minutes: list[str]) -> Pddl:
        district = self.district
        names = {
            "customer": [f"p{c}" for c in district.customers],
            "period": [f"t{t}" for t in range(PERIODS)],
        }
        init = ["(at p0) (= (total-cost) 0) (= (clock) 0)", f"(= (due p0) {district.due[0]})"]
        init.append(f"(= (battery) {BATTERY}) (= (parts) {CAPACITY})")
        init += [f"(= (opens t{t}) {t * PERIOD})" for t in range(PERIODS)]
        for c in district.customers:
            init.append(f"(= (ready p{c}) {district.ready[c]}) (= (due p{c}) {district.due[c]})")
            init.append(f"(= (service p{c}) {district.service[c]})")
            init.append(f"(= (needs p{c}) {district.parts[c]})")
        goal = ["(at p0)", *(f"(served {name})" for name in names["customer"])]
        domain = DOMAIN.format(battery=BATTERY, capacity=CAPACITY, **form)
        return Pddl(domain, problem("day", "fieldservice", names, init + minutes, goal))

    def pddl(self) -> Pddl:
        return self.task(ESTIMATED, [])

    def describe(self) -> Description:
        return {
            "version": f"{self.seed}-{self.customers}",
            "levels": ["action", "edge"],
            "functions": ["travel"],
            "nested": True,
        }

    def answer(self, level: int, step: Step, state: State) -> Reply:
        a, b = map(number, step[1:])
        if level == 1:
            return {"lower": self.district.free_flow(a, b)}
        now = period(state.values["(clock)"])
        given = [f"(>= (clock) {now * PERIOD})"]
        if now < PERIODS - 1:
            given.append(f"(< (clock) {(now + 1) * PERIOD})")
        minutes = self.district.traffic(a, b, now)
        return {"lower": minutes, "upper": minutes, "given": given}

    def step_costs(self, plan: Sequence[Step]) -> Iterator[int]:
        district = self.district
        places = {f"p{place}": place for place in district.places}
        opens = {f"t{t}": t * PERIOD for t in range(PERIODS)}
        at, clock, battery, parts = 0, 0, BATTERY, CAPACITY
        served: set[int] = set()
        for step in plan:
            match step:
                case "drive", a, b if places.get(a) == at and places.get(b, at) != at:
                    require(at == 0 or at in served, step, "leaves a customer unserved")
                    require(places[b] not in served, step, "comes a second time")
                    minutes = district.traffic(at, places[b], period(clock))
                    at = places[b]
                    clock += minutes
                    battery -= minutes
                    require(clock <= district.due[at], step, "arrives too late")
                    require(battery >= 0, step, "runs the battery flat")
                    yield minutes
                case "wait", c if places.get(c) == at and clock < district.ready[at]:
                    clock = district.ready[at]
                case "sit-out", t if clock < opens.get(t, 0):
                    clock = opens[t]
                case "serve", c if places.get(c) == at and at != 0 and at not in served:
                    is_in_time = district.ready[at] <= clock <= district.due[at]
                    require(is_in_time, step, "is outside the window")
                    require(parts >= district.parts[at], step, "lacks parts")
                    clock += district.service[at]
                    parts -= district.parts[at]
                    served.add(at)
                case ("next-van",) if at == 0:
                    clock, battery, parts = 0, BATTERY, CAPACITY
                case _:
                    require(False, step, "does not apply")
        require(at == 0 and len(served) == self.customers, ("goal",), "is not reached")

    def questions(self) -> list[Step]:
        pairs = itertools.permutations(self.district.places, 2)
        return [(f"p{a}", f"p{b}", f"t{t}") for a, b in pairs for t in range(PERIODS)]

    def question(self, step: Step) -> Step | None:
        return step[1:] if step[0] == "drive" else None

    def pddl_with(self, answered: Container[Step]) -> Pddl:
        district, init = self.district, []
        for question in self.questions():
            a, b, t = map(number, question)
            minutes = (
                district.traffic(a, b, t) if question in answered else district.free_flow(a, b)
            )
            init.append(f"(= (travel {' '.join(question)}) {minutes})")
        return self.task(PRECOMPUTED, init)

    def guesses(self) -> int:
        return self.customers * (self.customers + 1)

    def own_step(self, step: Step) -> Step:
        return step[:3] if step[0] == "drive" else step
