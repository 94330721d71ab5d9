"""What a user would do instead of giving the planner an estimator.

Each counts its calls, and makes as many at a time as the job's estimator serves.
"""

import json
import math
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import dispatch
import rounds
import routing
import shifts
from assembly import Assembly
from deliveries import Deliveries
from fieldservice import FieldService
from fleet import Fleet
from inspection import Inspect
from job import Job, Pddl, PrecomputableJob, Step, parse_step


class Outcome:
    """A plan and what it took, printed under the keys of the planner's --json."""

    def __init__(self, job: Job) -> None:
        self.plan: list[Step] = []
        self.optimal = False
        self.concurrency, self.has_time = job.concurrency, job.has_time
        self.calls = [0] * len(job.latency)
        self.waits = [0] * len(job.latency)

    def ask(self, level: int, questions: int) -> None:
        """Counts questions that are all known before the first is asked. Level -1 is the last."""
        self.calls[level] += questions
        self.waits[level] += math.ceil(questions / self.concurrency)

    def json(self) -> str:
        plan = [f"({' '.join(step)})" for step in self.plan]
        if self.has_time:
            plan = [f"{start}: ({' '.join(step)}) [{time}]" for *step, start, time in self.plan]
        effort = {"estimator_calls": self.calls, "waits": self.waits}
        return json.dumps({"status": "solved", "plan": plan, "optimal": self.optimal, **effort})


class Unproven(Exception):
    """The planner ended without an optimal plan. The argument is its JSON."""


def optimal_plan(task: Pddl, planner: Sequence[str]) -> list[Step]:
    # In the current folder, which a sweep removes even after it has killed this process.
    with tempfile.TemporaryDirectory(dir=".") as folder:
        domain, problem = Path(folder, "domain.pddl"), Path(folder, "problem.pddl")
        domain.write_text(task.domain)
        problem.write_text(task.problem)
        command = [*planner, "--json", str(domain), str(problem)]
        result = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)
    if not result["optimal"]:
        raise Unproven(json.dumps({key: result.get(key) for key in ("status", "reason", "error")}))
    if result.get("makespan") is not None:
        return [parse_step("{start}: {action} [{duration}]".format(**s)) for s in result["steps"]]
    return [parse_step(step) for step in result["plan"]]


def precompute(job: Job, planner: Sequence[str]) -> Outcome:
    """Asks every distinct question first."""
    outcome = Outcome(job)
    if isinstance(job, Assembly):
        outcome.plan, questions = job.enumerate_orders()
    elif isinstance(job, PrecomputableJob):
        answered = set(job.questions())
        plan, questions = optimal_plan(job.pddl_with(answered), planner), len(answered)
        outcome.plan = [job.own_step(step) for step in plan]
    else:
        raise ValueError("this job cannot be precomputed")
    outcome.ask(-1, questions)
    outcome.optimal = True
    return outcome


def loop(job: Job, planner: Sequence[str]) -> Outcome:
    """Plans on what is known, asks about the plan's steps, and plans again until nothing is new."""
    if not isinstance(job, PrecomputableJob):
        raise ValueError("the loop needs a job whose answers can be written as PDDL")
    outcome = Outcome(job)
    outcome.ask(-2, job.guesses())
    answered: set[Step] = set()
    while not outcome.optimal:
        plan = optimal_plan(job.pddl_with(answered), planner)
        new = {question for step in plan if (question := job.question(step))} - answered
        answered |= new
        outcome.ask(-1, len(new))
        outcome.plan, outcome.optimal = [job.own_step(step) for step in plan], not new
    return outcome


def route(job: Job, _planner: Sequence[str]) -> Outcome:
    """Runs a heuristic that was written for the job, and asks only about the plans that it finds."""
    outcome = Outcome(job)
    if isinstance(job, Deliveries):
        outcome.plan = list(routing.plan(job))
        calls = sum(step[0] == "drive" for step in outcome.plan)
    elif isinstance(job, FieldService):
        outcome.plan, calls = shifts.heuristic(job.district)
    elif isinstance(job, Inspect):
        outcome.plan, calls = rounds.heuristic(job.plant)
    elif isinstance(job, Fleet):
        outcome.plan, calls = dispatch.heuristic(job.hospital)
    else:
        raise ValueError("this job has no routing heuristic")
    outcome.ask(-2, job.guesses())
    outcome.ask(-1, calls)
    return outcome


def optimum(job: Job, _planner: Sequence[str]) -> Outcome:
    """Asks every distinct question, and solves the job exactly without a planner."""
    outcome = Outcome(job)
    if isinstance(job, FieldService):
        outcome.plan = shifts.optimum(job.district)
    elif isinstance(job, Inspect):
        outcome.plan = rounds.optimum(job.plant)
    else:
        raise ValueError("this job has no exact solver of its own")
    outcome.ask(-1, len(job.questions()))
    outcome.optimal = True
    return outcome


ALTERNATIVES = {"precompute": precompute, "loop": loop, "routing": route, "optimum": optimum}
