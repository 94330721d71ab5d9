"""A session beside a fresh solve of each of its states, on a job of its usual size.

    PYTHONPATH=python:benchmarks/jobs PLANDEM_BINARY=bin/plandem-go \\
        python3 python/benchmarks/replans.py deliveries inspect fleet

Before each replan a step or two are carried out. Then, in turn, nothing else happens, a way on the
plan proves slower or quicker, a fact or a number changes, and the goals change. The estimators
answer at once, so the times are the planner's own. It needs psutil, and exits with 1 if two
proofs disagree.
"""

import abc
import argparse
import collections
import random
import re
import resource
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

import plandem
import psutil
from deliveries import Deliveries, number
from fleet import Fleet
from inspection import Inspect
from job import Pddl
from plant import DOORS, FULL, drain

EVENTS = "steps", "way", "fact", "goal"
# A way proves to take so many times as long as was thought. None falls below its first level.
SURPRISES = 1, 1.1, 1.25, 1.5


def atoms(session: plandem.Session, predicate: str) -> list[tuple[str, ...]]:
    init = session.problem().split("(:init")[1].split("(:goal")[0]
    return [tuple(found.split()) for found in re.findall(rf"\(({predicate} [^()]*)\)", init)]


class World(abc.ABC):
    """What happens to a job while it is carried out."""

    pddl: Pddl
    estimator: plandem.Estimator | None = None
    move: str
    """The action that travels between its last two arguments."""

    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.factors = collections.defaultdict[frozenset[str], float](lambda: 1)

    def surprise(self, session: plandem.Session, rest: list[plandem.Step]) -> None:
        if ways := [step.args[-2:] for step in rest if step.name == self.move]:
            a, b = self.rng.choice(ways)
            way = frozenset((a, b))
            self.factors[way] = self.rng.choice([x for x in SURPRISES if x != self.factors[way]])
            self.withdraw(session, a, b)
            self.withdraw(session, b, a)

    def slowed(self, seconds: int, a: str, b: str) -> int:
        return round(seconds * self.factors[frozenset((a, b))])

    @abc.abstractmethod
    def withdraw(self, session: plandem.Session, a: str, b: str) -> None: ...

    @abc.abstractmethod
    def change_fact(self, session: plandem.Session) -> None: ...

    @abc.abstractmethod
    def change_goal(self, session: plandem.Session) -> None: ...


class DeliveriesWorld(World):
    move = "drive"

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.job = Deliveries(seed=seed)
        self.pddl, town = self.job.pddl(), self.job.town
        self.estimator = plandem.Estimator("deliveries", nested=True, ignores={"drive": ["?v"]})

        @self.estimator.level("drive", latency=0)
        def line(van: str, a: str, b: str) -> plandem.Answer:
            return plandem.at_least(town.line(number(a), number(b)))

        @self.estimator.level("drive", latency=self.job.latency[1])
        def route(van: str, a: str, b: str) -> plandem.Answer:
            seconds = self.slowed(town.route(number(a), number(b)), a, b)
            return plandem.between(seconds, 1.5 * seconds + 1)

        @self.estimator.level("drive", latency=self.job.latency[2])
        def traffic(van: str, a: str, b: str, state: plandem.State) -> plandem.Answer:
            [(load,)] = state.find("load", van, ...)
            seconds = town.traffic(number(a), number(b), number(load))
            return plandem.exactly(self.slowed(seconds, a, b))

    def withdraw(self, session: plandem.Session, a: str, b: str) -> None:
        session.forget("drive", ..., a, b)

    def change_fact(self, session: plandem.Session) -> None:
        """A parcel is moved to another stop, or one that was delivered must go again."""
        old = self.rng.choice(atoms(session, "done") or atoms(session, "waiting") or [()])
        if old:
            new = "waiting", old[1], self.rng.choice(self.job.names()["stop"])
            session.update(remove=[old] if old != new else [], add=[new])

    def change_goal(self, session: plandem.Session) -> None:
        """A van is to end at another stop."""
        names = self.job.names()
        ends = [("at", "v0", self.rng.choice(names["stop"])), ("at", "v1", "s0")]
        session.update(goals=[*(("done", parcel) for parcel in names["parcel"]), *ends])


class InspectWorld(World):
    move = "navigate"

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        job = Inspect(seed=seed)
        self.pddl, self.plant = job.pddl(), job.plant
        self.estimator = plandem.Estimator("inspect", nested=True)
        for function in "seconds", "drain":
            self.add_ladder(self.estimator, function, job.latency[1])

    def add_ladder(self, estimator: plandem.Estimator, function: str, latency: float) -> None:
        def values(seconds: int) -> dict[str, int]:
            return {"seconds": seconds, "drain": drain(seconds)}

        @estimator.function(function, latency=0)
        def without_walls(a: str, b: str) -> plandem.Answer:
            return plandem.at_least(values(self.plant.without_walls(a, b))[function])

        @estimator.function(function, latency=latency)
        def route(a: str, b: str, state: plandem.State) -> plandem.Answer:
            opened = tuple(door for door in DOORS if ("open", door) in state)
            found = values(self.slowed(self.plant.route(a, b, opened), a, b))
            also = [
                plandem.Also(plandem.exactly(value), function=name, args=way)
                for name, value in found.items()
                for way in ((a, b), (b, a))
                if (name, way) != (function, (a, b))
            ]
            return plandem.exactly(found[function], also=also)

    def withdraw(self, session: plandem.Session, a: str, b: str) -> None:
        session.forget("seconds", a, b)
        session.forget("drain", a, b)

    def change_fact(self, session: plandem.Session) -> None:
        """The battery is swapped, and readings must be taken again."""
        read = atoms(session, "inspected")
        battery = self.rng.randrange(FULL // 2, FULL + 1, 5)
        session.update(remove=read[:3], values={("battery", "r0"): battery})

    def change_goal(self, session: plandem.Session) -> None:
        """One gauge may be left out, and the round may end at either dock."""
        gauges = self.rng.sample(sorted(self.plant.gauges), len(self.plant.gauges) - 1)
        end = "at", "r0", self.rng.choice(["dock0", "dock1"])
        session.update(goals=[end, *(("inspected", gauge) for gauge in gauges)])


class FleetWorld(World):
    move = "move"

    def __init__(self, seed: int, items: int = 8) -> None:
        super().__init__(seed)
        job = Fleet(seed=seed, items=items)
        self.pddl, self.hospital = job.pddl(), job.hospital
        self.estimator = plandem.Estimator("fleet", nested=True)

        @self.estimator.function("travel", latency=0)
        def straight_line(a: str, b: str) -> plandem.Answer:
            return plandem.at_least(self.hospital.straight_line(a, b))

        @self.estimator.function("travel", latency=job.latency[1])
        def route(a: str, b: str) -> plandem.Answer:
            seconds = self.slowed(self.hospital.route(a, b), a, b)
            return plandem.exactly(seconds, also=[plandem.Also(seconds, args=(b, a))])

    def withdraw(self, session: plandem.Session, a: str, b: str) -> None:
        session.forget("travel", a, b)

    def change_fact(self, session: plandem.Session) -> None:
        """An item turns up in another room."""
        if lying := atoms(session, "item_at"):
            old = self.rng.choice(lying)
            room = self.rng.choice([room for room in self.hospital.rooms if room != old[2]])
            session.update(remove=[old], add=[("item_at", old[1], room)])

    def change_goal(self, session: plandem.Session) -> None:
        """An item is wanted in another room."""
        wanted = atoms(session, "destination")
        old = wanted.pop(self.rng.randrange(len(wanted)))
        room = self.rng.choice([room for room in self.hospital.rooms if room != old[2]])
        wanted.append(("destination", old[1], room))
        goals = [("item_at", item, room) for _, item, room in wanted]
        session.update(remove=[old], add=[wanted[-1]], goals=goals)


WORLDS: dict[str, Callable[[int], World]] = {
    "deliveries": DeliveriesWorld,
    "inspect": InspectWorld,
    "fleet": FleetWorld,
    "small-fleet": lambda seed: FleetWorld(seed, items=3),
}


class Meter:
    """The wall time, and the processor time of this process and its children, since its start."""

    def __init__(self, planner: psutil.Process) -> None:
        self.planner = planner
        self.began = time.perf_counter(), self.processor()
        self.to_last_plan = 0.0

    def note_plan(self, result: plandem.Result) -> None:
        self.to_last_plan = time.perf_counter() - self.began[0]

    def processor(self) -> float:
        usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        running = self.planner.cpu_times()
        return float(sum(u.ru_utime + u.ru_stime for u in usages) + running.user + running.system)

    def read(self, result: plandem.Result) -> "Effort":
        wall, processor = time.perf_counter() - self.began[0], self.processor() - self.began[1]
        return Effort(result, wall, processor, self.to_last_plan, result.estimator_calls[-1])


@dataclass(frozen=True)
class Effort:
    result: plandem.Result
    wall: float
    processor: float
    to_last_plan: float
    calls: int

    def __str__(self) -> str:
        cost = f"{self.result.lower_bound}{'*' if self.result.optimal else ' '}"
        return f"{cost:>10} {self.wall:7.3f} s {self.processor:7.3f} s {self.calls:5}"


def compare(name: str, seed: int, replans: int, limit: float, threads: int | None) -> bool:
    """Whether all proofs agree."""
    world, agree = WORLDS[name](seed), True
    domain, estimator = world.pddl.domain, world.estimator
    pairs: list[tuple[str, Effort, Effort]] = []
    memory = []
    print(f"{name}: cost (* if optimal), wall time, processor time and last-level calls")
    with plandem.Session(
        domain, world.pddl.problem, estimator=estimator, time_limit=limit, threads=threads
    ) as session:
        [planner] = psutil.Process().children()
        result = session.solve()
        for replan in range(replans):
            event, done = EVENTS[replan % len(EVENTS)], world.rng.randint(1, 2)
            meter = Meter(planner)
            session.advance(result.steps[:done])
            if event == "way":
                world.surprise(session, result.steps[done:])
            elif event == "fact":
                world.change_fact(session)
            elif event == "goal":
                world.change_goal(session)
            result = session.solve(on_plan=meter.note_plan)
            kept, problem = meter.read(result), session.problem()
            meter = Meter(planner)
            fresh = meter.read(
                plandem.solve(
                    domain,
                    problem,
                    estimator=estimator,
                    on_plan=meter.note_plan,
                    time_limit=limit,
                    threads=threads,
                )
            )
            pairs.append((event, kept, fresh))
            memory.append(planner.memory_info().rss / 2**20)
            print(f"{replan + 1:3} {event:5} session {kept}  fresh {fresh} {memory[-1]:5.0f} MiB")
            agree &= is_consistent(result, fresh.result) and is_consistent(fresh.result, result)
    for label in *EVENTS, "all":
        summarize(label, [(kept, fresh) for event, kept, fresh in pairs if label in (event, "all")])
    proofs = sum(kept.result.optimal and fresh.result.optimal for _, kept, fresh in pairs)
    half = len(memory) // 2
    print(f"both proved {proofs} of {replans}: {'they agree' if agree else 'THEY DISAGREE'}")
    print(f"most memory: {max(memory[:half]):.0f} MiB, then {max(memory[half:]):.0f} MiB\n")
    return agree


def is_consistent(prover: plandem.Result, other: plandem.Result) -> bool:
    """Whether the one's bound leaves room for the other's plan."""
    if other.upper_bound is None:
        return True
    cost = other.lower_bound if other.optimal else other.upper_bound
    return prover.status != "unsolvable" and (prover.proven_bound or 0) <= (cost or 0)


def summarize(label: str, pairs: list[tuple[Effort, Effort]]) -> None:
    shares = []
    for field in "wall", "processor", "to_last_plan", "calls":
        ratios = [getattr(a, field) / getattr(b, field) for a, b in pairs if getattr(b, field)]
        shares.append(f"{field} {statistics.median(ratios):.2f}" if ratios else f"no {field}")
    print(f"median share of the fresh solve's, after {label}: {', '.join(shares)}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("jobs", nargs="+", choices=WORLDS)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--replans", type=int, default=20, choices=range(2, 1001), metavar="N")
    parser.add_argument("--time-limit", type=float, default=30, help="of each solve, in seconds")
    parser.add_argument("--threads", type=int)
    asked = parser.parse_args()
    agreements = [
        compare(job, asked.seed, asked.replans, asked.time_limit, asked.threads)
        for job in asked.jobs
    ]
    sys.exit(0 if all(agreements) else 1)


if __name__ == "__main__":
    main()
