"""Plans the quickest way to fetch three bottles from a crowded shelf, and draws it.

pip install . -r examples/arm/requirements.txt && python examples/arm/plan.py
"""

import argparse
import itertools
import time
from pathlib import Path

import plandem
import robot
from picture import Effort, draw

HERE = Path(__file__).parent

arm = plandem.Estimator("arm", version="1", ignores={"move": ["?b"]})


@arm.level("move")
def at_top_speed(bottle: str, start: str, end: str, route: str) -> plandem.Answer:
    return plandem.at_least(robot.least_seconds(start, end, route))


@arm.level("move", latency=0.03)
def in_mujoco(
    bottle: str, start: str, end: str, route: str, state: plandem.State
) -> plandem.Answer:
    motion = robot.simulate(start, end, route)
    if motion.hits_wall or not all(("free", spot) in state for spot in motion.swept):
        return plandem.infeasible()
    return plandem.exactly(motion.seconds)


def plan(precompute: bool) -> tuple[plandem.Result, Effort]:
    robot.simulate.cache_clear()
    began = time.perf_counter()
    if precompute:
        for start, end in itertools.permutations(robot.SPOTS, 2):
            for route in robot.ROUTES:
                robot.simulate(start, end, route)
    result = plandem.solve(
        HERE / "domain.pddl",
        HERE / "problem.pddl",
        estimator=arm,
        latency=[0, 0] if precompute else None,
        time_limit=300,
    )
    name = "precomputing" if precompute else "plandem"
    effort = Effort(name, robot.simulate.cache_info().misses, time.perf_counter() - began)
    verdict = "proven best" if result.optimal else result.status
    print(
        f"{name}: {effort.simulations} simulations and {effort.seconds:.1f} s for a plan of "
        f"{result.upper_bound} s ({verdict}); calls by level: {result.estimator_calls}"
    )
    return result, effort


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("picture", nargs="?", default="arm.png", help="where to draw (arm.png)")
    parser.add_argument("--quick", action="store_true", help="do not compare with precomputing")
    arguments = parser.parse_args()
    result, effort = plan(precompute=False)
    if not result.checked:
        raise SystemExit(f"no plan: {result.reason}")
    for step in result.steps:
        print(f"  {step.action}: {step.upper_bound} s")
    efforts = [effort] if arguments.quick else [effort, plan(precompute=True)[1]]
    draw((HERE / "problem.pddl").read_text(), result, efforts, arguments.picture)
    print(f"drawn in {arguments.picture}")


if __name__ == "__main__":
    main()
