"""Robots carry items, one at a time, between the rooms of a hospital. The makespan is minimized.

A move lasts (travel ?a ?b). Its ladder is the straight line, then A* for both directions.
"""

import functools
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from hospital import HANDLING, LOBBIES, RIDE, Hospital
from job import Description, FunctionJob, Pddl, Reply, State, Step, problem, require

DOMAIN = f"""(define (domain fleet)
  (:requirements :strips :typing :fluents :durative-actions)
  (:types robot room item)
  (:predicates (robot_at ?r - robot ?a - room) (robot_available ?r - robot) (tray_empty ?r - robot)
    (item_at ?i - item ?a - room) (carrying ?r - robot ?i - item) (destination ?i - item ?a - room)
    (connected ?a ?b - room) (lift_between ?a ?b - room) (lift_free))
  (:functions (travel ?a ?b - room))
  (:durative-action move :parameters (?r - robot ?a ?b - room)
    :duration (= ?duration (travel ?a ?b))
    :condition (and (at start (robot_available ?r)) (at start (robot_at ?r ?a))
      (over all (connected ?a ?b)))
    :effect (and (at start (not (robot_available ?r))) (at start (not (robot_at ?r ?a)))
      (at end (robot_at ?r ?b)) (at end (robot_available ?r))))
  (:durative-action take_lift :parameters (?r - robot ?a ?b - room)
    :duration (= ?duration {RIDE})
    :condition (and (at start (robot_available ?r)) (at start (robot_at ?r ?a))
      (at start (lift_free)) (over all (lift_between ?a ?b)))
    :effect (and (at start (not (robot_available ?r))) (at start (not (robot_at ?r ?a)))
      (at start (not (lift_free))) (at end (robot_at ?r ?b)) (at end (lift_free))
      (at end (robot_available ?r))))
  (:durative-action pick :parameters (?r - robot ?i - item ?a - room)
    :duration (= ?duration {HANDLING})
    :condition (and (at start (robot_available ?r)) (at start (item_at ?i ?a))
      (at start (tray_empty ?r)) (over all (robot_at ?r ?a)))
    :effect (and (at start (not (robot_available ?r))) (at start (not (item_at ?i ?a)))
      (at start (not (tray_empty ?r))) (at end (carrying ?r ?i)) (at end (robot_available ?r))))
  (:durative-action drop :parameters (?r - robot ?i - item ?a - room)
    :duration (= ?duration {HANDLING})
    :condition (and (at start (robot_available ?r)) (at start (carrying ?r ?i))
      (at start (destination ?i ?a)) (over all (robot_at ?r ?a)))
    :effect (and (at start (not (robot_available ?r))) (at start (not (carrying ?r ?i)))
      (at end (item_at ?i ?a)) (at end (tray_empty ?r)) (at end (robot_available ?r)))))
"""


@dataclass(frozen=True)
class Fleet(FunctionJob):
    latency = (0, 0.3)
    has_time = True

    items: int = 8

    def __post_init__(self) -> None:
        if self.items < 1:
            raise ValueError("--items must be at least 1")

    @functools.cached_property
    def hospital(self) -> Hospital:
        return Hospital(self.items, self.seed)

    def task(self, routes: list[str]) -> Pddl:
        hospital = self.hospital
        names = {"robot": [*hospital.robots], "room": [*hospital.cell], "item": [*hospital.items]}
        init = ["(lift_free) (lift_between lobby0 lobby1) (lift_between lobby1 lobby0)"]
        for robot, room in hospital.robots.items():
            init.append(f"(robot_at {robot} {room}) (robot_available {robot}) (tray_empty {robot})")
        init += [f"(item_at {i} {a}) (destination {i} {b})" for i, (a, b) in hospital.items.items()]
        init += [f"(connected {a} {b})" for a, b in hospital.ways()]
        goal = [f"(item_at {item} {b})" for item, (_, b) in hospital.items.items()]
        text = problem("morning", "fleet", names, init + routes, goal)
        return Pddl(DOMAIN, text.replace("(total-cost)", "(total-time)"))

    def pddl(self) -> Pddl:
        return self.task([])

    def describe(self) -> Description:
        return {
            "version": f"{self.seed}-{self.items}",
            "levels": ["action", "action"],
            "functions": ["travel"],
            "nested": True,
        }

    def answer(self, level: int, step: Step, state: State) -> Reply:
        _, a, b = step
        if level == 1:
            return {"lower": self.hospital.straight_line(a, b)}
        seconds = self.hospital.route(a, b)
        back: Reply = {"args": [b, a], "lower": seconds, "upper": seconds}
        return {"lower": seconds, "upper": seconds, "also": [back]}

    def step_costs(self, plan: Sequence[Step]) -> Iterator[float]:
        """Yields only the makespan. A step starts when it says, and lasts its true time."""
        hospital, ways = self.hospital, set(self.hospital.ways())
        place = {**hospital.robots, **{item: a for item, (a, _) in hospital.items.items()}}
        busy: dict[str, float] = {}
        for step in sorted(plan, key=lambda step: float(step[-2])):
            start, robot = float(step[-2]), step[1]
            match step[:-2]:
                case "move", _, a, b if place.get(robot) == a and (a, b) in ways:
                    place[robot], seconds, used = b, hospital.route(a, b), [robot]
                case "take_lift", _, a, b if place.get(robot) == a and {a, b} == {*LOBBIES}:
                    place[robot], seconds, used = b, RIDE, [robot, "the lift"]
                case "pick", _, item, a if place.get(robot) == a == place.get(item):
                    require(robot not in place.values(), step, "finds the tray full")
                    place[item], seconds, used = robot, HANDLING, [robot, item]
                case "drop", _, item, a if place.get(item) == robot and place[robot] == a:
                    require(a == hospital.items[item][1], step, "is in the wrong room")
                    place[item], seconds, used = a, HANDLING, [robot, item]
                case _:
                    require(False, step, "does not apply")
            require(seconds <= float(step[-1]), step, f"takes {seconds} s")
            for thing in used:
                require(busy.get(thing, -1) < start, step, f"starts while {thing} is busy")
                busy[thing] = start + seconds
        is_done = all(place[item] == b for item, (_, b) in hospital.items.items())
        require(is_done, ("goal",), "is not reached")
        yield round(max(busy.values()), 6)

    def questions(self) -> list[Step]:
        return [(a, b) for a, b in self.hospital.ways() if a < b]

    def question(self, step: Step) -> Step | None:
        return tuple(sorted(step[2:4])) if step[0] == "move" else None

    def pddl_with(self, answered: Container[Step]) -> Pddl:
        hospital, routes = self.hospital, []
        for a, b in self.questions():
            seconds = hospital.route(a, b) if (a, b) in answered else hospital.straight_line(a, b)
            routes.append(f"(= (travel {a} {b}) {seconds}) (= (travel {b} {a}) {seconds})")
        return self.task(routes)

    def guesses(self) -> int:
        return len(self.questions())
