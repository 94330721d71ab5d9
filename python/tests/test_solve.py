import asyncio
import dataclasses
import re
import sqlite3
import subprocess
import traceback
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import plandem
import pytest
from plandem import _channel, _options, _run
from tasks import LENGTHS, ROADS, TRIP, files, job, number, of_go, optimum, simulate, traffic

BY_B = ["(go a b)", "(go b d)"]


def length(a, b):
    return LENGTHS[a, b]


def drives(result):
    return [step for step in result.plan if step.startswith("(go")]


@pytest.mark.parametrize("executor", [None, ThreadPoolExecutor(16)], ids=["here", "threads"])
def test_deliveries_are_proven_and_no_question_is_asked_twice(executor):
    town, asked = job(10).town, Counter()
    estimator = plandem.Estimator("traffic", version="1", ignores={"drive": ["?v"]})

    @estimator.level("drive")
    def line(van, a, b):
        asked[a, b] += 1
        return plandem.at_least(town.route(number(a), number(b)))

    @estimator.level("drive", latency=1.0)
    def simulation(van, a, b, state):
        [(load,)] = state.find("load", van, ...)
        asked[a, b, load] += 1
        return plandem.exactly(town.traffic(number(a), number(b), number(load)))

    result = plandem.solve(*files(10), estimator=estimator, executor=executor, time_limit=120)
    assert (result.status, result.optimal, result.checked) == ("solved", True, True)
    assert result.lower_bound == result.upper_bound == optimum(10)
    assert set(asked.values()) == {1}
    assert result.estimator_calls == [sum(len(key) == size for key in asked) for size in (2, 3)]
    assert result.estimator == "traffic"


def test_paths_and_texts_are_alike(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "-roads (2).pddl").write_text(ROADS)
    (tmp_path / "check").write_text(TRIP)
    expected = plandem.solve(ROADS, TRIP.replace("\n", " ")).plan
    assert len(expected) == 3
    assert plandem.solve("-roads (2).pddl", "check").plan == expected
    assert plandem.solve(tmp_path / "-roads (2).pddl", TRIP).plan == expected


def test_ladders_of_different_lengths_and_scopes():
    asked = Counter()
    estimator = of_go(lambda a, b: plandem.at_least(1), lambda a, b: plandem.between(1, 60))

    @estimator.level("go")
    def tired(a, b, state):
        return LENGTHS[a, b] * (1 if ("rested",) in state else 3)

    @estimator.level("unload")
    def where(place, state):
        return plandem.between(2, 3) if ("at", "d") in state else plandem.infeasible()

    @estimator.level("REST")
    def pause():
        asked["rest"] += 1
        return plandem.between(4, 6)

    result = plandem.solve(ROADS, TRIP, estimator=estimator)
    assert result.plan == ["(rest)", "(go a b)", "(rest)", "(go b d)", "(unload d)"]
    assert (result.optimal, result.lower_bound, result.upper_bound) == (True, 20, 25)
    assert result.steps[1].name == "go" and result.steps[1].args == ("a", "b")
    assert asked == {"rest": 1}


def test_a_batched_function_gets_columns():
    sizes = []

    def many(vans, starts, ends, state):
        sizes.append(len(vans))
        return [simulate(6, *row) for row in zip(vans, starts, ends, state, strict=True)]

    result = plandem.solve(*files(6), estimator=traffic(6, many, batch=4))
    assert result.optimal and result.lower_bound == optimum(6)
    assert max(sizes) == 4


def test_async_functions_overlap_even_under_a_running_loop():
    running, most = 0, 0

    async def slow(van, a, b, state):
        nonlocal running, most
        running += 1
        most = max(most, running)
        await asyncio.sleep(0.01)
        running -= 1
        return simulate(6, van, a, b, state)

    async def notebook_cell():
        return plandem.solve(*files(6), estimator=traffic(6, slow), estimator_concurrency=3)

    assert asyncio.run(notebook_cell()).lower_bound == optimum(6)
    assert most == 3


def test_solve_async_uses_the_callers_loop():
    async def main():
        loops, plans = set(), []

        async def many(starts, ends):
            loops.add(asyncio.get_running_loop())
            return map(length, starts, ends)

        def on_plan(plan):
            loops.add(asyncio.get_running_loop())
            plans.append(plan)

        estimator = of_go(many, batch=2)
        result = await plandem.solve_async(ROADS, TRIP, estimator=estimator, on_plan=on_plan)
        assert loops == {asyncio.get_running_loop()}
        assert drives(result) == drives(plans[-1]) == BY_B

    asyncio.run(main())


def test_functions_run_in_the_callers_thread_and_may_print(capfd):
    database = sqlite3.connect(":memory:")  # which refuses other threads

    def noisy(a, b, state):
        print("{looking", state)
        return database.execute("select ?", [LENGTHS[a, b]]).fetchone()[0]

    assert drives(plandem.solve(ROADS, TRIP, estimator=of_go(noisy))) == BY_B
    assert "{looking" in capfd.readouterr().out
    database.close()


@pytest.mark.parametrize("is_async", [False, True])
def test_an_exception_keeps_its_traceback(is_async):
    def look_up(a, b):
        return {}[a]

    async def awaited(a, b):
        return look_up(a, b)

    with pytest.raises(KeyError) as raised:
        plandem.solve(ROADS, TRIP, estimator=of_go(awaited if is_async else look_up))
    assert traceback.extract_tb(raised.tb)[-1].line == "return {}[a]"
    assert not raised.value.plandem_result.checked


@pytest.mark.parametrize(
    ("function", "level", "kind", "message"),
    [
        (lambda a, b: None, {}, TypeError, "returned None, not a number"),
        (lambda a, b: True, {}, TypeError, "returned True"),
        (lambda a, b: float("nan"), {}, ValueError, "at least 0, not nan"),
        (lambda a, b: float("inf"), {}, ValueError, "infeasible"),
        (lambda a, b: plandem.between(3, 2), {}, plandem.EstimatorError, "above the upper"),
        (lambda a: 1, {}, plandem.UsageError, r"arguments of \(go \?from \?to\)"),
        (lambda a, b: [], {"batch": 4}, ValueError, "0 answers for a batch of"),
        (lambda a, b: plandem.exactly(1), {"batch": 3}, ValueError, "not a list"),
        (lambda a, b, state: ("road", a) in state, {}, ValueError, "road has 2 argument"),
    ],
)
def test_a_wrong_function_is_named(function, level, kind, message):
    with pytest.raises(kind, match=message):
        plandem.solve(ROADS, TRIP, estimator=of_go(function, **level))


def test_failures_have_their_kinds():
    with pytest.raises(plandem.InputError, match=r"^problem.pddl:2:\d+: unknown predicate raod"):
        plandem.solve(ROADS, TRIP.replace("(road a b)", "(raod a b)"))
    with pytest.raises(plandem.InputError, match="absent.pddl"):
        plandem.solve(ROADS, "absent.pddl", estimator=of_go(length))
    with pytest.raises(plandem.UnsupportedError):
        plandem.solve(ROADS.replace(":action rest", ":process rest"), TRIP)
    with pytest.raises(plandem.UsageError, match="^time_limit needs a time"):
        plandem.solve(ROADS, TRIP, time_limit=-1)
    with pytest.raises(plandem.UsageError, match="did you mean time_limit"):
        plandem.solve(ROADS, TRIP, time_limt=1)
    with pytest.raises(plandem.UsageError, match="no action drive, only go, rest, unload"):
        plandem.solve(ROADS, TRIP, estimator=traffic(4))
    assert plandem.solve(ROADS, TRIP.replace("(at a)", "")).status == "unsolvable"


def test_warnings_are_logged(caplog):
    result = plandem.solve(ROADS, TRIP.replace("(:domain roads)", "(:domain rails)"))
    assert len(result.warnings) == 1 and caplog.messages[0].startswith("problem.pddl:1:")


def test_options_reach_the_planner(tmp_path):
    estimator, cache = of_go(length, price=0.5), tmp_path / "it's a cache.db"
    options = {"cache": cache, "time_limit": timedelta(minutes=1), "within": None}
    first = plandem.solve(ROADS, TRIP, estimator=estimator, **options)
    assert first.spent == first.estimator_calls[0] / 2 > 0
    again = plandem.solve(ROADS, TRIP, estimator=estimator, start_plan=first, **options)
    assert (again.estimator_calls, again.lower_bound) == ([0], 11)
    poor = plandem.solve(*files(4), estimator=traffic(4), max_calls=[None, 2])
    assert not poor.optimal and poor.estimator_calls[1] <= 2


def test_every_flag_and_key_is_mirrored(planner):
    helps = [subprocess.check_output([planner, *words, "--help"]) for words in ([], ["check"])]
    flags = set(re.findall(r"^ +--([a-z-]+)", b"".join(helps).decode(), re.MULTILINE))
    flags -= {"json", "json-lines", "format", "help", "version", "estimator"}
    assert {flag.replace("-", "_") for flag in flags} == set(_options.Options.__annotations__)
    result = plandem.solve(ROADS, TRIP)
    assert set(result.json) - {"event"} <= {field.name for field in dataclasses.fields(result)}


def test_validate_and_check():
    detour = ["(go a c)", "(go c d)", "(unload d)"]
    assert plandem.validate(ROADS, TRIP, detour, estimator=of_go(length)).upper_bound == 22
    with pytest.raises(plandem.InputError, match="go c d"):
        plandem.validate(ROADS, TRIP, "(go c d)")
    assert plandem.check(*files(4), estimator=traffic(4)).status == "ok"
    liar = traffic(4, lambda van, a, b, state: 9000 + number(van))
    with pytest.raises(plandem.EstimatorError):
        plandem.check(*files(4), estimator=liar)


def test_the_channel_for_systems_that_cannot_pass_pipes(monkeypatch):
    monkeypatch.setattr(_run, "open_channel", _channel.SocketChannel)
    assert plandem.solve(*files(4), estimator=traffic(4)).lower_bound == optimum(4)
