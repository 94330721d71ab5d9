"""A robot arm rearranges objects on a shelf that it reaches into from the front.

The shelf has three rows, with about two placements for each object. Half of the objects have a
goal. The ladder is the distance, then a motion check: a move is infeasible if an object stands in
front of either placement. The check also names every other blocker. Costs are centimetres.
"""

import functools
import math
import random
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from job import Blocked, Description, Pddl, PrecomputableJob, Reply, Step, problem

GRASP, PITCH = 30, 10

DOMAIN = """(define (domain shelf)
  (:requirements :adl :action-costs)
  (:types item place)
  (:predicates (on ?o - item ?p - place) (free ?p - place) (sweeps ?a ?b ?p - place))
  (:functions (total-cost) (length ?a ?b - place))
  (:action move :parameters (?o - item ?a ?b - place)
    :precondition (and (on ?o ?a) (free ?b) (not (= ?a ?b)){clear})
    :effect (and (not (on ?o ?a)) (on ?o ?b) (free ?a) (not (free ?b))
      (increase (total-cost) {cost}))))
"""
CLEAR = " (forall (?p - place) (imply (sweeps ?a ?b ?p) (free ?p)))"


def cell(place: str) -> tuple[int, int]:
    column, row = place[1:].split("r")
    return int(column), int(row)


def distance(a: str, b: str) -> int:
    return GRASP + int(PITCH * math.dist(cell(a), cell(b)))


@dataclass(frozen=True)
class Rearrange(PrecomputableJob):
    latency = (0, 0.1)

    objects: int = 8

    @functools.cached_property
    def places(self) -> list[str]:
        columns = math.ceil(2 * self.objects / 3) + 1
        return [f"c{column}r{row}" for column in range(columns) for row in range(3)]

    def starts_and_goals(self) -> tuple[list[str], list[str]]:
        rng = random.Random(self.seed)
        return rng.sample(self.places, self.objects), rng.sample(self.places, self.objects // 2)

    def motion(self, a: str, b: str) -> tuple[int, list[str]]:
        """The arm pulls out, moves sideways and pushes in: the length and the placements swept."""
        (ax, ay), (bx, by) = cell(a), cell(b)
        detour = random.Random(f"{self.seed} {a} {b}").uniform(1, 1.2)
        swept = {f"c{x}r{row}" for x, y in ((ax, ay), (bx, by)) for row in range(y)}
        return int(GRASP + PITCH * (ay + abs(ax - bx) + by) * detour), sorted(swept - {a, b})

    def problem(self, geometry: list[str]) -> str:
        starts, goals = self.starts_and_goals()
        init = [f"(on o{i} {p})" for i, p in enumerate(starts)]
        init += [f"(free {p})" for p in self.places if p not in starts]
        names = {"item": [f"o{i}" for i in range(self.objects)], "place": self.places}
        goal = [f"(on o{i} {p})" for i, p in enumerate(goals)]
        return problem("tidy", "shelf", names, init + geometry, goal)

    def pddl(self) -> Pddl:
        return Pddl(DOMAIN.format(cost=1, clear=""), self.problem([]))

    def describe(self) -> Description:
        return {
            "version": str(self.seed),
            "levels": ["action", "edge"],
            "ignores": {"move": ["?o"]},
        }

    def answer(self, level: int, step: Step, state: Container[str]) -> Reply:
        a, b = step[2:]
        if level == 1:
            return {"lower": distance(a, b)}
        length, swept = self.motion(a, b)
        needed = [f"(free {p})" for p in swept]
        cases: list[Reply] = [{"infeasible": True, "given": [f"(not {atom})"]} for atom in needed]
        cases.append({"lower": length, "upper": length, "given": needed})
        own = next((i for i, atom in enumerate(needed) if atom not in state), len(needed))
        return {**cases[own], "also": cases[:own] + cases[own + 1 :]}

    def step_costs(self, plan: Sequence[Step]) -> Iterator[int]:
        taken = set(self.starts_and_goals()[0])
        for _, item, a, b in plan:
            length, swept = self.motion(a, b)
            if blockers := taken.intersection(swept):
                raise Blocked(f"(move {item} {a} {b}) is blocked at {min(blockers)}")
            taken ^= {a, b}
            yield length

    def questions(self) -> list[Step]:
        return [(a, b) for a in self.places for b in self.places if a != b]

    def question(self, step: Step) -> Step | None:
        return step[2:]

    def pddl_with(self, answered: Container[Step]) -> Pddl:
        geometry = []
        for a, b in self.questions():
            length, swept = self.motion(a, b) if (a, b) in answered else (distance(a, b), [])
            geometry.append(f"(= (length {a} {b}) {length})")
            geometry += [f"(sweeps {a} {b} {p})" for p in swept]
        return Pddl(DOMAIN.format(cost="(length ?a ?b)", clear=CLEAR), self.problem(geometry))

    def guesses(self) -> int:
        return len(self.questions())
