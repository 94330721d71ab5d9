"""Ladders of PDDL functions, which move a clock and drain a battery."""

from concurrent.futures import ThreadPoolExecutor

import plandem
import pytest
from plandem.up import PlandemEngine
from unified_planning import shortcuts as up
from unified_planning.engines import PlanGenerationResultStatus as Status

DOMAIN = """(define (domain timed) (:types van place) (:predicates (at ?v - van ?p - place))
  (:functions (total-cost) (clock) (battery) (travel ?v - van ?a ?b - place) (drain ?a ?b - place))
  (:action travel :parameters (?v - van ?a ?b - place)
    :precondition (and (at ?v ?a) (not (= ?a ?b)) (<= (+ (clock) (travel ?v ?a ?b)) 30)
      (>= (battery) (drain ?a ?b)))
    :effect (and (not (at ?v ?a)) (at ?v ?b) (increase (clock) (travel ?v ?a ?b))
      (decrease (battery) (drain ?a ?b)) (increase (total-cost) (travel ?v ?a ?b)))))"""
PROBLEM = """(define (problem day) (:domain timed) (:objects u v - van a b c - place)
  (:init (at u a) (at v a) (= (clock) 0) (= (battery) 10) (= (total-cost) 0))
  (:goal (or (at u c) (at v c))) (:metric minimize (total-cost)))"""


def minutes(a, b):
    return 15 if {a, b} == {"a", "c"} else 12


def drained(a, b):
    """The direct road is the quickest, and too steep."""
    return 11 if {a, b} == {"a", "c"} else 4


def ladders(travel, drain=drained, **keywords):
    estimator = plandem.Estimator("traffic", ignores={"travel": ["?v"]})
    estimator.function("travel", latency=0)(lambda v, a, b: plandem.at_least(5))
    estimator.function("travel", latency=1, **keywords)(travel)
    estimator.function("drain", latency=0)(lambda a, b: plandem.at_least(1))
    estimator.function("drain", latency=1)(drain)
    return estimator


def solve(estimator, **options):
    return plandem.solve(DOMAIN, PROBLEM, estimator=estimator, threads=1, **options)


async def awaited(v, a, b):
    return minutes(a, b)


@pytest.mark.parametrize("style", ["plain", "async", "batch", "executor"])
def test_values_decide_what_can_be_done(style):
    if style == "batch":
        estimator = ladders(lambda vs, starts, ends: list(map(minutes, starts, ends)), batch=4)
    else:
        estimator = ladders(awaited if style == "async" else lambda v, a, b: minutes(a, b))
    with ThreadPoolExecutor(2) as pool:
        result = solve(estimator, executor=pool if style == "executor" else None)
    assert result.optimal and result.checked and result.lower_bound == 24
    van = result.steps[0].args[0]
    assert result.steps[0].values == {f"(travel {van} a b)": [12, 12], "(drain a b)": [4, 4]}
    assert not result.warnings


def test_an_answer_serves_other_vans_and_times_and_a_later_run(tmp_path):
    asked = []

    def live(v, a, b, state):
        is_rush = state.compare(("clock",), "<", 10)
        asked.append((a, b, is_rush))
        return plandem.exactly(minutes(a, b) if is_rush else 6, data=[a, b])

    result = solve(ladders(live), cache=tmp_path / "answers.db")
    assert result.optimal and result.lower_bound == 12 + 6
    assert len(asked) == len(set(asked))
    assert result.steps[1].data == ["b", "c"]
    asked.clear()
    assert solve(ladders(live), cache=tmp_path / "answers.db").lower_bound == 18
    assert not asked


def test_one_call_answers_for_a_second_function():
    def route(v, a, b):
        battery = plandem.Also(drained(a, b), function="drain", args=(a, b))
        return plandem.exactly(minutes(a, b), also=[battery])

    result = solve(ladders(route), estimator_concurrency=1)
    assert result.optimal and result.lower_bound == 24
    assert result.volunteered[1] > 0


def test_faults_name_their_cause():
    def only(decorator, name, function):
        estimator = plandem.Estimator("wrong")
        getattr(estimator, decorator)(name)(function)
        return estimator

    with pytest.raises(plandem.UsageError, match="no function trvel, only .*travel"):
        solve(only("function", "trvel", lambda v, a, b: 1))
    with pytest.raises(plandem.UsageError, match=r'write @estimator.function\("drain"\)'):
        solve(only("level", "drain", lambda a, b: 1))
    with pytest.raises(plandem.UsageError, match=r"arguments of \(drain \?a \?b\)"):
        solve(only("function", "drain", lambda a: 1))
    with pytest.raises(plandem.PlannerError, match="clock.*change|change.*clock"):
        solve(only("function", "clock", lambda: 1))
    with pytest.raises(ValueError, match="at least 0, not -3"):
        solve(ladders(lambda v, a, b: -3))


def test_the_engine_of_unified_planning_takes_an_estimator_or_a_table(tmp_path):
    place = up.UserType("Place")
    problem = up.Problem()
    at = problem.add_fluent("at", default_initial_value=False, p=place)
    clock = problem.add_fluent("Clock", up.RealType(), default_initial_value=0)
    travel = problem.add_fluent("Travel Time", up.RealType(), Origin=place, Target=place)
    go = up.InstantaneousAction("Go", a=place, b=place)
    go.add_precondition(at(go.a) & ~up.Equals(go.a, go.b) & (clock + travel(go.a, go.b) <= 30))
    go.add_effect(at(go.a), False)
    go.add_effect(at(go.b), True)
    go.add_increase_effect(clock, travel(go.a, go.b))
    problem.add_action(go)
    start, _, end = (problem.add_object(name, place) for name in "ABC")
    problem.set_initial_value(at(start), True)
    problem.add_goal(at(end))
    problem.add_quality_metric(up.MinimizeSequentialPlanLength())

    traffic = plandem.Estimator("traffic")
    traffic.function("Travel Time")(lambda a, b: 40 if {a, b} == {"A", "C"} else 12)
    (tmp_path / "times.csv").write_text(",A,B,C\nA,0,12,40\nB,12,0,12\nC,40,12,0\n")
    for estimator in traffic, f"table:{tmp_path / 'times.csv'}":
        result = PlandemEngine(estimator=estimator).solve(problem)
        assert result.status == Status.SOLVED_OPTIMALLY
        assert [str(step) for step in result.plan.actions] == ["Go(A, B)", "Go(B, C)"]
