"""Tasks and estimators that several tests use. Workers import the functions from here."""

import functools
import os
import time

import plandem
import psutil
from deliveries import Deliveries, number

ROADS = """(define (domain roads) (:predicates (at ?a) (road ?a ?b) (rested) (unloaded))
  (:action go :parameters (?from ?to) :precondition (and (at ?from) (road ?from ?to))
    :effect (and (not (at ?from)) (at ?to) (not (rested))))
  (:action rest :effect (rested))
  (:action unload :parameters (?a) :precondition (at ?a) :effect (unloaded)))"""

TRIP = """(define (problem trip) (:domain roads) (:objects a b c d)
  (:init (at a) (road a b) (road b d) (road a c) (road c d)) (:goal (and (at d) (unloaded))))"""

LENGTHS = {("a", "b"): 5, ("b", "d"): 5, ("a", "c"): 1, ("c", "d"): 20}

FLEET = """(define (domain fleet) (:requirements :adl :numeric-fluents) (:types van place)
  (:predicates (at ?v - van ?p - place) (road ?a ?b - place) (near ?a ?b - place)
    (loaded ?v - van) (done))
  (:functions (toll ?a ?b - place))
  (:action drive :parameters (?v - van ?a ?b - place) :precondition (and (at ?v ?a) (road ?a ?b))
    :effect (and (not (at ?v ?a)) (at ?v ?b) (done))))"""


def fleet(vans, init="", places=""):
    """Any one van must drive from a to b."""
    at = " ".join(f"(at {van} a)" for van in vans.split())
    return f"""(define (problem one) (:domain fleet) (:objects {vans} - van a b {places} - place)
      (:init (road a b) {at} {init}) (:goal (done)))"""


def of_drive(*functions, ignores=("?v",), **level):
    estimator = plandem.Estimator("fleet", ignores={"drive": ignores})
    for function in functions:
        estimator.level("drive", **{"latency": 1, **level})(function)
    return estimator


def by_name(van, a, b):
    return 1 if "-".join([van, a]) == "bike-a" else 10


def by_name_in_state(van, a, b, state):
    return by_name(van, a, b)


def of_go(*functions, **level):
    estimator = plandem.Estimator("roads")
    for function in functions:
        estimator.level("go", **level)(function)
    return estimator


@functools.cache
def job(stops):
    return Deliveries(stops=stops)


def files(stops):
    pddl = job(stops).pddl()
    return pddl.domain, pddl.problem


@functools.cache
def optimum(stops):
    """By the precomputed form, with no estimator."""
    pddl = job(stops).pddl_with(set(job(stops).questions()))
    result = plandem.solve(pddl.domain, pddl.problem)
    assert result.optimal
    return result.pddl_cost


def route(stops, van, a, b):
    return plandem.at_least(job(stops).town.route(number(a), number(b)))


def simulate(stops, van, a, b, state):
    [(load,)] = state.find("load", van, ...)
    return job(stops).town.traffic(number(a), number(b), number(load))


def traffic(stops, last=None, **level):
    estimator = plandem.Estimator("traffic", version="1", ignores={"drive": ["?v"]})
    estimator.level("drive", latency=0)(functools.partial(route, stops))
    estimator.level("drive", latency=1, **level)(last or functools.partial(simulate, stops))
    return estimator


def simulate_or_die(marker, van, a, b, state):
    """The first worker to get here is killed in the middle of its call."""
    try:
        os.mkdir(marker)
    except FileExistsError:
        return simulate(4, van, a, b, state)
    psutil.Process().kill()


def divide_by_zero(a, b):
    return 1 / 0


def planner_processes(parent=None):
    found = []
    for child in psutil.Process(parent).children(recursive=True):
        try:
            if any(word.endswith(("_relay.py", "--json-lines")) for word in child.cmdline()):
                found.append(child)
        except psutil.NoSuchProcess:
            pass
    return found


def eventually(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return outcome
