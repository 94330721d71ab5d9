import asyncio
import functools
import multiprocessing
import threading
import traceback
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import plandem
import pytest
from distributed import Client, LocalCluster
from tasks import (
    FLEET,
    ROADS,
    TRIP,
    by_name,
    by_name_in_state,
    divide_by_zero,
    eventually,
    files,
    fleet,
    of_drive,
    of_go,
    optimum,
    simulate,
    simulate_or_die,
    traffic,
)


@pytest.fixture(scope="module")
def dask():
    options = {"threads_per_worker": 1, "dashboard_address": None, "host": "127.0.0.1"}
    with LocalCluster(n_workers=3, **options) as cluster, Client(cluster) as client:
        yield client.get_executor()


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.fixture(params=["processes", "dask"])
def executor(request):
    return request.getfixturevalue(request.param)


def test_what_a_worker_reads_comes_back(executor):
    result = plandem.solve(*files(6), estimator=traffic(6), executor=executor)
    assert result.optimal and result.lower_bound == optimum(6)
    assert result.reused[1] > 0


def test_a_workers_exception_has_its_traceback(executor):
    with pytest.raises(ZeroDivisionError) as raised:
        plandem.solve(ROADS, TRIP, estimator=of_go(divide_by_zero), executor=executor)
    assert "return 1 / 0" in "".join(traceback.format_exception(raised.value))


def test_dask_takes_async_closures(dask):
    stops = 4

    async def closure(van, a, b, state):
        return simulate(stops, van, a, b, state)

    assert plandem.solve(*files(4), estimator=traffic(4, closure), executor=dask).optimal


def test_a_dask_worker_is_killed_during_the_run(dask, tmp_path):
    estimator = traffic(4, functools.partial(simulate_or_die, tmp_path / "killed"))
    result = plandem.solve(*files(4), estimator=estimator, executor=dask)
    assert (tmp_path / "killed").exists()
    assert result.optimal and result.lower_bound == optimum(4)


def test_a_retry_on_dask_calls_the_function_again(dask, tmp_path):
    def route(a, b):
        return len((tmp_path / "service").read_text())

    estimator = of_go(route, latency=1)
    with pytest.raises(FileNotFoundError) as first:  # which keeps the failed task alive
        plandem.solve(ROADS, TRIP, estimator=estimator, executor=dask)
    (tmp_path / "service").write_text("up")
    assert plandem.solve(ROADS, TRIP, estimator=estimator, executor=dask).lower_bound == 5
    assert not first.value.plandem_result.checked


def test_one_runs_end_cancels_no_other_runs_calls_on_dask(dask, tmp_path):
    def held(a, b):
        (tmp_path / "called").touch()
        eventually((tmp_path / "released").exists)
        return 2

    async def both():
        def start():
            run = plandem.solve_async(ROADS, TRIP, estimator=of_go(held), executor=dask)
            return asyncio.create_task(run)

        cancelled, patient = start(), start()
        await asyncio.to_thread(eventually, (tmp_path / "called").exists)
        await asyncio.sleep(0.3)
        cancelled.cancel()
        await asyncio.gather(cancelled, return_exceptions=True)
        (tmp_path / "released").touch()
        return await patient

    assert asyncio.run(both()).lower_bound == 5


@pytest.mark.parametrize("function", [by_name, by_name_in_state])
def test_a_workers_use_of_a_name_comes_back(executor, function):
    estimator = of_drive(function)
    result = plandem.solve(FLEET, fleet("truck bike"), estimator=estimator, executor=executor)
    assert (result.optimal, result.plan) == (True, ["(drive bike a b)"])


def test_only_levels_that_take_time_go_to_the_executor():
    threads = set(), set()

    def noting(level, answer):
        return lambda a, b: threads[level].add(threading.current_thread()) or answer

    estimator = of_go(noting(0, plandem.at_least(1)), latency=0)
    estimator.level("go")(noting(1, 2))
    with ThreadPoolExecutor(2) as pool:
        assert plandem.solve(ROADS, TRIP, estimator=estimator, executor=pool).lower_bound == 5
    assert threads[0] == {threading.main_thread()}
    assert threads[1] and threading.main_thread() not in threads[1]
