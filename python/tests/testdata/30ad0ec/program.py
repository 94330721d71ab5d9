"""This program is written against commit 30ad0ec, and must never need a change."""

import asyncio
import tempfile
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import plandem

DOMAIN = """(define (domain vans) (:types van place)
  (:predicates (at ?v - van ?p - place) (road ?a ?b - place) (closed ?p - place))
  (:functions (weight ?v - van))
  (:action drive :parameters (?v - van ?a ?b - place) :precondition (and (at ?v ?a) (road ?a ?b))
    :effect (and (not (at ?v ?a)) (at ?v ?b))))"""
PROBLEM = """(define (problem trip) (:domain vans) (:objects u v - van a b c d - place)
  (:init (at u a) (at v a) (= (weight u) 5) (= (weight v) 1) (closed d)
    (road a b) (road b c) (road a c) (road a d) (road d c))
  (:goal (exists (?v - van) (at ?v c))))"""
TASK = DOMAIN, PROBLEM

traffic = plandem.Estimator("traffic", version="1", ignores={"drive": ["?v"]}, floor=True)


@traffic.level("drive", latency=0, batch=8)
def line(vans, starts, ends):
    return [plandem.at_least(1) for _ in ends]


@traffic.level("drive", latency=0.01, price=0.5)
def simulate(van, a, b, state):
    assert state.find("at", van, ...) == [(a,)] and state.compare(("weight", van), "<=", 5)
    if ("closed", b) in state:
        return plandem.infeasible()
    if (a, b) == ("a", "c"):
        return plandem.between(20, 30, final=True)
    return plandem.exactly(2 + state.value("weight", van))


def show(result):
    print(result.status, result.optimal, result.plan, result.lower_bound, result.upper_bound)


def plan():
    best, phases = [], []
    result = plandem.solve(*TASK, estimator=traffic, on_plan=best.append, on_progress=phases.append)
    show(result)
    print([(step.name, step.args, step.level, step.checked) for step in result.steps])
    print(best[-1].status, isinstance(phases[0], plandem.Progress), result.json["status"])
    show(asyncio.run(plandem.solve_async(*TASK, estimator=traffic)))
    show(list(plandem.follow(*TASK, estimator=traffic))[-1])
    with ThreadPoolExecutor(2) as executor:
        show(plandem.solve(*TASK, estimator=traffic, executor=executor))
    show(plandem.validate(*TASK, result, estimator=traffic))
    print(plandem.check(*TASK, estimator=traffic, questions=2).status)


def use_every_option(folder):
    table = folder / "roads.csv"
    table.write_text("from,to,minutes\na,b,3\nb,c,4\na,c,9\na,d,9\nd,c,9\n")
    for options in (
        dict(alg="abeauty", iters=2, seed=1, first_factor=2, scope="action"),
        dict(alg="abeauty", iter_ratio=1.5, heuristic="blind", threads=1),
        dict(alg="beauty", l_est=100, l_prune=100, memory_limit="1GiB", time_limit=60),
        dict(anytime=True, start_plan=["(drive u a c)"], time_limit=timedelta(minutes=1)),
        dict(first_plan=True, plan_file=folder / "plan.txt", report=folder / "plan.html"),
        dict(ground_only=True, verbose=False),
        dict(estimator=traffic, within=9, max_calls=[None, 500], max_spend=99, price=[0, 1]),
        dict(estimator=traffic, minimize="upper", on_conflict="trust-later", latency=[0, "1ms"]),
        dict(estimator=traffic, cache=folder / "answers.db", cache_ttl="1h", estimator_batch=2),
        dict(estimator=traffic, estimator_concurrency=2, estimator_timeout=60, estimator_rate=999),
        dict(estimator=traffic, estimator_restarts=1),
        dict(estimator=f"table:{table}", table_cost="minutes", table_for="(drive * ?from ?to)"),
    ):
        print(plandem.solve(*TASK, **options).status, *options)


def fail():
    torn = plandem.Estimator("torn")
    torn.level("drive")(lambda van, a, b: plandem.between(1, 2))
    torn.level("drive")(lambda van, a, b: 5)
    for task, options in (
        ((DOMAIN, PROBLEM.replace("(closed d)", "(shut d)")), {}),
        (TASK, {"alg": "nonsense"}),
        (TASK, {"estimator": torn}),
    ):
        try:
            plandem.solve(*task, **options)
        except plandem.PlannerError as error:
            print(type(error).__name__)


plan()
with tempfile.TemporaryDirectory() as name:
    use_every_option(Path(name))
fail()
