"""Following a run, and every way to end one."""

import asyncio
import os
import signal
import subprocess
import sys
import time

import plandem
import psutil
import pytest
from tasks import ROADS, TRIP, eventually, files, of_go, optimum, planner_processes, traffic

ENDLESS = """
import plandem, tasks
result = plandem.solve(*tasks.files(60), anytime=True, estimator=tasks.traffic(60),
                       on_plan=lambda plan: print("plan", flush=True))
print(result.status, result.checked, len(result.plan), len(tasks.planner_processes()))
"""


def hang(a, b):
    time.sleep(600)


async def hang_async(a, b):
    await asyncio.sleep(600)


def start_endless():
    script = subprocess.Popen(
        [sys.executable, "-c", ENDLESS],
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert script.stdout.readline() == "plan\n"
    return script


def test_progress_and_better_plans():
    plans, phases = [], []
    result = plandem.solve(
        *files(6),
        estimator=traffic(6),
        on_plan=plans.append,
        on_progress=lambda progress: phases.append(progress.phase),
    )
    assert result.lower_bound == optimum(6) and "searching" in phases
    assert {plan.status for plan in plans} == {"running"} and plans[-1].plan == result.plan


def test_leaving_follow_ends_the_planner():
    for plan in plandem.follow(*files(60), anytime=True, estimator=traffic(60)):
        assert plan.status == "running" and plan.checked and planner_processes()
        break
    assert [*plandem.follow(ROADS, TRIP)][-1].status == "solved"


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["notebook", "terminal"])
def test_ctrl_c_returns_the_best_plan(send):
    with start_endless() as script:
        send(script.pid, signal.SIGINT)
        status, checked, steps, left = script.communicate(timeout=60)[0].splitlines()[-1].split()
    assert (script.returncode, status, checked, left) == (0, "interrupted", "True", "0")
    assert int(steps) > 60


def test_the_planner_does_not_outlive_a_killed_python():
    with start_endless() as script:
        children = psutil.Process(script.pid).children(recursive=True)
        script.kill()

    def is_gone(child):
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert len(children) >= 2
    eventually(lambda: all(map(is_gone, children)))


def test_ctrl_c_breaks_into_a_function_and_the_handler_is_put_back():
    def interrupted(a, b):
        signal.raise_signal(signal.SIGINT)
        hang(a, b)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    assert plandem.solve(ROADS, TRIP, estimator=of_go(interrupted)).status == "interrupted"
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.mark.parametrize("function", [hang, hang_async])
def test_the_time_limit_ends_a_function_that_hangs(function):
    assert plandem.solve(ROADS, TRIP, estimator=of_go(function), time_limit=1).status == "timeout"


def test_a_time_out_for_one_call_names_its_keyword():
    with pytest.raises(plandem.EstimatorError, match="no reply: raise estimator_timeout"):
        plandem.solve(ROADS, TRIP, estimator=of_go(hang), estimator_timeout=1)


def test_cancelling_solve_async_ends_the_planner():
    async def main():
        with pytest.raises(asyncio.TimeoutError):
            await asyncio.wait_for(
                plandem.solve_async(ROADS, TRIP, estimator=of_go(hang_async)), 0.5
            )

    asyncio.run(main())


def test_a_crash_of_the_planner_is_an_error():
    def murderous(a, b):
        planner_processes()[0].kill()
        hang(a, b)

    with pytest.raises(plandem.PlannerError, match="code -9 and no result"):
        plandem.solve(ROADS, TRIP, estimator=of_go(murderous))


def test_an_exception_in_a_callback_ends_the_planner():
    with pytest.raises(ZeroDivisionError):
        plandem.solve(*files(60), on_progress=lambda progress: 1 / 0)
