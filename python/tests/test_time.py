from fractions import Fraction

import plandem
import pytest
from plandem.up import PlandemEngine
from test_up import solve
from unified_planning import shortcuts as up
from unified_planning.engines import PlanGenerationResultStatus as Status

OVEN = """(define (domain oven) (:predicates (hot) (baked) (served))
  (:durative-action heat :duration (= ?duration 2) :effect (at end (hot)))
  (:durative-action bake :duration (= ?duration 3.5)
    :condition (at start (hot)) :effect (at end (baked)))
  (:action serve :precondition (baked) :effect (served)))"""
BREAD = "(define (problem bread) (:domain oven) (:init) (:goal (served)))"


def test_a_result_has_its_times_and_serves_as_a_plan():
    result = plandem.solve(OVEN, BREAD, epsilon=0.25)
    times = [(step.name, step.start, step.duration) for step in result.steps]
    assert times == [("heat", 0, 2), ("bake", 2.25, 3.5), ("serve", 6, 0)]
    assert result.makespan == result.proven_bound == 6
    assert plandem.validate(OVEN, BREAD, result).makespan == 6
    assert plandem.validate(OVEN, BREAD, result.steps).makespan == 6
    with pytest.raises(plandem.InputError, match="the times in its steps"):
        plandem.validate(OVEN, BREAD, result.plan)
    with pytest.raises(plandem.InputError, match=r"the makespan is written \(total-time\)"):
        plandem.check(OVEN, BREAD[:-1] + "(:metric minimize (makespan)))")
    assert plandem.solve(OVEN, BREAD, start_plan=result).makespan == 5.502
    with pytest.raises(plandem.InputError, match="at least 0.5 apart"):
        plandem.validate(OVEN, BREAD, result, epsilon=0.5)


def cellar():
    """A fuse is mended by the light of a match, and only once the door has opened."""
    fuse, problem = up.UserType("Fuse"), up.Problem()
    light = problem.add_fluent("light", default_initial_value=False)
    door = problem.add_fluent("door", default_initial_value=False)
    mended = problem.add_fluent("mended", duration=fuse, default_initial_value=False)
    effort = problem.add_fluent("effort", up.RealType(), fuse=fuse)
    matches = problem.add_fluent("matches", up.IntType(0, 3), default_initial_value=1)

    strike = up.DurativeAction("Strike")
    strike.set_closed_duration_interval(2, 8)
    strike.add_decrease_effect(up.StartTiming(), matches, 1)
    strike.add_effect(up.StartTiming(), light, True)
    strike.add_effect(up.EndTiming(), light, False)
    mend = up.DurativeAction("Mend", duration=fuse)
    which = mend.parameter("duration")
    mend.set_fixed_duration(effort(which))
    mend.add_condition(up.StartTiming(), door)
    mend.add_condition(up.ClosedTimeInterval(up.StartTiming(), up.EndTiming()), light)
    mend.add_effect(up.EndTiming(), mended(which), True)
    problem.add_actions([strike, mend])

    for name, time in ("Red", Fraction(1, 3)), ("Blue", 5):
        one = problem.add_object(name, fuse)
        problem.set_initial_value(effort(one), time)
        problem.add_goal(mended(one))
    problem.add_timed_effect(up.GlobalStartTiming(Fraction(9, 2)), door, True)
    problem.add_quality_metric(up.MinimizeMakespan())
    return problem


def test_the_engine_returns_a_time_triggered_plan():
    problem = cellar()
    problem.epsilon = Fraction(1, 10)
    assert PlandemEngine.supports(problem.kind)
    result = solve(problem)
    durations = {str(step): duration for _, step, duration in result.plan.timed_actions}
    assert (durations["Mend(Red)"], durations["Mend(Blue)"]) == (Fraction(1, 3), 5)
    assert result.status in (Status.SOLVED_OPTIMALLY, Status.SOLVED_SATISFICING)
    assert 9.7 <= float(result.metrics["makespan"]) <= 9.9
    again = solve(problem, warm_start_plan=result.plan)
    assert not [log for log in again.log_messages if "start plan" in log.message]


def test_the_engine_refuses_a_timed_effect_that_computes():
    problem = cellar()
    problem.add_increase_effect(up.GlobalStartTiming(3), problem.fluent("matches"), 1)
    result = solve(problem)
    assert result.status == Status.UNSUPPORTED_PROBLEM
    assert "does more than set a value" in result.log_messages[0].message


def test_the_engine_takes_estimated_durations():
    place, problem = up.UserType("Place"), up.Problem()
    at = problem.add_fluent("at", place=place, default_initial_value=False)
    travel = problem.add_fluent("Travel", up.RealType(), a=place, b=place, default_initial_value=0)
    move = up.DurativeAction("Move", a=place, b=place)
    move.set_fixed_duration(travel(move.a, move.b))
    move.add_condition(up.StartTiming(), at(move.a))
    move.add_effect(up.StartTiming(), at(move.a), False)
    move.add_effect(up.EndTiming(), at(move.b), True)
    problem.add_action(move)
    home, _, shop = (problem.add_object(name, place) for name in ("Home", "Park", "Shop"))
    problem.set_initial_value(at(home), True)
    problem.add_goal(at(shop))
    roads = plandem.Estimator("roads")

    @roads.function("Travel")
    def minutes(a, b):
        return plandem.exactly(2 if "Park" in (a, b) else 9)

    result = PlandemEngine(estimator=roads).solve(problem)
    steps = [(start, str(step), duration) for start, step, duration in result.plan.timed_actions]
    assert steps == [(0, "Move(Home, Park)", 2), (Fraction("2.001"), "Move(Park, Shop)", 2)]
