"""What a function reads must be enough to make its answer hold elsewhere."""

import itertools
import json
import pickle
import random

import plandem
import pytest
from plandem._call import Rung
from plandem._task import Spelling, Task, fits, spell, split
from tasks import ROADS, TRIP, of_go

VANS, PLACES = ["u", "v", "w"], ["x", "y"]
CHANGING = [f"(at {van} {place})" for van in VANS for place in PLACES]
STATIC = ["(big u)", "(big v)"]
TOLD = {
    "objects": VANS + PLACES,
    "predicates": {"at": 2, "big": 1},
    "functions": {"fuel": 1, "toll": 1},
    "atoms": STATIC,
    "values": {"(toll x)": 2},
}


def ask(function, args, atoms, values=None, ignored=(0,), cached=False, told=TOLD):
    estimator = plandem.Estimator("test")
    estimator.level("act")(function)
    [level] = estimator._ladders["action", "act"]
    rung = Rung(level, True, {at: f"?p{at}" for at in ignored}, Task(told, Spelling(), cached))
    [reply] = rung.answer([{"args": list(args), "state": atoms, "values": values or {}}])
    return json.loads("{" + reply.text + "}")


def holds(given, args, atoms):
    """The protocol's meaning of literals without numbers."""
    true, listed, denied = {*map(split, atoms + STATIC)}, set(), []
    true |= {("=", name, name) for name in VANS + PLACES}
    for literal in given:
        for at, arg in enumerate(args):
            literal = literal.replace(f"?p{at}", arg)
        if literal.startswith("(not "):
            denied.append(split(literal[5:-1]))
        else:
            listed.add(split(literal))
    return listed <= true and not any(
        len(atom) == len(pattern) and fits(pattern, atom)
        for pattern in denied
        for atom in (true - listed if "*" in pattern else true)
    )


def random_function(seed):
    """Branches on all that it sees, which now and then includes a van's name."""

    def function(van, other, state):
        seen = [seed]
        for _ in range(3):
            rng = random.Random(repr(seen))
            who = rng.choice([van, van, other, None, rng.choice(VANS)]) or str(van)
            match rng.randrange(8):
                case 0 | 1:
                    seen.append(("at", who, rng.choice(PLACES)) in state)
                case 2:
                    seen.append(("big", who) in state)
                case 3:
                    seen.append(state.find("at", who, ...))
                case 4:
                    found = {name for (name,) in state.find("at", ..., rng.choice(PLACES))}
                    seen.append((sorted(found), van in found))
                case 7:
                    seen.append(rng.choice([str, hash, "-".join, {"v": 1}.get])(van))
                case 5:
                    seen.append([("at", x, "x") in state for x in VANS if x != van])
                case 6:
                    seen.append(len(state) if rng.random() < 0.3 else ("at", who, ...) in state)
        return random.Random(repr(seen)).randrange(10**9)

    return function


@pytest.mark.parametrize("ignored", [(0,), (0, 1)])
def test_an_answer_holds_wherever_its_given_does(ignored):
    shared = 0
    for seed in range(25):
        rng, function = random.Random(seed), random_function(seed)
        states = [[atom for atom in CHANGING if rng.random() < 0.4] for _ in range(5)]
        cases = list(itertools.product(itertools.product(VANS, VANS), states))
        replies = [ask(function, *case, ignored=ignored) for case in cases]
        for ((args, atoms), reply), at in itertools.product(
            rng.sample(list(zip(cases, replies, strict=True)), 8), range(len(cases))
        ):
            assert holds(reply["given"], args, atoms)
            if (1 in ignored or cases[at][0][1] == args[1]) and holds(reply["given"], *cases[at]):
                assert replies[at]["lower"] == reply["lower"], (seed, args, atoms, cases[at])
                shared += cases[at][0][0] != args[0]
    assert shared > 20


@pytest.mark.parametrize(
    ("read", "given"),
    [
        (lambda van, state: None, []),
        (lambda van, state: ("big", van) in state, ["(big ?p0)"]),
        (lambda van, state: "(BIG u)" in state, ["(big u)", "(= ?p0 u)"]),
        (lambda van, state: ("big", "w") in state, ["(not (big w))", "(not (= ?p0 w))"]),
        (
            lambda van, state: state.find("at", van, ...),
            ["(at ?p0 x)", "(not (at ?p0 *))", "(not (= ?p0 x))"],
        ),
        (lambda van, state: state.value("fuel", van), ["(= (fuel ?p0) 2.5)"]),
        (lambda van, state: state.compare(("fuel", van), "<", 3), ["(< (fuel ?p0) 3.0)"]),
        (lambda van, state: state.compare(("fuel", van), ">", 3), ["(not (> (fuel ?p0) 3.0))"]),
        (
            lambda van, state: state.value("toll", "y", default=0),
            ["(:undefined (toll y))", "(not (= ?p0 y))"],
        ),
        (lambda van, state: state.value("toll", van, default=0), ["(:undefined (toll ?p0))"]),
        (lambda van, state: van == "v", ["(not (= ?p0 v))"]),
        (lambda van, state: van in {"v"}, ["(= ?p0 u)"]),
        (lambda van, state: ("at", van, "nowhere") in state, []),
    ],
)
def test_literals(read, given):
    def function(van, state):
        read(van, state)
        return 1

    assert ask(function, ["u"], ["(at u x)"], {"(fuel u)": 2.5}).get("given") == given


def test_too_many_static_facts_keep_an_answer_to_its_objects_and_task():
    def count(van, state):
        return len(state.find("big", ...)) + (("at", van, "x") in state)

    many = TOLD | {"atoms": [spell(("big", f"o{n}")) for n in range(10_001)]}
    reply = ask(count, ["u"], [], cached=True, told=many)
    assert reply["lower"] == 10_001
    assert reply["given"] == ["(not (at ?p0 x))", "(= ?p0 u)", "(:same-task)"]


def test_a_state_cannot_be_copied():
    with pytest.raises(TypeError, match="copy"):
        ask(lambda van, state: pickle.dumps(state), ["u"], [])


def test_a_predicate_that_the_domain_lacks_is_false_with_a_warning():
    with pytest.warns(UserWarning, match="no predicate closed"):
        reply = ask(lambda van, state: 1 + (("closed", van) in state), ["u"], [])
    assert (reply["lower"], reply["given"]) == (1, [])


@pytest.mark.parametrize(
    "count",
    [
        lambda state: len(state.find("road", ..., ...)),
        lambda state: sum(atom[0] == "road" for atom in state),
        lambda state: 4 + (("road", "d", "e") in state),
    ],
)
def test_a_cached_answer_does_not_outlive_the_static_facts_that_it_read(tmp_path, count):
    estimator = of_go(lambda a, b, state: count(state))
    larger = TRIP.replace("a b c d", "a b c d e").replace("(at a)", "(at a) (road d e)")
    for problem, cost in (TRIP, 9), (larger, 11):
        result = plandem.solve(ROADS, problem, estimator=estimator, cache=tmp_path / "cache")
        assert result.lower_bound == cost


def test_vans_that_get_in_each_others_way():
    domain = """(define (domain yard) (:types van place) (:predicates (at ?v - van ?p - place))
      (:action drive :parameters (?v - van ?a ?b - place) :precondition (at ?v ?a)
        :effect (and (not (at ?v ?a)) (at ?v ?b))))"""
    problem = """(define (problem swap) (:domain yard) (:objects u v - van x y z - place)
      (:init (at u x) (at v y)) (:goal (and (at u y) (at v x))))"""
    estimator = plandem.Estimator("yard", ignores={"drive": ["?v"]})

    @estimator.level("drive")
    def blocked(van, a, b, state):
        return 10 if any(other != van for (other,) in state.find("at", ..., b)) else 1

    result = plandem.solve(domain, problem, estimator=estimator)
    assert (result.optimal, result.lower_bound, len(result.plan)) == (True, 3, 3)


def test_numbers_and_derived_atoms_that_only_the_estimator_reads():
    domain = """(define (domain cart) (:predicates (home) (full) (ready)) (:functions (weight) (grade))
      (:derived (ready) (full))
      (:action fill :precondition (not (full)) :effect (and (full) (increase (weight) 2.5)))
      (:action push :precondition (full) :effect (home)))"""
    problem = """(define (problem one) (:domain cart)
      (:init (= (weight) 1) (= (grade) 4)) (:goal (home)))"""
    estimator = plandem.Estimator("cart")

    @estimator.level("push")
    def effort(state):
        return state.value("weight") * state.value("grade") + 100 * (("ready",) in state)

    result = plandem.solve(domain, problem, estimator=estimator)
    assert (result.optimal, result.lower_bound) == (True, 115)


def test_a_number_that_only_the_metric_reads_is_not_taken_for_a_constant():
    domain = """(define (domain cart) (:predicates (home)) (:functions (used))
      (:action push :effect (and (home) (increase (used) 1))))"""
    problem = """(define (problem one) (:domain cart)
      (:init (= (used) 2)) (:goal (home)) (:metric minimize (used)))"""
    estimator = plandem.Estimator("cart")
    estimator.level("push")(lambda state: state.value("used"))
    with pytest.raises(ValueError, match="only the metric reads it"):
        plandem.solve(domain, problem, estimator=estimator)
