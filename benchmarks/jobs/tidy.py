"""A mobile manipulator shelves items. Each placement has up to three grasps, with a base pose each.

The ladder is a straight line, then a sampling motion planner or an arm check. A drive also answers
the way back. An arm check also names every blocker, for both pick and place.
"""

import functools
import itertools
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from flat import GRASPS, HANDLING, MOST_ITEMS, Flat
from job import Blocked, Description, Pddl, PrecomputableJob, Reply, Step, problem

DOMAIN = """(define (domain tidy)
  (:requirements :adl :action-costs)
  (:types item pose grasp conf surface)
  (:predicates (base-at ?q - conf) (at-pose ?o - item ?p - pose) (occupied ?p - pose) (hand-empty)
    (holding ?o - item ?g - grasp) (kin ?p - pose ?g - grasp ?q - conf) (on ?p - pose ?s - surface)
    (can-move) (sweeps ?q - conf ?p - pose))
  (:functions (total-cost) (drive ?a ?b - conf) (reach ?q - conf))
  (:action move-base :parameters (?from ?to - conf)
    :precondition (and (base-at ?from) (can-move) (not (= ?from ?to)))
    :effect (and (not (base-at ?from)) (base-at ?to) (not (can-move))
      (increase (total-cost) {drive})))
  (:action pick :parameters (?o - item ?p - pose ?g - grasp ?q - conf)
    :precondition (and (kin ?p ?g ?q) (base-at ?q) (at-pose ?o ?p) (hand-empty){clear})
    :effect (and (holding ?o ?g) (not (hand-empty)) (not (at-pose ?o ?p)) (not (occupied ?p))
      (can-move) (increase (total-cost) {reach})))
  (:action place :parameters (?o - item ?p - pose ?g - grasp ?q - conf)
    :precondition (and (kin ?p ?g ?q) (base-at ?q) (holding ?o ?g) (not (occupied ?p)){clear})
    :effect (and (not (holding ?o ?g)) (hand-empty) (at-pose ?o ?p) (occupied ?p)
      (can-move) (increase (total-cost) {reach}))))
"""
CLEAR = " (forall (?x - pose) (imply (sweeps ?q ?x) (not (occupied ?x))))"


@dataclass(frozen=True)
class Tidy(PrecomputableJob):
    latency = (0, 0.2)

    items: int = 5

    def __post_init__(self) -> None:
        if not 1 <= self.items <= MOST_ITEMS:
            raise ValueError(f"the tables hold from 1 to {MOST_ITEMS} items")

    @functools.cached_property
    def flat(self) -> Flat:
        return Flat(self.items, self.seed)

    def problem(self, geometry: list[str]) -> str:
        flat = self.flat
        names = {
            "item": list(flat.start),
            "pose": list(flat.poses),
            "grasp": GRASPS,
            "conf": list(flat.bases),
            "surface": sorted(set(flat.surface.values())),
        }
        init = ["(base-at home) (hand-empty) (can-move)"]
        init += [f"(at-pose {o} {p}) (occupied {p})" for o, p in flat.start.items()]
        init += [f"(on {p} {s})" for p, s in flat.surface.items()]
        init += [f"(kin {p} {g} {q})" for p, g, q in flat.reaches]
        goal = [
            f"(exists (?p - pose) (and (at-pose {o} ?p) (on ?p {s})))" for o, s in flat.goal.items()
        ]
        return problem("evening", "tidy", names, init + geometry, goal)

    def pddl(self) -> Pddl:
        return Pddl(DOMAIN.format(drive=1, reach=1, clear=""), self.problem([]))

    def describe(self) -> Description:
        return {
            "version": f"{self.seed}-{self.items}",
            "levels": ["action", "edge"],
            "ignores": {"pick": ["?o"], "place": ["?o"]},
            "nested": True,
        }

    def answer(self, level: int, step: Step, state: Container[str]) -> Reply:
        if step[0] != "move-base":
            return {"lower": HANDLING} if level == 1 else self.check_arm(step, state)
        _, a, b = step
        if level == 1:
            return {"lower": self.flat.line(a, b)}
        time = self.flat.drive(a, b)
        way_back: Reply = {"args": [b, a], "lower": time, "upper": time, "given": []}
        return {"lower": time, "upper": time, "given": [], "also": [way_back]}

    def check_arm(self, step: Step, state: Container[str]) -> Reply:
        action, _, pose, _, base = step
        time, swept = self.flat.reach(pose, base)
        blockers = [f"(occupied {p})" for p in swept]
        cases: list[Reply] = [{"infeasible": True, "given": [atom]} for atom in blockers]
        cases.append({"lower": time, "upper": time, "given": [f"(not {b})" for b in blockers]})
        own = next((i for i, atom in enumerate(blockers) if atom in state), len(blockers))
        also = cases[:own] + cases[own + 1 :]
        for case in cases:
            also.append({**case, "action": "place" if action == "pick" else "pick"})
        return {**cases[own], "also": also}

    def step_costs(self, plan: Sequence[Step]) -> Iterator[int]:
        occupied = set(self.flat.start.values())
        for action, *args in plan:
            if action == "move-base":
                yield self.flat.drive(*args)
                continue
            _, pose, _, base = args
            time, swept = self.flat.reach(pose, base)
            if blockers := occupied.intersection(swept):
                raise Blocked(f"({action} {' '.join(args)}) is blocked at {min(blockers)}")
            occupied ^= {pose}
            yield time

    def questions(self) -> list[Step]:
        drives = itertools.combinations(sorted(self.flat.bases), 2)
        questions: list[Step] = [("drive", a, b) for a, b in drives]
        return questions + [("reach", pose, base) for pose, _, base in self.flat.reaches]

    def question(self, step: Step) -> Step | None:
        if step[0] == "move-base":
            return "drive", *sorted(step[1:])
        return "reach", step[2], step[4]

    def pddl_with(self, answered: Container[Step]) -> Pddl:
        geometry = []
        for question in self.questions():
            kind, a, b = question
            if kind == "drive":
                time = self.flat.drive(a, b) if question in answered else self.flat.line(a, b)
                geometry.append(f"(= (drive {a} {b}) {time}) (= (drive {b} {a}) {time})")
                continue
            time, swept = self.flat.reach(a, b) if question in answered else (HANDLING, [])
            geometry.append(f"(= (reach {b}) {time})")
            geometry += [f"(sweeps {b} {other})" for other in swept]
        domain = DOMAIN.format(drive="(drive ?from ?to)", reach="(reach ?q)", clear=CLEAR)
        return Pddl(domain, self.problem(geometry))

    def guesses(self) -> int:
        return len(self.questions())
