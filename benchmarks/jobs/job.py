"""What the jobs have in common. run.py is their command."""

import abc
import re
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, TypedDict

Step = tuple[str, ...]
"""A ground action, or a value of a function: its name, then its arguments.

A step of a schedule ends with its start and its duration.
"""


class Reply(TypedDict, total=False):
    lower: float
    upper: float
    infeasible: bool
    given: list[str]
    also: list["Reply"]
    # Only in "also":
    action: str
    function: str
    args: list[str]


class Description(TypedDict, total=False):
    version: str
    levels: list[str]
    actions: list[str]
    functions: list[str]
    ignores: dict[str, list[str]]
    nested: bool
    concurrency: int


@dataclass(frozen=True)
class State:
    """What a request shows of the state before a step."""

    atoms: Container[str]
    values: Mapping[str, float]

    def __contains__(self, atom: object) -> bool:
        return atom in self.atoms


@dataclass(frozen=True)
class Pddl:
    domain: str
    problem: str


@dataclass(frozen=True)
class Job(abc.ABC):
    """A seeded world, its PDDL and its estimator. The fields are its settings."""

    latency: ClassVar[tuple[float, ...]]
    """The pretended seconds of a call at each level."""

    has_time: ClassVar[bool] = False

    seed: int = 1
    crash: int = 0
    """The estimator dies on one call in so many, at random."""
    concurrency: int = 16
    """How many calls the estimator serves at once."""

    @abc.abstractmethod
    def pddl(self) -> Pddl:
        """The task without the numbers that the estimator knows."""

    @abc.abstractmethod
    def describe(self) -> Description: ...

    @abc.abstractmethod
    def answer(self, level: int, step: Step, state: State) -> Reply: ...

    @abc.abstractmethod
    def step_costs(self, plan: Sequence[Step]) -> Iterator[float]:
        """The true costs, without the estimator's help. A blocked step raises Blocked."""


@dataclass(frozen=True)
class PrecomputableJob(Job):
    """A job whose answers can be written into its PDDL."""

    @abc.abstractmethod
    def questions(self) -> list[Step]:
        """All that the last level could be asked."""

    @abc.abstractmethod
    def question(self, step: Step) -> Step | None:
        """The question that prices a step of pddl_with, if there is one."""

    @abc.abstractmethod
    def pddl_with(self, answered: Container[Step]) -> Pddl:
        """The task with these answers, and the level before for the other questions."""

    @abc.abstractmethod
    def guesses(self) -> int:
        """The calls of the level before the last that pddl_with needs."""

    def own_step(self, step: Step) -> Step:
        """The step of pddl that a step of pddl_with stands for."""
        return step


@dataclass(frozen=True)
class FunctionJob(PrecomputableJob):
    """A job whose estimator supplies PDDL functions.

    Its PDDL alone cannot judge a plan, so step_costs tests every condition, and the goal.
    """


class Blocked(Exception):
    """A step cannot be carried out in the true world."""


def require(holds: bool, step: Step, fault: str) -> None:
    if not holds:
        raise Blocked(f"({' '.join(step)}) {fault}")


def parse_step(text: str) -> Step:
    if timed := re.fullmatch(r"(\S+): (\(.*\)) \[(\S+)\]", text):
        return *parse_step(timed[2]), timed[1], timed[3]
    return tuple(text.strip("() ").lower().split())


def problem(
    name: str, domain: str, objects: Mapping[str, Sequence[str]], init: list[str], goal: list[str]
) -> str:
    typed = [f"{' '.join(names)} - {kind}" for kind, names in objects.items()]
    head = f"(define (problem {name}) (:domain {domain})"
    tail = ")) (:metric minimize (total-cost)))\n"
    return "\n".join([head, "(:objects", *typed, ") (:init", *init, ") (:goal (and", *goal, tail])
