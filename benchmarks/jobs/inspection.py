"""A robot reads gauges and returns to its dock, and may charge or open doors on the way.

The function (seconds ?a ?b) is a route's cost, and (drain ?a ?b) drains the battery. Their ladder
is the distance without walls, then A* through the open doors, which answers for both functions and
both ways.
"""

import functools
import itertools
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from job import Description, FunctionJob, Pddl, Reply, State, Step, problem, require
from plant import (
    CHARGERS,
    CHARGING,
    DOORS,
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

DOMAIN = f"""(define (domain inspect)
  (:requirements :typing :negative-preconditions :equality :numeric-fluents :action-costs)
  (:types robot waypoint door{{types}})
  (:predicates (at ?r - robot ?w - waypoint) (gauge ?w - waypoint) (inspected ?w - waypoint)
    (charger ?w - waypoint) (open ?d - door) (beside ?d - door ?w - waypoint){{predicates}})
  (:functions (total-cost) (battery ?r - robot) (seconds ?a ?b - waypoint{{layout}})
    (drain ?a ?b - waypoint{{layout}}))
  (:action navigate :parameters (?r - robot ?from ?to - waypoint{{layout}})
    :precondition (and (at ?r ?from) (not (= ?from ?to))
      (>= (battery ?r) (drain ?from ?to{{k}})){{now}})
    :effect (and (not (at ?r ?from)) (at ?r ?to) (decrease (battery ?r) (drain ?from ?to{{k}}))
      (increase (total-cost) (seconds ?from ?to{{k}}))))
  (:action inspect :parameters (?r - robot ?w - waypoint)
    :precondition (and (at ?r ?w) (gauge ?w) (not (inspected ?w)) (>= (battery ?r) {READING_DRAIN}))
    :effect (and (inspected ?w) (decrease (battery ?r) {READING_DRAIN})
      (increase (total-cost) {READING})))
  (:action charge :parameters (?r - robot ?w - waypoint)
    :precondition (and (at ?r ?w) (charger ?w))
    :effect (and (assign (battery ?r) {FULL}) (increase (total-cost) {CHARGING})))
  (:action open-door :parameters (?r - robot ?d - door ?w - waypoint{{layouts}})
    :precondition (and (at ?r ?w) (beside ?d ?w) (not (open ?d)){{before}})
    :effect (and (open ?d){{after}} (increase (total-cost) {OPENING}))))
"""
# Without an estimator, the set of open doors has to be an object: a layout.
PRECOMPUTED = {
    "types": " layout",
    "predicates": " (now ?k - layout) (opens ?k - layout ?d - door ?l - layout)",
    "layout": " ?k - layout",
    "k": " ?k",
    "now": " (now ?k)",
    "layouts": " ?k ?l - layout",
    "before": " (now ?k) (opens ?k ?d ?l)",
    "after": " (not (now ?k)) (now ?l)",
}
LAYOUTS: dict[str, Opened] = {"k0": (), "k1": ("d0",), "k2": ("d1",), "k3": ("d0", "d1")}
OPENINGS = "(now k0) (opens k0 d0 k1) (opens k0 d1 k2) (opens k1 d1 k3) (opens k2 d0 k3)"
MOST_GAUGES = 1000


@dataclass(frozen=True)
class Inspect(FunctionJob):
    latency = (0, 0.3)

    gauges: int = 8

    def __post_init__(self) -> None:
        if not 1 <= self.gauges <= MOST_GAUGES:
            raise ValueError(f"the floor holds from 1 to {MOST_GAUGES} gauges")

    @functools.cached_property
    def plant(self) -> Plant:
        return Plant(self.gauges, self.seed)

    def problem(self, layouts: dict[str, list[str]], routes: list[str]) -> str:
        plant = self.plant
        names = {"robot": ["r0"], "waypoint": list(plant.points), "door": list(DOORS), **layouts}
        init = [f"(at r0 {HOME}) (= (battery r0) {FULL}) (= (total-cost) 0)"]
        init += [f"(gauge {w})" for w in plant.gauges] + [f"(charger {w})" for w in CHARGERS]
        init += [f"(beside {door} {w})" for w, door in plant.door_beside.items()]
        goal = [f"(at r0 {HOME})", *(f"(inspected {w})" for w in plant.gauges)]
        return problem("round", "inspect", names, init + routes, goal)

    def pddl(self) -> Pddl:
        return Pddl(DOMAIN.format(**dict.fromkeys(PRECOMPUTED, "")), self.problem({}, []))

    def describe(self) -> Description:
        return {
            "version": f"{self.seed}-{self.gauges}",
            "levels": ["action", "edge"],
            "functions": ["seconds", "drain"],
            "nested": True,
        }

    def answer(self, level: int, step: Step, state: State) -> Reply:
        function, a, b = step
        if level == 1:
            seconds = self.plant.without_walls(a, b)
            return {"lower": seconds if function == "seconds" else drain(seconds)}
        opened = tuple(door for door in DOORS if f"(open {door})" in state)
        given = [f"(open {door})" if door in opened else f"(not (open {door}))" for door in DOORS]
        seconds = self.plant.route(a, b, opened)
        values = {"seconds": seconds, "drain": drain(seconds)}
        also: list[Reply] = [
            {"function": name, "args": way, "lower": value, "upper": value, "given": given}
            for name, value in values.items()
            for way in ([a, b], [b, a])
            if (name, *way) != step
        ]
        return {"lower": values[function], "upper": values[function], "given": given, "also": also}

    def step_costs(self, plan: Sequence[Step]) -> Iterator[int]:
        plant, unread = self.plant, set(self.plant.gauges)
        at, battery = HOME, FULL
        opened: Opened = ()
        for step in plan:
            match step:
                case "navigate", "r0", a, b if a == at and b != at and b in plant.points:
                    seconds = plant.route(a, b, opened)
                    at = b
                    battery -= drain(seconds)
                    yield seconds
                case "inspect", "r0", w if w == at and w in unread:
                    unread.remove(w)
                    battery -= READING_DRAIN
                    yield READING
                case "charge", "r0", w if w == at and w in CHARGERS:
                    battery = FULL
                    yield CHARGING
                case "open-door", "r0", door, w if w == at and plant.door_beside.get(w) == door:
                    require(door not in opened, step, "finds the door open")
                    opened = with_door(opened, door)
                    yield OPENING
                case _:
                    require(False, step, "does not apply")
            require(battery >= 0, step, "runs the battery flat")
        require(at == HOME and not unread, ("goal",), "is not reached")

    def questions(self) -> list[Step]:
        pairs = itertools.combinations(sorted(self.plant.points), 2)
        return [(a, b, layout) for a, b in pairs for layout in LAYOUTS]

    def question(self, step: Step) -> Step | None:
        return (*sorted(step[2:4]), step[4]) if step[0] == "navigate" else None

    def pddl_with(self, answered: Container[Step]) -> Pddl:
        routes = [OPENINGS]
        for a, b, layout in self.questions():
            seconds = self.plant.without_walls(a, b)
            if (a, b, layout) in answered:
                seconds = self.plant.route(a, b, LAYOUTS[layout])
            for way in f"{a} {b} {layout}", f"{b} {a} {layout}":
                routes.append(f"(= (seconds {way}) {seconds}) (= (drain {way}) {drain(seconds)})")
        return Pddl(DOMAIN.format(**PRECOMPUTED), self.problem({"layout": list(LAYOUTS)}, routes))

    def guesses(self) -> int:
        return len(self.questions()) // len(LAYOUTS)

    def own_step(self, step: Step) -> Step:
        return step[:4]
