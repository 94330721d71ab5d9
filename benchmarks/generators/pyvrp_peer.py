"""Solves a task of vrp.py with PyVRP 0.14, and writes its routes as a plan."""

import argparse
import itertools
from collections.abc import Iterator
from pathlib import Path

import pyvrp
from vrp import Instance, load, name_of

NO_PLAN = 12
"""The exit code by which a peer says that it found none."""


def best_routes(instance: Instance, seconds: float) -> list[list[int]] | None:
    """PyVRP takes whole numbers, so distances and times are in tenths."""
    model = pyvrp.Model()
    locations = [model.add_location(place.x, place.y) for place in instance.places]
    windows = [
        {"tw_early": 10 * place.ready, "tw_late": 10 * place.due} if instance.has_windows else {}
        for place in instance.places
    ]
    model.add_depot(locations[0], **windows[0])
    model.add_vehicle_type(instance.vans, instance.capacity, **windows[0])
    for index, place in enumerate(instance.places[1:], 1):
        service = 10 * place.service
        model.add_client(locations[index], place.demand, service_duration=service, **windows[index])
    for (a, start), (b, end) in itertools.product(enumerate(instance.places), repeat=2):
        tenths = instance.tenths(start, end)
        model.add_edge(locations[a], locations[b], distance=tenths, duration=tenths)
    result = model.solve(pyvrp.stop.MaxRuntime(seconds), collect_stats=False, display=False)
    if not result.is_feasible():
        return None
    return [[stop.idx + 1 for stop in route if stop.is_client()] for route in result.best.routes()]


def fleet_steps(instance: Instance, van: str, route: list[int]) -> Iterator[str]:
    clock = 0
    for a, b in itertools.pairwise([0, *route]):
        place = instance.places[b]
        yield f"(drive {van} {name_of(a)} {name_of(b)})"
        clock += instance.tenths(instance.places[a], place)
        if clock < 10 * place.ready:
            yield f"(wait {van} {name_of(b)})"
        yield f"(serve {van} {name_of(b)})"
        clock = max(clock, 10 * place.ready) + 10 * place.service
    yield f"(drive {van} {name_of(route[-1])} depot)"


def steps(instance: Instance, routes: list[list[int]]) -> Iterator[str]:
    for van, route in enumerate(routes, 1):
        if instance.model == "fleet":
            yield from fleet_steps(instance, f"v{van}", route)
            continue
        for a, b in itertools.pairwise([0, *route]):
            yield f"(visit {name_of(a)} {name_of(b)})"
        yield f"(end-route {name_of(route[-1])})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=Path)
    parser.add_argument("plan", type=Path)
    parser.add_argument("--seconds", type=float, default=28, help="below the sweep's limit")
    options = parser.parse_args()
    instance = load(options.problem.parent)
    routes = best_routes(instance, options.seconds)
    if routes is None:
        parser.exit(NO_PLAN)
    options.plan.write_text("".join(step + "\n" for step in steps(instance, routes)))


if __name__ == "__main__":
    main()
