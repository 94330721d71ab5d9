"""The seeded flat of the tidy job: two cluttered tables, two shelves and a robot's motions.

Lengths are metres, and times are tenths of a second.
"""

import math
import random

Point = tuple[float, float]
Box = tuple[float, float, float, float]

WIDTH, DEPTH, HOME = 12, 9, (5, 7)
SURFACES = {"table0": (2.5, 2), "table1": (9.5, 7), "shelf0": (2, 7), "shelf1": (9.5, 2)}
WALLS: list[Box] = [(5.9, 0, 6.1, 5.5), (0, 4.4, 3.5, 4.6), (8, 4.4, 12, 4.6)]
BOXES = WALLS + [(x - 0.45, y - 0.45, x + 0.45, y + 0.45) for x, y in SURFACES.values()]
GRASPS = ["g0", "g1", "g2"]
MOST_ITEMS = 30
BASE_RADIUS, ARM_RADIUS, ITEM_SPACING, STANDOFFS = 0.3, 0.09, 0.14, (0.95, 1.25)
TIME_PER_METRE, HANDLING = 20, 40


def is_clear(a: Point, b: Point) -> bool:
    """Whether the base can drive straight from one point to the other."""
    for box in BOXES:
        enter, leave = 0.0, 1.0
        for axis in 0, 1:
            low = box[axis] - BASE_RADIUS - a[axis]
            high = box[axis + 2] + BASE_RADIUS - a[axis]
            if step := b[axis] - a[axis]:
                enter = max(enter, min(low / step, high / step))
                leave = min(leave, max(low / step, high / step))
            elif not low <= 0 <= high:
                leave = -1
        if enter <= leave:
            return False
    return True


def connect(a: Point, b: Point, rng: random.Random) -> list[Point]:
    """RRT-Connect: grows a tree from each end until a sample joins both."""
    trees: list[dict[Point, Point | None]] = [{a: None}, {b: None}]
    sample = a
    while True:
        joined = 0
        for tree in trees:
            _, nearest = min((math.dist(node, sample), node) for node in tree)
            if is_clear(nearest, sample):
                tree.setdefault(sample, nearest)
                joined += 1
        if joined == len(trees):
            break
        x = rng.uniform(BASE_RADIUS, WIDTH - BASE_RADIUS)
        sample = x, rng.uniform(BASE_RADIUS, DEPTH - BASE_RADIUS)
    halves = [[sample], [sample]]
    for tree, half in zip(trees, halves, strict=True):
        while parent := tree[half[-1]]:
            half.append(parent)
    return halves[0][::-1] + halves[1][1:]


def shortcut(rough: list[Point]) -> list[Point]:
    path = rough[:1]
    while path[-1] != rough[-1]:
        path.append(next(node for node in reversed(rough) if is_clear(path[-1], node)))
    return path


class Flat:
    def __init__(self, items: int, seed: int) -> None:
        self.seed = seed
        self.poses: dict[str, Point] = {}
        self.surface: dict[str, str] = {}
        self.bases: dict[str, Point] = {"home": HOME}
        self.reaches: list[tuple[str, str, str]] = []
        """Each is a placement, a grasp, and the base pose for them."""
        rng = random.Random(seed)
        self.start = {f"o{i}": self.add_pose(f"table{i % 2}", rng) for i in range(items)}
        self.goal = {f"o{i}": f"shelf{i // 2 % 2}" for i in range(items)}
        shelves = list(self.goal.values())
        for shelf in sorted(set(shelves)):
            for _ in range(shelves.count(shelf) + 1):
                self.add_pose(shelf, rng)

    def add_pose(self, surface: str, rng: random.Random) -> str:
        """Adds a placement, and a base pose for each grasp that has room for one."""
        cx, cy = SURFACES[surface]
        while True:
            x, y = cx + rng.uniform(-0.4, 0.4), cy + rng.uniform(-0.4, 0.4)
            if all(math.dist((x, y), other) > ITEM_SPACING for other in self.poses.values()):
                break
        pose = f"p{len(self.poses)}"
        self.poses[pose] = x, y
        self.surface[pose] = surface
        for g, grasp in enumerate(GRASPS):
            angle = math.atan2(y - cy, x - cx) + 2 * math.pi * g / len(GRASPS)
            spots = [(x + far * math.cos(angle), y + far * math.sin(angle)) for far in STANDOFFS]
            if base := next((spot for spot in spots if is_clear(spot, spot)), None):
                self.bases[f"q{pose}{grasp}"] = base
                self.reaches.append((pose, grasp, f"q{pose}{grasp}"))
        return pose

    def line(self, a: str, b: str) -> int:
        return math.floor(TIME_PER_METRE * math.dist(self.bases[a], self.bases[b]))

    def drive(self, a: str, b: str) -> int:
        """The same both ways and on every call, since the question seeds the sampler."""
        a, b = sorted((a, b))
        rng = random.Random(f"{self.seed} {a} {b}")
        path = shortcut(connect(self.bases[a], self.bases[b], rng))
        return math.ceil(TIME_PER_METRE * sum(map(math.dist, path, path[1:])))

    def reach(self, pose: str, base: str) -> tuple[int, list[str]]:
        """The time of a pick or a place, and the other placements that the arm sweeps."""
        x, y = self.poses[pose]
        dx, dy = self.bases[base][0] - x, self.bases[base][1] - y
        length = math.hypot(dx, dy)
        swept = [
            other
            for other, (ox, oy) in self.poses.items()
            if (ox - x) * dx + (oy - y) * dy > 0
            and abs((ox - x) * dy - (oy - y) * dx) / length < ARM_RADIUS
        ]
        return round(HANDLING + TIME_PER_METRE * length), swept
