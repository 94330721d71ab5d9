"""The seeded floor of the inspect job: a grid of rooms, with two shut doors that are short cuts."""

import math
import random

from grid import Cell, distance, steps_between

ROOM, COLUMNS, ROWS = 8, 6, 4  # cells along a room, and rooms along the floor
SECONDS, RANGE = 2, 130  # seconds a cell, and cells on a full battery
FULL, GRAIN = 100, 5  # a drain is in percent, rounded up to the grain
READING_DRAIN = 5
READING, CHARGING, OPENING = 20, 120, 10  # seconds
HOME, CHARGERS, DOORS = "dock0", ("dock0", "dock1"), ("d0", "d1")

Opened = tuple[str, ...]
"""The open doors, sorted."""


def drain(seconds: float) -> int:
    return max(GRAIN, GRAIN * math.ceil(seconds / SECONDS / RANGE * FULL / GRAIN))


def with_door(opened: Opened, door: str) -> Opened:
    return tuple(sorted({*opened, door}))


class Plant:
    def __init__(self, gauges: int, seed: int) -> None:
        rng = random.Random(seed)
        rooms = [(column, row) for column in range(COLUMNS) for row in range(ROWS)]
        inside = [(x, y) for x in range(1, ROOM) for y in range(1, ROOM)]
        self.free = {(c * ROOM + x, r * ROOM + y) for c, r in rooms for x, y in inside}
        self.doors: dict[str, Cell] = {}
        self.points: dict[str, Cell] = {}
        self.door_beside: dict[str, str] = {}
        self.join(rooms, rng)
        self.points.update(dock0=(ROOM + 4, ROOM + 4), dock1=(4 * ROOM + 4, 2 * ROOM + 4))
        self.gauges = [f"w{i}" for i in range(gauges)]
        spots = rng.sample(sorted(self.free - set(self.points.values())), gauges)
        self.points.update(zip(self.gauges, spots, strict=True))

    def join(self, rooms: list[Cell], rng: random.Random) -> None:
        """Opens a spanning tree of walls. Of the others, the first get doors and half a gap."""
        pairs = [((c, r), other) for c, r in rooms for other in ((c + 1, r), (c, r + 1))]
        walls = [(a, b) for a, b in pairs if b in rooms]
        rng.shuffle(walls)
        group = {room: room for room in rooms}
        for a, b in walls:
            offset, across, down = rng.randrange(2, ROOM - 1), b[0] - a[0], b[1] - a[1]
            gap = b[0] * ROOM + offset * down, b[1] * ROOM + offset * across
            if group[a] != group[b]:
                group = {room: group[a] if old == group[b] else old for room, old in group.items()}
                self.free.add(gap)
            elif len(self.doors) < len(DOORS):
                door = DOORS[len(self.doors)]
                self.doors[door] = gap
                self.points[f"{door}side"] = gap[0] - across, gap[1] - down
                self.door_beside[f"{door}side"] = door
            elif rng.random() < 0.5:
                self.free.add(gap)

    def without_walls(self, a: str, b: str) -> int:
        return SECONDS * distance(self.points[a], self.points[b])

    def route(self, a: str, b: str, opened: Opened) -> int:
        """Seconds, by A* on the grid."""
        free = self.free | {self.doors[door] for door in opened}
        return SECONDS * steps_between(self.points[a], self.points[b], free)
