"""The cheapest left-deep join order of a snowflake query. A join costs the rows that it touches.

The ladder is the table's size, EXPLAIN within a factor of two, and a real run. An answer depends on
exactly which tables are joined. A set of tables is a bit mask.
"""

import functools
import random
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from job import Description, Pddl, PrecomputableJob, Reply, Step, problem

DOMAIN = """(define (domain joinorder)
  (:requirements :adl :action-costs)
  (:types table)
  (:predicates (begun) (joined ?t - table) (key ?a ?b - table))
  (:functions (total-cost) (rows ?t - table))
  (:action begin :parameters (?t - table)
    :precondition (not (begun)) :effect (and (begun) (joined ?t)))
  (:action join :parameters (?t - table)
    :precondition (and (not (joined ?t)) (exists (?u - table) (and (joined ?u) (key ?u ?t))))
    :effect (and (joined ?t) (increase (total-cost) (rows ?t)))))
"""
PRECOMPUTED = """(define (domain joinorder)
  (:requirements :typing :action-costs)
  (:types set)
  (:predicates (have ?s - set) (step ?s ?n - set))
  (:functions (total-cost) (work ?s ?n - set))
  (:action join :parameters (?s ?n - set) :precondition (and (have ?s) (step ?s ?n))
    :effect (and (not (have ?s)) (have ?n) (increase (total-cost) (work ?s ?n)))))
"""


@dataclass(frozen=True)
class Table:
    rows: int
    parent: int = -1
    """The earlier table that it has a key to."""
    selectivity: float = 1.0
    skew: float = 1.0
    """What the statistics do not know of the selectivity."""


def number(name: str) -> int:
    return int(name[1:])


@dataclass(frozen=True)
class JoinOrder(PrecomputableJob):
    latency = (0, 0.002, 1)

    tables: int = 8

    @functools.cached_property
    def schema(self) -> list[Table]:
        rng, later = random.Random(self.seed), range(1, self.tables)
        parents = [rng.randrange(max(0, t - 3), t) for t in later]
        rows = [round(10 ** rng.uniform(3, 5)) for _ in range(self.tables)]
        selectivities = [
            10 ** rng.uniform(-0.4, 0.4) / (rows[t] * rows[parents[t - 1]]) ** 0.5 for t in later
        ]
        skews = [rng.uniform(0.7, 1.4) for _ in later]
        return [Table(rows[0]), *map(Table, rows[1:], parents, selectivities, skews)]

    def result_rows(self, joined: int, skewed: bool) -> float:
        rows = 1.0
        for t, table in enumerate(self.schema):
            if joined >> t & 1:
                rows *= table.rows
                if t and joined >> table.parent & 1:
                    rows *= table.selectivity * (table.skew if skewed else 1)
        return rows

    def touched(self, joined: int, t: int, skewed: bool) -> float:
        return self.result_rows(joined, skewed) + self.result_rows(joined | 1 << t, skewed)

    def explain(self, joined: int, t: int) -> tuple[int, int]:
        own, guess = self.schema[t].rows, self.touched(joined, t, skewed=False)
        return own + int(guess / 2), own + int(guess * 2) + 1

    def run(self, joined: int, t: int) -> int:
        """This world keeps it within EXPLAIN's bounds. A real database would not."""
        lower, upper = self.explain(joined, t)
        rows = self.schema[t].rows + int(self.touched(joined, t, skewed=True))
        return min(upper, max(lower, rows))

    def pddl(self) -> Pddl:
        init = [f"(= (rows t{t}) {table.rows})" for t, table in enumerate(self.schema)]
        for t, table in enumerate(self.schema[1:], 1):
            init.append(f"(key t{t} t{table.parent}) (key t{table.parent} t{t})")
        names = [f"t{t}" for t in range(self.tables)]
        goal = [f"(joined {name})" for name in names]
        return Pddl(DOMAIN, problem("query", "joinorder", {"table": names}, init, goal))

    def describe(self) -> Description:
        return {
            "version": f"{self.seed}-{self.tables}",
            "levels": ["action", "edge", "edge"],
            "actions": ["join"],
            "nested": True,
        }

    def answer(self, level: int, step: Step, state: Container[str]) -> Reply:
        t = number(step[1])
        if level == 1:
            return {"lower": self.schema[t].rows}
        members = [u for u in range(self.tables) if f"(joined t{u})" in state]
        joined = sum(1 << u for u in members)
        lower, upper = self.explain(joined, t)
        if level == 3:
            lower = upper = self.run(joined, t)
        given = [f"(joined t{u})" for u in members] + ["(not (joined *))"]
        return {"lower": lower, "upper": upper, "given": given}

    def step_costs(self, plan: Sequence[Step]) -> Iterator[int]:
        joined = 0
        for action, name in plan:
            if action == "join":
                yield self.run(joined, number(name))
            joined |= 1 << number(name)

    @functools.cached_property
    def joins(self) -> list[tuple[int, int]]:
        """Every set with a next table that makes no cross product."""
        keys = [0] * self.tables
        for t, table in enumerate(self.schema[1:], 1):
            keys[t] |= 1 << table.parent
            keys[table.parent] |= 1 << t
        tables = range(self.tables)
        joins, layer = [], {1 << t for t in tables}
        while layer:
            steps = [(s, t) for s in sorted(layer) for t in tables if keys[t] & s and ~s >> t & 1]
            joins += steps
            layer = {s | 1 << t for s, t in steps}
        return joins

    def questions(self) -> list[Step]:
        return [(f"s{s}", f"s{s | 1 << t}") for s, t in self.joins]

    def question(self, step: Step) -> Step | None:
        return None if step[1] == "s0" else step[1:]

    def pddl_with(self, answered: Container[Step]) -> Pddl:
        work: dict[Step, int] = {("s0", f"s{1 << t}"): 0 for t in range(self.tables)}
        for question, join in zip(self.questions(), self.joins, strict=True):
            work[question] = self.run(*join) if question in answered else self.explain(*join)[0]
        init = [f"(step {a} {b}) (= (work {a} {b}) {rows})" for (a, b), rows in work.items()]
        sets = {"set": ["s0", *dict.fromkeys(b for _, b in work)]}
        goal = [f"(have s{2**self.tables - 1})"]
        return Pddl(PRECOMPUTED, problem("query", "joinorder", sets, ["(have s0)", *init], goal))

    def guesses(self) -> int:
        return len(self.joins)

    def own_step(self, step: Step) -> Step:
        before, after = number(step[1]), number(step[2])
        return "join" if before else "begin", f"t{(after - before).bit_length() - 1}"
