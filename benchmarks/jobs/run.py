"""Seeded jobs with estimators, and what a user would do instead.

    run.py generate DIR deliveries --stops 16 --vans 2 --seed 1
    plandem-go DIR/domain.pddl DIR/problem.pddl --estimator 'exec:python3 run.py estimate DIR'
    run.py price DIR < PLAN                     the plan's true cost
    run.py precompute|loop|routing|optimum DIR plandem-go [flags]

The estimators answer at once. DIR/job.json has the latencies to pretend with --latency.
"""

import argparse
import dataclasses
import json
import random
import sys
from pathlib import Path

from alternatives import ALTERNATIVES, Unproven
from assembly import Assembly
from deliveries import Deliveries
from fieldservice import FieldService
from fleet import Fleet
from inspection import Inspect
from job import Blocked, Description, FunctionJob, Job, State, parse_step
from joinorder import JoinOrder
from rearrange import Rearrange
from tidy import Tidy

VERSION = 1
JOBS: dict[str, type[Job]] = {
    "deliveries": Deliveries,
    "rearrange": Rearrange,
    "assembly": Assembly,
    "tidy": Tidy,
    "joinorder": JoinOrder,
    "fieldservice": FieldService,
    "inspect": Inspect,
    "fleet": Fleet,
}


def generate(folder: Path, arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="run.py generate DIR")
    kinds = parser.add_subparsers(dest="kind", required=True)
    for kind, job_type in JOBS.items():
        flags = kinds.add_parser(kind)
        for field in dataclasses.fields(job_type):
            name = "--" + field.name.replace("_", "-")
            flags.add_argument(name, type=type(field.default), default=field.default)
    settings = vars(parser.parse_args(arguments))
    kind = settings.pop("kind")
    if settings["concurrency"] < 1:
        raise ValueError("--concurrency must be at least 1")
    job = JOBS[kind](**settings)
    task = job.pddl()
    saved = {"version": VERSION, "kind": kind, "settings": settings, "latency": job.latency}
    if isinstance(job, FunctionJob):
        saved |= {"functions": True, "questions": len(job.questions())}
    files = {
        "domain.pddl": task.domain,
        "problem.pddl": task.problem,
        "job.json": json.dumps(saved),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        # Another shard of the sweep may be reading them.
        draft = folder / f".{name}.{random.getrandbits(64):x}"
        draft.write_text(text)
        draft.replace(folder / name)


def load(folder: Path) -> Job:
    saved = json.loads((folder / "job.json").read_text())
    if saved.get("version") != VERSION:
        raise ValueError(f"{folder} has no job of version {VERSION}: generate it again")
    return JOBS[saved["kind"]](**saved["settings"])


def estimate(job: Job) -> None:
    name = type(job).__name__.lower()
    description: Description = {**job.describe(), "concurrency": job.concurrency}
    print(json.dumps({"protocol": 1, "name": name, **description}), flush=True)
    for line in sys.stdin:
        if job.crash and random.randrange(job.crash) == 0:
            sys.exit("the simulator ran out of memory")
        request = json.loads(line)
        step = request.get("function") or request["action"], *request["args"]
        state = State(set(request.get("state") or ()), request.get("values") or {})
        reply = job.answer(request["level"], step, state)
        print(json.dumps({"id": request["id"], **reply}), flush=True)


def price(job: Job) -> None:
    plan = [parse_step(line.strip()) for line in sys.stdin if line[0] in "(0123456789"]
    try:
        print(json.dumps({"cost": sum(job.step_costs(plan))}))
    except Blocked as fault:
        print(json.dumps({"blocked": str(fault)}))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("command", choices=["generate", "estimate", "price", *ALTERNATIVES])
    parser.add_argument("dir", type=Path)
    parser.add_argument("rest", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    try:
        if options.command == "generate":
            generate(options.dir, options.rest)
        elif options.command == "estimate":
            estimate(load(options.dir))
        elif options.command == "price":
            price(load(options.dir))
        else:
            planner = options.rest or ["plandem-go"]
            print(ALTERNATIVES[options.command](load(options.dir), planner).json())
    except Unproven as ending:
        print(ending)
        sys.exit(1)
    except (OSError, ValueError) as fault:
        sys.exit(f"run.py: {fault}")


if __name__ == "__main__":
    main()
