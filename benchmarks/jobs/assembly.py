"""Assembly order: fit every part, after those that it rests on. Earlier neighbours get in the way.

The ladder is the catalogue, a learned model with an error bar, and a simulator. Costs are seconds.
"""

import functools
import random
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from job import Description, Job, Pddl, Reply, Step, problem

DOMAIN = """(define (domain assembly)
  (:requirements :adl :action-costs)
  (:types part)
  (:predicates (fitted ?p - part) (rests-on ?p ?q - part))
  (:functions (total-cost))
  (:action fit :parameters (?p - part)
    :precondition (and (not (fitted ?p)) (forall (?q - part) (imply (rests-on ?p ?q) (fitted ?q))))
    :effect (and (fitted ?p) (increase (total-cost) 1))))
"""

MOST_PARTS_TO_ENUMERATE = 20


@dataclass(frozen=True)
class Part:
    base: int
    rests_on: list[str]
    delays: dict[str, int]
    """What each of three neighbours adds once it is fitted."""

    def seconds(self, fitted: Container[str]) -> int:
        return self.base + sum(delay for other, delay in self.delays.items() if other in fitted)


@dataclass(frozen=True)
class Assembly(Job):
    latency = (0, 0, 1)

    parts: int = 16
    wrong: float = 0.0
    """The share of the model's error bars that just miss the truth."""

    @functools.cached_property
    def catalogue(self) -> dict[str, Part]:
        rng, names = random.Random(self.seed), [f"p{i}" for i in range(self.parts)]
        catalogue = {}
        for i, name in enumerate(names):
            base = rng.randint(20, 90)
            rests_on = rng.sample(names[:i], 1) if i and rng.random() < 0.5 else []
            near = rng.sample([q for q in names if q != name], 3)
            catalogue[name] = Part(base, rests_on, {q: rng.randint(2, 15) for q in near})
        return catalogue

    def pddl(self) -> Pddl:
        init = [f"(rests-on {p} {q})" for p, part in self.catalogue.items() for q in part.rests_on]
        goal = [f"(fitted {p})" for p in self.catalogue]
        names = {"part": list(self.catalogue)}
        return Pddl(DOMAIN, problem("gearbox", "assembly", names, init, goal))

    def describe(self) -> Description:
        version = f"{self.seed}-{self.parts}-{self.wrong}"
        return {"version": version, "levels": ["action", "edge", "edge"]}

    def answer(self, level: int, step: Step, state: Container[str]) -> Reply:
        part = self.catalogue[step[1]]
        if level == 1:
            return {"lower": part.base, "upper": part.seconds(part.delays)}
        fitted = [q for q in part.delays if f"(fitted {q})" in state]
        given = [f"(fitted {q})" if q in fitted else f"(not (fitted {q}))" for q in part.delays]
        truth = part.seconds(fitted)
        if level == 3:
            return {"lower": truth, "upper": truth, "given": given}
        rng = random.Random(f"{self.seed} {step[1]} {fitted}")
        sign, misses = rng.choice([-1, 1]), rng.random() < self.wrong
        error = sign * (rng.uniform(0.051, 0.08) if misses else rng.uniform(0, 0.049))
        lower, upper = round(truth * (0.95 + error), 2), round(truth * (1.05 + error), 2)
        return {"lower": lower, "upper": upper, "given": given}

    def step_costs(self, plan: Sequence[Step]) -> Iterator[int]:
        fitted: set[str] = set()
        for _, name in plan:
            yield self.catalogue[name].seconds(fitted)
            fitted.add(name)

    def enumerate_orders(self) -> tuple[list[Step], int]:
        """A best plan by dynamic programming, and the distinct questions that it met."""
        if self.parts > MOST_PARTS_TO_ENUMERATE:
            raise ValueError(f"at most {MOST_PARTS_TO_ENUMERATE} parts can be enumerated")
        questions = set()

        @functools.cache
        def best(fitted: frozenset[str]) -> tuple[int, tuple[str, ...]]:
            options = []
            for name, part in self.catalogue.items():
                if name not in fitted and fitted.issuperset(part.rests_on):
                    questions.add((name, fitted.intersection(part.delays)))
                    cost, order = best(fitted | {name})
                    options.append((part.seconds(fitted) + cost, (name, *order)))
            return min(options, default=(0, ()))

        plan: list[Step] = [("fit", name) for name in best(frozenset())[1]]
        return plan, len(questions)
