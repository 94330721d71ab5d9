"""The seeded town of the deliveries job. Stop 0 is the depot, and costs are seconds."""

import heapq
import math
import random

GRID, BLOCK, FASTEST = 24, 200, 14  # crossings a side, metres a block, metres a second

Crossing = tuple[int, int]


class Town:
    def __init__(self, stops: int, seed: int) -> None:
        rng = random.Random(seed)
        self.seed = seed
        crossings = [(x, y) for x in range(GRID) for y in range(GRID)]
        self.roads: dict[Crossing, list[tuple[Crossing, int]]] = {c: [] for c in crossings}
        for x, y in crossings:
            for other in (x + 1, y), (x, y + 1):
                on_river = x == GRID // 2 and other[0] > x and y % 8 != 4  # three bridges
                if other in self.roads and not on_river:
                    seconds = math.ceil(BLOCK / rng.choice([FASTEST, FASTEST, 11, 8]))
                    self.roads[x, y].append((other, seconds))
                    self.roads[other].append(((x, y), seconds))
        self.stops = rng.sample(crossings, stops + 1)
        self.routes: dict[int, dict[Crossing, int]] = {}

    def line(self, a: int, b: int) -> int:
        return int(math.dist(self.stops[a], self.stops[b]) * BLOCK / FASTEST)

    def route(self, a: int, b: int) -> int:
        if a not in self.routes:
            self.routes[a] = self.routes_from(self.stops[a])
        return self.routes[a][self.stops[b]]

    def routes_from(self, start: Crossing) -> dict[Crossing, int]:
        done: dict[Crossing, int] = {}
        queue = [(0, start)]
        while queue:
            time, here = heapq.heappop(queue)
            if here not in done:
                done[here] = time
                for there, seconds in self.roads[here]:
                    heapq.heappush(queue, (time + seconds, there))
        return done

    def traffic(self, a: int, b: int, load: int) -> int:
        """Up to 25% of congestion and 5% a parcel: at most 1.5 routes for a load of 5."""
        congestion = random.Random(f"{self.seed} {a} {b}").uniform(0, 0.25)
        return int(self.route(a, b) * (1 + congestion + 0.05 * load))
