"""Two robots run errands in a hospital. A path planner on its map says how long each move takes."""

import argparse
import itertools
import math
from collections import deque
from pathlib import Path

import plandem

FOLDER = Path(__file__).parent
SECONDS_PER_CELL = 2

Cell = tuple[int, int]


def read_map(text: str) -> tuple[set[Cell], dict[str, Cell]]:
    """The cells that are no wall, and the cell of each place."""
    drawing, legend = text.split("\n\n")
    marks = {(x, y): mark for y, row in enumerate(drawing.split()) for x, mark in enumerate(row)}
    names = dict(line.split() for line in legend.splitlines())
    floor = {cell for cell, mark in marks.items() if mark != "#"}
    return floor, {names[mark]: cell for cell, mark in marks.items() if mark in names}


MAP = (FOLDER / "map.txt").read_text()
FLOOR, PLACES = read_map(MAP)


def find_path(start: Cell, goal: Cell) -> list[Cell] | None:
    """Your own path planner goes here. This one is a breadth-first search."""
    paths, queue = {start: [start]}, deque([start])
    while queue and goal not in paths:
        x, y = cell = queue.popleft()
        for neighbour in (x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1):
            if neighbour in FLOOR and neighbour not in paths:
                paths[neighbour] = [*paths[cell], neighbour]
                queue.append(neighbour)
    return paths.get(goal)


def seconds_along(path: list[Cell]) -> int:
    return SECONDS_PER_CELL * (len(path) - 1)


# With the map as its version, a cache keeps no answers about another map.
navigation = plandem.Estimator("navigation", version=MAP)


@navigation.function("travel")
def without_walls(a: str, b: str) -> plandem.Answer:
    (ax, ay), (bx, by) = PLACES[a], PLACES[b]
    return plandem.at_least(SECONDS_PER_CELL * (abs(ax - bx) + abs(ay - by)))


@navigation.function("travel", latency=1.0)  # what a real planner would take
def on_the_map(a: str, b: str) -> plandem.Answer:
    path = find_path(PLACES[a], PLACES[b])
    if path is None:
        return plandem.infeasible()
    seconds = seconds_along(path)
    return plandem.exactly(seconds, also=[plandem.Also(seconds, args=(b, a))])


def with_every_route(problem: str) -> str:
    """The usual way: plan all paths first, and write their times into the problem."""
    values = []
    for a, b in itertools.combinations(PLACES, 2):
        if path := find_path(PLACES[a], PLACES[b]):
            seconds = seconds_along(path)
            values.append(f"(= (travel {a} {b}) {seconds}) (= (travel {b} {a}) {seconds})")
    return problem.replace("(:init", "\n".join(["(:init", *values]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--precompute", action="store_true", help="plan all paths beforehand")
    parser.add_argument("--report", type=Path, default=Path("robots.html"))
    arguments = parser.parse_args()

    domain, problem = FOLDER / "domain.pddl", (FOLDER / "problem.pddl").read_text()
    routes = math.comb(len(PLACES), 2)
    if arguments.precompute:
        result = plandem.solve(domain, with_every_route(problem), report=arguments.report)
        planned = routes
    else:
        result = plandem.solve(domain, problem, estimator=navigation, report=arguments.report)
        planned = result.estimator_calls[-1]

    for step in result.steps:
        print(f"{step.start:8.3f}  {step.action}  [{step.duration}]")
    verdict = "proven best" if result.optimal else result.status
    print(f"makespan {result.makespan} s ({verdict}), with {planned} of {routes} paths planned")
    print(f"{arguments.report} has a chart of the schedule")


if __name__ == "__main__":
    main()
