import io
import itertools
import json
import re
from fractions import Fraction

import numpy
import plandem
import pytest
from plandem.up import PlandemEngine
from tasks import planner_processes
from unified_planning import shortcuts as up
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.exceptions import UPUsageError
from unified_planning.plans import SequentialPlan

up.get_environment().factory.add_engine("plandem", "plandem.up", "PlandemEngine")

PLACES = ["Main Street", "12", "Zürich", "St. Mary's", "and", "start"]


def tour(names=PLACES, metric=True):
    """Any place can be reached from any other, and the last is the goal."""
    place = up.UserType("Place")
    at = up.Fluent("Is At", p=place)
    go = up.InstantaneousAction("Go", origin=place, Target=place)
    go.add_precondition(at(go.origin))
    go.add_precondition(up.Not(up.Equals(go.origin, go.Target)))
    go.add_effect(at(go.origin), False)
    go.add_effect(at(go.Target), True)
    problem = up.Problem()
    problem.add_fluent(at, default_initial_value=False)
    problem.add_action(go)
    objects = [problem.add_object(name, place) for name in names]
    problem.set_initial_value(at(objects[0]), True)
    problem.add_goal(at(objects[-1]))
    if metric:
        problem.add_quality_metric(up.MinimizeSequentialPlanLength())
    return problem


def counter(kind, steps, goal, metric=True):
    """steps has each action's amount and cost."""
    problem, costs = up.Problem(), {}
    count = problem.add_fluent("total-cost", kind, default_initial_value=0)
    for name, (amount, cost) in steps.items():
        action = up.InstantaneousAction(name)
        action.add_effect(count, up.Plus(count, amount))
        problem.add_action(action)
        costs[action] = cost
    problem.add_goal(up.Equals(count, goal))
    if metric:
        problem.add_quality_metric(up.MinimizeActionCosts(costs))
    return problem


def solve(problem, params=None, **options):
    with up.OneshotPlanner(name="plandem", params=params or {}) as engine:
        result = engine.solve(problem, **options)
    if result.plan is not None:
        validate(problem, result.plan)
    return result


def validate(problem, plan):
    is_sequence = isinstance(plan, SequentialPlan)
    name = "sequential_plan_validator" if is_sequence else "up_time_triggered_validator"
    with up.PlanValidator(name=name) as validator:
        verdict = validator.validate(problem, plan)
    assert verdict.status.name == "VALID"
    return next(iter((verdict.metric_evaluations or {}).values()), None)


def visited(result):
    return [step.actual_parameters[1].object().name for step in result.plan.actions]


def hop(names, a, b):
    return 1 if names.index(b) == names.index(a) + 1 else 100


def test_statuses_of_plans():
    log = io.StringIO()
    assert solve(tour(), output_stream=log).status == Status.SOLVED_OPTIMALLY
    assert "optimal=True" in log.getvalue()
    assert solve(tour(metric=False)).status == Status.SOLVED_SATISFICING
    with up.OneshotPlanner(
        problem_kind=tour().kind, optimality_guarantee="SOLVED_OPTIMALLY"
    ) as engine:
        assert engine.name == "plandem"
        with pytest.raises(UPUsageError, match="first_plan"):
            engine.solve(tour(), first_plan=True)


def test_functions_see_the_users_names():
    names = ["A", "a", "(x; y)", *PLACES]
    estimator = plandem.Estimator("hops")

    @estimator.level("Go")
    def cost(a, b, state):
        assert state.find("Is At", ...) == [(a,)] and ("Is At", a) in state
        return hop(names, a, b)

    assert visited(solve(tour(names), {"estimator": estimator})) == names[1:]


def test_tables_match_the_users_names(tmp_path):
    rows = [f"{a},{b},{hop(PLACES, a, b)}" for a, b in itertools.permutations(PLACES, 2)]
    table = tmp_path / "costs.csv"
    table.write_text("\n".join(["origin,Target,cost", *rows]), encoding="utf-8")
    assert visited(solve(tour(), {"estimator": f"table:{table}"})) == PLACES[1:]
    with pytest.raises(UPUsageError, match="could not tell 'A'"):
        solve(tour(["A", "a"]), {"estimator": f"table:{table}"})


def test_numbers_are_exact_and_bounds_hold():
    thirds = counter(up.RealType(0, 5), {"third": (Fraction(1, 3), 1)}, 1)
    assert len(solve(thirds).plan.actions) == 3
    steps = {"up": (3, 1), "down": (-2, 1), "creep": (1, 10)}
    for highest, cost in (4, 4), (3, 12):
        problem = counter(up.IntType(0, highest), steps, 2)
        result = solve(problem)
        assert (result.status, validate(problem, result.plan)) == (Status.SOLVED_OPTIMALLY, cost)
    assert solve(counter(up.IntType(0, 9), {"two": (2, 1)}, 3)).status == Status.UNSOLVABLE_PROVEN


def test_a_failure_is_never_reported_as_no_plan(monkeypatch):
    broken = solve(tour(), {"estimator": "table:absent.csv"})
    assert (
        broken.status == Status.INTERNAL_ERROR and "absent.csv" in broken.log_messages[-1].message
    )
    negative = counter(up.IntType(0, 9), {"earn": (1, -1), "undo": (-1, 0)}, 3)
    assert solve(negative).status == Status.SOLVED_SATISFICING
    assert solve(negative, timeout=1).status == Status.SOLVED_SATISFICING
    with PlandemEngine() as engine:
        engine.optimality_metric_required = True
        assert engine.solve(negative).status == Status.UNSUPPORTED_PROBLEM
    assert solve(negative, {"first_plan": True}).status == Status.SOLVED_SATISFICING
    timed = tour()
    timed.add_timed_goal(up.GlobalStartTiming(5), timed.goals[0])
    with pytest.warns(UserWarning, match="cannot establish"):
        assert solve(timed).status == Status.UNSUPPORTED_PROBLEM
    with pytest.raises(UPUsageError, match="threads"):
        solve(tour(), {"threads": 0})
    monkeypatch.setenv("PLANDEM_BINARY", "absent")
    missing = solve(tour())
    assert missing.status == Status.INTERNAL_ERROR and "missing" in missing.log_messages[0].message


def messages(problem, **params):
    return [one.message for one in solve(problem, params).log_messages]


def test_messages_name_no_file_and_no_flag(caplog):
    rising = counter(up.IntType(), {"earn": (1, 1)}, 3, metric=False)
    rising.clear_goals()
    rising.add_quality_metric(up.MaximizeExpressionOnFinalState(rising.fluent("total-cost")()))
    negative = counter(up.IntType(0, 9), {"earn": (1, -1), "undo": (-1, 0)}, 3)
    estimator = plandem.Estimator("hops")
    estimator.level("Go")(lambda a, b: 1)
    said = [messages(rising, alg="lazy"), messages(negative), messages(negative, first_plan=True)]
    said += [messages(tour(), estimator=estimator, max_calls=0)]
    assert all(said) and "first_plan" in said[0][-1]
    for text in [*itertools.chain(*said), *caplog.messages]:
        assert not re.search(r"\.pddl|--[a-z]|Options\.", text)


@pytest.mark.parametrize("cost", [0.1, 0.3, Fraction(1, 3)])
def test_an_ordinary_cost_earns_no_warning(cost, caplog):
    assert messages(counter(up.IntType(0, 9), {"step": (1, cost)}, 3)) == caplog.messages == []


def test_numpy_numbers_as_the_engines_options():
    params = {"time_limit": numpy.int64(60), "threads": numpy.int32(1)}
    assert solve(tour(), params).status == Status.SOLVED_OPTIMALLY


def endless():
    """Free steps lead to ever more states, so no search ends."""
    problem = counter(up.RealType(), {"up": (2, 0), "down": (-2, 0), "half": (0.5, 5)}, 0)
    count = problem.fluent("total-cost")
    problem.clear_goals()
    return problem, up.Times(count, count)


def test_a_time_out_leaves_no_process():
    problem, square = endless()
    problem.add_goal(up.Equals(square, 8))
    assert solve(problem, timeout=0.5).status == Status.TIMEOUT
    assert not planner_processes()


def test_anytime_plans_improve_from_a_warm_start():
    problem = tour()
    go, places = problem.action("Go"), list(problem.all_objects)
    long = SequentialPlan([go(a, b) for a, b in itertools.pairwise(places)])
    with up.AnytimePlanner(name="plandem") as engine:
        *better, last = engine.get_solutions(problem, warm_start_plan=long)
    assert {result.status for result in better} == {Status.INTERMEDIATE}
    costs = [validate(problem, result.plan) for result in better]
    assert costs == sorted(set(costs), reverse=True)
    assert (last.status, validate(problem, last.plan)) == (Status.SOLVED_OPTIMALLY, 1)


def test_a_warm_start_decides_between_equal_plans():
    problem = counter(up.IntType(0, 9), {"left": (1, 1), "right": (1, 1)}, 1)
    for action in problem.actions:
        result = solve(problem, warm_start_plan=SequentialPlan([action()]))
        assert result.plan.actions[0].action == action


def test_anytime_ends_with_a_time_out_and_its_best_plan():
    problem, square = endless()
    problem.add_goal(up.Or(up.Equals(square, 8), up.Equals(square, 0.25)))
    with up.AnytimePlanner(name="plandem") as engine:
        *better, last = engine.get_solutions(problem, timeout=2)
    assert better and (last.status, validate(problem, last.plan)) == (Status.TIMEOUT, 5)


@pytest.mark.parametrize("fine", [2, Fraction(1, 3), -4])
def test_oversubscription_is_proven(fine):
    problem = tour(metric=False)
    problem.clear_goals()
    at, (_, second, third, *_) = problem.fluent("Is At"), problem.all_objects
    gains = {at(second): 3, at(third): 2, up.Or(at(third), at(problem.object("start"))): fine}
    problem.add_quality_metric(up.Oversubscription(gains))
    assert PlandemEngine.supports(problem.kind)
    result = solve(problem)
    assert result.status == Status.SOLVED_OPTIMALLY
    assert validate(problem, result.plan) == float(result.metrics["metric"]) == max(3, 2 + fine)
    assert (str(at(second)) in json.loads(result.metrics["forgone"])) == (fine == 2)


def test_a_bounded_final_value_is_maximized_in_both_modes():
    problem = counter(up.IntType(0, 10), {"earn": (1, 1)}, 1, metric=False)
    count = problem.fluent("total-cost")()
    problem.clear_goals()
    problem.add_goal(up.GE(count, 1))
    problem.add_quality_metric(up.MaximizeExpressionOnFinalState(count))
    result = solve(problem)
    assert (result.status, validate(problem, result.plan)) == (Status.SOLVED_OPTIMALLY, 10)
    with up.AnytimePlanner(name="plandem") as engine:
        *better, last = engine.get_solutions(problem)
    values = [validate(problem, one.plan) for one in better]
    assert values == sorted(set(values))
    assert (last.status, validate(problem, last.plan)) == (Status.SOLVED_OPTIMALLY, 10)


def test_a_problem_with_no_plan_names_its_conflict():
    problem = tour(["a", "b", "c"])
    problem.add_goal(problem.fluent("Is At")(problem.object("b")))
    result = solve(problem)
    assert result.status == Status.UNSOLVABLE_PROVEN
    assert json.loads(result.metrics["conflict"]) == ["(is_at c)", "(is_at b)"]
