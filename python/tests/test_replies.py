import math
import pickle

import numpy as np
import plandem
import pytest

DOMAIN = """(define (domain roads) (:predicates (at ?v ?w) (road ?a ?b) (wet) (done))
  (:action move :parameters (?v ?a ?b) :precondition (and (at ?v ?a) (road ?a ?b))
    :effect (and (not (at ?v ?a)) (at ?v ?b) (wet)))
  (:action park :parameters (?v ?a) :precondition (and (at ?v ?a) (road ?a ?a)) :effect (done)))"""
PROBLEM = """(define (problem trip) (:domain roads) (:objects u v a b c)
  (:init (at u a) (at v a) (road a b) (road b c) (road a c) (road c c)) (:goal (done)))"""
COSTS = {("a", "b"): 3, ("b", "c"): 3, ("a", "c"): 9}


def ladder(last, park=None):
    estimator = plandem.Estimator("roads", ignores={"move": ["?v"]})
    estimator.level("move", latency=0)(lambda v, a, b: plandem.at_least(1))
    estimator.level("move", latency=1)(last)
    estimator.level("park")(park or (lambda v, a: 1))
    return estimator


def solve(last, **options):
    return plandem.solve(DOMAIN, PROBLEM, estimator=ladder(last), **options)


def test_an_unknown_is_asked_again_and_never_cached(tmp_path):
    attempts = []

    def sample(v, a, b, attempt):
        if (a, b) != ("a", "c"):
            return 3
        attempts.append(attempt)
        return plandem.unknown(1.5) if attempt < 3 else 2

    result = solve(sample, attempts=2, cache=tmp_path / "answers.db")
    assert attempts == [1, 2]
    assert result.checked and not result.optimal
    assert (result.lower_bound, result.proven_bound) == (7, 2.5)
    result = solve(sample, cache=tmp_path / "answers.db")
    assert result.optimal and result.lower_bound == 3


def test_only_unknowns_prove_nothing():
    result = solve(lambda v, a, b, state: plandem.unknown())
    assert result.status == "no_plan" and not result.checked and result.steps[0].unknown


def test_upper_bounds_alone_and_guesses():
    def sample(v, a, b):
        return plandem.at_most(100 if (a, b) == ("a", "c") else 3)

    assert "another costs at most 7" in solve(sample).warnings[0]
    assert solve(sample, minimize="upper").upper_bound == 7

    estimator = plandem.Estimator("model")
    estimator.level("move")(lambda v, a, b: plandem.guess(COSTS.get((a, b), 1)))
    result = plandem.solve(DOMAIN, PROBLEM, estimator=estimator)
    assert [step.args[2] for step in result.steps[:-1]] == ["b", "c"]
    assert result.proven_bound == 1


def test_one_call_prices_every_road_and_the_cache_keeps_their_data(tmp_path):
    def search(v, a, b):
        row = {(x, y): plandem.exactly(c, data=np.array([c, 0.5])) for (x, y), c in COSTS.items()}
        also = [plandem.Also(answer, args=(v, *road)) for road, answer in row.items()]
        return plandem.exactly(COSTS[a, b], data=[COSTS[a, b], 0.5], also=also)

    for calls in 1, 0:
        result = solve(search, cache=tmp_path / "answers.db", estimator_concurrency=1)
        assert result.optimal and result.lower_bound == 7 and not result.warnings
        assert (result.estimator_calls[1], result.volunteered[1]) == (calls, 3 * calls)
        assert [step.data for step in result.steps] == [[3, 0.5], [3, 0.5], None]


def test_a_volunteered_answer_holds_where_the_call_would_read_the_same():
    def simulate(v, a, b, state):
        factor = 10 if ("wet",) in state else 1
        row = {("u", *road): cost * factor for road, cost in COSTS.items()}
        return plandem.exactly(COSTS.get((a, b), 50) * factor, also=row)

    result = solve(simulate)
    assert result.optimal and result.lower_bound == 10


def test_an_answer_for_another_action_ends_that_ladder():
    def search(v, a, b):
        also = [plandem.Also(4, action="PARK", args=(van, "c")) for van in "uv"]
        return plandem.exactly(COSTS.get((a, b), 50), also=also)

    def park(v, a, state):
        raise AssertionError("it was volunteered")

    estimator = ladder(search, park=lambda v, a: plandem.at_least(1))
    estimator.level("park")(park)
    plan = ["(move u a c)", "(park u c)"]
    result = plandem.validate(DOMAIN, PROBLEM, plan, estimator=estimator, estimator_concurrency=1)
    assert result.lower_bound == result.upper_bound == 13


@pytest.mark.parametrize(
    ("extras", "message"),
    [
        ({"data": object()}, "cannot be written as JSON"),
        ({"data": [math.nan]}, "cannot be written as JSON"),
        ({"data": "x" * 2**20}, "above the limit of 1 MiB"),
        ({"also": [3]}, "also needs a dict"),
        ({"also": {("a", "b"): 3}}, "has 2 arguments, but move takes 3"),
        ({"also": {("u", "a", 1): 3}}, "not all names"),
        ({"also": {("u", "a", "b"): "3"}}, "not a number"),
        ({"also": [plandem.Also(3, action="fly")]}, "has no levels"),
        ({"also": [plandem.Also(3, level=3)]}, "the last is 2"),
        ({"also": [plandem.Also(5)]}, "contradicts itself"),
    ],
)
def test_what_is_malformed_is_named(extras, message):
    with pytest.raises((ValueError, TypeError, plandem.EstimatorError), match=message):
        solve(lambda v, a, b: plandem.exactly(3, **extras))


def test_an_answer_stays_a_tuple_of_three_and_survives_pickling():
    answer = pickle.loads(pickle.dumps(plandem.guess(2, lower=1, data={"é": 1})))
    assert tuple(answer) == (1, math.inf, False)
    assert solve(lambda v, a, b: answer).steps[0].data == {"é": 1}


@pytest.mark.parametrize("failure", [math.inf, np.finfo(float).max, np.array([np.inf])])
def test_an_infinite_upper_bound_alone_is_unknown(failure):
    result = solve(lambda v, a, b: plandem.at_most(failure if (a, b) == ("a", "c") else 3))
    assert result.checked and not result.optimal and result.upper_bound == 7
    assert "raise attempts above 3" in result.warnings[0]


def test_at_least_0_is_still_an_answer():
    for answer in plandem.at_least(0), plandem.between(0, math.inf), plandem.between(0, 1e99):
        result = solve(lambda v, a, b, answer=answer: answer)
        assert result.checked and result.optimal


def test_a_warning_spells_a_value_as_python_does():
    result = solve(lambda v, a, b: plandem.at_most(100 if (a, b) == ("a", "c") else 3))
    assert 'minimize="upper" finds' in result.warnings[0]


def test_an_ignored_name_in_a_key_of_also_gets_the_form_that_keeps_sharing():
    def keyed(v, a, b, state):
        return plandem.exactly(3, also={(v, "b", "c"): 3})

    def stateless(v, a, b):
        return keyed(v, a, b, None)

    def listed(v, a, b, state):
        return plandem.exactly(3, also=[plandem.Also(3, args=(v, "b", "c"))])

    for function in keyed, stateless:
        assert "write also=[plandem.Also(" in solve(function).warnings[0]
    assert not solve(listed).warnings


def test_a_variable_is_no_object():
    with pytest.raises(ValueError, match=r"\?v is a variable"):
        solve(lambda v, a, b, state: 3 + (("at", "?v", a) in state))
