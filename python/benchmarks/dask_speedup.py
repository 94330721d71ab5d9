"""Deliveries with a slow simulator, on Dask clusters of several sizes.

PYTHONPATH=python:benchmarks/jobs PLANDEM_BINARY=bin/plandem-go \
    python3 python/benchmarks/dask_speedup.py
"""

import argparse
import math
import time

import dask
import plandem
from deliveries import Deliveries, number
from distributed import Client, LocalCluster

# Idle workers watch themselves. Sixteen of them on a small machine take a core from the planner.
QUIET = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "10s",
    "distributed.worker.memory.monitor-interval": "10s",
}


def traffic(job: Deliveries, seconds: float) -> plandem.Estimator:
    town = job.town
    stops, loads = range(job.stops + 1), range(job.capacity + 1)
    # The pause stands for the simulator, whose answers these are.
    truth = {(a, b, n): town.traffic(a, b, n) for a in stops for b in stops for n in loads}
    estimator = plandem.Estimator("traffic", ignores={"drive": ["?v"]})

    @estimator.level("drive", latency=0)
    def route(van: str, a: str, b: str) -> plandem.Answer:
        length = town.route(number(a), number(b))
        return plandem.between(length, 1.5 * length)

    @estimator.level("drive", latency=seconds)
    def simulate(van: str, a: str, b: str, state: plandem.State) -> plandem.Answer:
        [(load,)] = state.find("load", van, ...)
        time.sleep(seconds)
        return plandem.exactly(truth[number(a), number(b), number(load)])

    return estimator


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stops", type=int, default=16)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=1, help="of one simulation")
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 16])
    arguments = parser.parse_args()
    dask.config.set(QUIET)
    job = Deliveries(stops=arguments.stops, seed=arguments.seed)
    pddl, estimator, times = job.pddl(), traffic(job, arguments.seconds), []
    for workers in arguments.workers:
        cluster = LocalCluster(n_workers=workers, threads_per_worker=1, dashboard_address=None)
        with cluster, Client(cluster) as client:
            began = time.perf_counter()
            result = plandem.solve(
                pddl.domain, pddl.problem, estimator=estimator, executor=client.get_executor()
            )
            times.append(time.perf_counter() - began)
        precomputing = math.ceil(len(job.questions()) / workers) * arguments.seconds
        print(
            f"{workers} workers: {times[-1]:.1f} s, {times[0] / times[-1]:.1f} times as fast; "
            f"{result.estimator_calls[-1]} simulations in {result.waits[-1]} rounds; "
            f"{result.seconds['search']:.1f} s of search; "
            f"precomputing would wait {precomputing:.0f} s; "
            f"cost {result.upper_bound}, optimal: {result.optimal}",
            flush=True,
        )


if __name__ == "__main__":
    main()
