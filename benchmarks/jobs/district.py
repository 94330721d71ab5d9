"""The seeded district of the fieldservice job. Place 0 is the depot, and times are minutes."""

import math
import random

PERIOD, PERIODS = 120, 4  # the traffic service answers by period of the day
SHIFT = PERIOD * PERIODS
RUSH = [0.8, 0.25, 0.35, 0.7]  # the most that traffic adds in each period
CAPACITY, BATTERY = 12, 130  # parts on board, and minutes of driving
RADIUS, WINDOW, PARKING = 14, 120, 2


def period(clock: float) -> int:
    return min(int(clock // PERIOD), PERIODS - 1)


class District:
    def __init__(self, customers: int, seed: int) -> None:
        rng, self.seed = random.Random(seed), seed
        self.places, self.customers = range(customers + 1), range(1, customers + 1)
        self.points = [(0.0, 0.0)]
        for _ in self.customers:
            self.points.append((rng.uniform(-RADIUS, RADIUS), rng.uniform(-RADIUS, RADIUS)))
        self.ready = [0] + [60 * rng.randrange(6) for _ in self.customers]
        self.due = [SHIFT] + [ready + WINDOW for ready in self.ready[1:]]
        self.service = [0] + [rng.choice([20, 30, 45]) for _ in self.customers]
        self.parts = [0] + [rng.randint(1, 3) for _ in self.customers]

    def free_flow(self, a: int, b: int) -> int:
        return PARKING + round(math.dist(self.points[a], self.points[b]))

    def traffic(self, a: int, b: int, period: int) -> int:
        jam = random.Random(f"{self.seed} {a} {b} {period}").uniform(0.2, 1)
        return int(self.free_flow(a, b) * (1 + RUSH[period] * jam))
