"""A seeded hospital: two floors of rooms along a corridor, and one lift between their lobbies."""

import math
import random

from grid import Cell, steps_between

WIDE, DEEP = 6, 9  # cells of a room
SECONDS = 2  # for a cell
HANDLING, RIDE = 10, 40  # seconds to pick or drop, and to call and ride the lift
LOBBIES = "lobby0", "lobby1"


class Hospital:
    def __init__(self, items: int, seed: int) -> None:
        rng = random.Random(seed)
        self.free: list[set[Cell]] = []
        self.cell: dict[str, Cell] = {}
        self.floor: dict[str, int] = {}
        for floor in range(len(LOBBIES)):
            self.build(floor, items + 1, max(6, items // 2 + 1), rng)
        self.rooms = [place for place in self.cell if place not in LOBBIES]
        self.items = {f"item{i}": tuple(rng.sample(self.rooms, 2)) for i in range(items)}
        robots = 2 + (items >= 6) + (items >= 16)
        self.robots = {f"robot{r}": rng.choice(self.rooms) for r in range(robots)}

    def build(self, floor: int, rooms: int, columns: int, rng: random.Random) -> None:
        free = {(x, y) for x in range(columns * WIDE) for y in (-1, 0, 1)}
        spots = []
        for left in range(0, columns * WIDE, WIDE):
            for side in -1, 1:
                inside = [(left + x, side * (3 + y)) for x in range(1, WIDE) for y in range(DEEP)]
                door = left + rng.randrange(1, WIDE), side * 2
                free.update(inside, [door])
                spots.append(rng.choice(inside))
        places = {f"room{floor}{i:02}": spot for i, spot in enumerate(rng.sample(spots, rooms))}
        places[LOBBIES[floor]] = columns * WIDE // 2, 0
        self.free.append(free)
        self.cell.update(places)
        self.floor.update(dict.fromkeys(places, floor))

    def ways(self) -> list[tuple[str, str]]:
        """The pairs of places on one floor."""
        pairs = ((a, b) for a in self.cell for b in self.cell if a != b)
        return [(a, b) for a, b in pairs if self.floor[a] == self.floor[b]]

    def straight_line(self, a: str, b: str) -> int:
        """Seconds, through the walls."""
        return int(SECONDS * math.dist(self.cell[a], self.cell[b]))

    def route(self, a: str, b: str) -> int:
        """Seconds, by A* on the floor's grid."""
        return SECONDS * steps_between(self.cell[a], self.cell[b], self.free[self.floor[a]])
