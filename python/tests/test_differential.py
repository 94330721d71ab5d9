"""Random estimators, on a series of changed problems with one cache, against plain Dijkstra."""

import functools
import heapq
import itertools
import operator
import random
from concurrent.futures import ThreadPoolExecutor

import numpy
import plandem
import pytest
from plandem._reads import Reads
from plandem._sharing import Sharing
from plandem._stand_in import StandIn
from styles import IS_BIKE, READS

SEEDS = range(2 * len(READS))
FLEETS = ["truck", "lorry"], ["truck", "lorry"], ["truck", "bike"], ["scooter", "bike"]

DOMAIN = """(define (domain parcels) (:requirements :adl :numeric-fluents) (:types van place)
  (:predicates (at ?v - van ?p - place) (road ?a ?b - place) (near ?a ?b - place)
    (heavy ?v - van) (loaded ?v - van) (depot ?p - place) (home ?p - place) (done))
  (:functions (toll ?a ?b - place) (weight ?v - van))
  (:action drive :parameters (?v - van ?a ?b - place) :precondition (and (at ?v ?a) (road ?a ?b))
    :effect (and (not (at ?v ?a)) (at ?v ?b)))
  (:action load :parameters (?v - van ?p - place) :precondition (and (at ?v ?p) (depot ?p))
    :effect (and (loaded ?v) (assign (weight ?v) 3)))
  (:action deliver :parameters (?v - van ?p - place)
    :precondition (and (at ?v ?p) (home ?p) (loaded ?v)) :effect (done)))"""


class PlainState:
    """What docs/python.md says of a state, with nothing recorded."""

    def __init__(self, atoms, values):
        self.atoms, self.values = atoms, values

    def __contains__(self, atom):
        return bool(self.find(*(atom[1:-1].split() if isinstance(atom, str) else atom)))

    def __iter__(self):
        return iter(self.atoms)

    def __len__(self):
        return len(self.atoms)

    def find(self, *pattern):
        pairs = (list(zip(pattern, atom, strict=False)) for atom in self.atoms)
        fitting = (row for row in pairs if all(want in (..., have) for want, have in row))
        return sorted(tuple(have for want, have in row if want is ...) for row in fitting)

    def value(self, *fluent, default=None):
        return self.values[fluent] if default is None else self.values.get(fluent, default)

    def compare(self, fluent, relation, number):
        return fluent in self.values and {">": operator.gt}[relation](self.values[fluent], number)


class Problem:
    """Problems of one seed start alike, so that the cache is asked the same questions."""

    def __init__(self, seed, number):
        rng = random.Random(f"{seed} {number}")
        self.vans = FLEETS[number]
        self.places = "abcd"[: 3 + (number == 3)]
        pairs = list(itertools.permutations(self.places, 2))
        self.atoms = {("depot", "b"), ("home", "c"), *(("at", van, "a") for van in self.vans)}
        self.atoms |= {("road", *pair) for pair in pairs if pair != ("c", "a")}
        self.atoms |= {("near", *pair) for pair in pairs if rng.random() < 0.4}
        self.atoms |= {("heavy", van) for van in self.vans if rng.random() < 0.5}
        self.values = {("toll", *pair): rng.randint(1, 4) for pair in pairs if rng.random() < 0.5}
        self.values |= {("weight", van): 2 for van in self.vans if rng.random() < 0.3}

    def pddl(self):
        facts = [f"({' '.join(atom)})" for atom in sorted(self.atoms)]
        facts += [f"(= ({' '.join(fluent)}) {value})" for fluent, value in self.values.items()]
        return f"""(define (problem one) (:domain parcels)
          (:objects {" ".join(self.vans)} - van {" ".join(self.places)} - place)
          (:init {" ".join(facts)}) (:goal (done)))"""

    def steps(self, atoms, cost_of):
        """Each action that applies, with its cost and the atoms after it."""
        weights = {("weight", atom[1]): 3 for atom in atoms if atom[0] == "loaded"}
        state = PlainState(atoms, self.values | weights)
        for van, a in state.find("at", ..., ...):
            for (b,) in state.find("road", a, ...):
                if (cost := cost_of(van, a, b, state)) is not None:
                    after = atoms - {("at", van, a)} | {("at", van, b)}
                    yield f"(drive {van} {a} {b})", cost, after
            if ("depot", a) in atoms:
                yield f"(load {van} {a})", 1, atoms | {("loaded", van)}
            if ("home", a) in atoms and ("loaded", van) in atoms:
                yield f"(deliver {van} {a})", 1, atoms | {("done",)}

    def optimum(self, cost_of):
        order, closed = itertools.count(), set()
        queue = [(0, next(order), frozenset(self.atoms))]
        while queue:
            spent, _, atoms = heapq.heappop(queue)
            if ("done",) in atoms:
                return spent
            if atoms not in closed:
                closed.add(atoms)
                for _, cost, after in self.steps(atoms, cost_of):
                    heapq.heappush(queue, (spent + cost, next(order), after))
        return None

    def price(self, plan, cost_of):
        atoms, spent = frozenset(self.atoms), 0
        for action in plan:
            steps = {name: rest for name, *rest in self.steps(atoms, cost_of)}
            if action not in steps:
                return None
            cost, atoms = steps[action]
            spent += cost
        return spent


def random_estimator(seed):
    """An estimator, and the true cost of a drive, which is None if it cannot be done."""
    rng = random.Random(seed)
    reads = [list(READS.values())[seed % len(READS)], *rng.sample(list(READS.values()), seed % 2)]
    is_bike = list(IS_BIKE.values())[seed % len(IS_BIKE)]
    name_matters_at = rng.choice([None, 1, 2])
    closes_roads = rng.random() < 0.3

    def base(van, a, b):
        return 2 + ord(b) % 2 + (5 if name_matters_at == 1 and not is_bike(van) else 0)

    def cost_of(van, a, b, state):
        extra = sum(read(van, a, b, state) for read in reads)
        if closes_roads and extra == 1 and a == "b":
            return None
        return base(van, a, b) + 3 * extra + (5 if name_matters_at == 2 and not is_bike(van) else 0)

    def plain(van, a, b, state):
        cost = cost_of(van, a, b, state)
        return plandem.infeasible() if cost is None else numpy.float64(cost)

    async def awaited(van, a, b, state):
        return plain(van, a, b, state)

    def batched(vans, starts, ends, state):
        return map(plain, vans, starts, ends, state)

    ignores = {"drive": rng.choice([["?v"], ["?v"], ["?v"], ["?v", "?a"], []])}
    estimator = plandem.Estimator("random", ignores=ignores)
    estimator.level("drive")(lambda van, a, b: plandem.at_least(base(van, a, b)))
    last = rng.choice([plain, functools.partial(plain), awaited, batched])
    estimator.level("drive", latency=1, batch=4 if last is batched else None)(last)
    return estimator, cost_of


def disagreements(seed, folder):
    estimator, cost_of = random_estimator(seed)
    with ThreadPoolExecutor(2) as pool:
        for number in range(len(FLEETS)):
            problem = Problem(seed, number)
            options = {
                "cache": folder / f"{seed}.db" if seed % 5 else None,
                "executor": pool if seed % 7 == 0 else None,
            }
            try:
                result = plandem.solve(DOMAIN, problem.pddl(), estimator=estimator, **options)
            except plandem.EstimatorError as error:  # its levels agree, so a reused answer did not
                result = error.result
            best = problem.optimum(cost_of)
            expected = ("unsolvable", False, None) if best is None else ("solved", True, best)
            found = result.status, result.optimal, result.lower_bound
            if found != expected or result.plan and problem.price(result.plan, cost_of) != best:
                yield f"problem {number}: {found} with {result.plan}, expected {expected}"


@pytest.mark.parametrize("seed", SEEDS)
def test_every_result_is_the_true_optimum(seed, tmp_path):
    assert list(disagreements(seed, tmp_path)) == []


def forgetting(word):
    given = Reads.given
    return lambda reads: (found := given(reads)) and [text for text in found if word not in text]


@pytest.mark.parametrize(
    ("fault", "likely_seed"),
    [
        pytest.param((StandIn, "__str__", lambda self: self._name), 3, id="a name is used unseen"),
        pytest.param((Reads, "given", forgetting(":undefined")), 11, id="undefined is not noted"),
        pytest.param((Reads, "given", forgetting(":same-task")), 17, id="the task is not noted"),
        pytest.param((Sharing, "admits", lambda *_: True), 21, id="the search never starts again"),
    ],
)
def test_a_planted_fault_is_caught(fault, likely_seed, monkeypatch, tmp_path):
    monkeypatch.setattr(*fault)
    seeds = sorted(SEEDS, key=lambda seed: seed != likely_seed)
    assert any(any(disagreements(seed, tmp_path)) for seed in seeds)
