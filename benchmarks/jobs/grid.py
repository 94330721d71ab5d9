"""Shortest ways over the free cells of a floor."""

import heapq
from collections.abc import Container

Cell = tuple[int, int]


def distance(a: Cell, b: Cell) -> int:
    """Steps, if there were no walls."""
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def steps_between(start: Cell, goal: Cell, free: Container[Cell]) -> int:
    """By A*. There must be a way."""
    queue, done = [(0, 0, start)], set()
    while True:
        _, steps, (x, y) = heapq.heappop(queue)
        if (x, y) == goal:
            return steps
        if (x, y) in done:
            continue
        done.add((x, y))
        for cell in (x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1):
            if cell not in done and cell in free:
                heapq.heappush(queue, (steps + 1 + distance(cell, goal), steps + 1, cell))
