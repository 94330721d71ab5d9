"""Solves a task with up-aries 0.5's aries-opt, and says by its exit code what it has proven."""

import argparse
import os
import sys
import warnings
from pathlib import Path

from pyparsing import ParseBaseException
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.exceptions import UPException
from unified_planning.io import PDDLReader
from unified_planning.model import MinimizeMakespan
from unified_planning.plans import TimeTriggeredPlan
from up_aries import AriesOpt

# The exit codes of a peer.
PROVEN, UNPROVEN, NO_PLAN, OUT_OF_TIME, UNSUPPORTED = 0, 2, 12, 23, 34


def plan_text(plan: TimeTriggeredPlan) -> str:
    lines = []
    for start, step, duration in sorted(plan.timed_actions, key=lambda timed: timed[0]):
        words = " ".join([step.action.name, *map(str, step.actual_parameters)])
        lines.append(f"{float(start):.6f}: ({words})")
        if duration is not None:
            lines[-1] += f" [{float(duration):.6f}]"
    return "\n".join(lines) + "\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("domain")
    parser.add_argument("problem")
    parser.add_argument("plan", type=Path)
    parser.add_argument("--seconds", type=float, default=17)
    arguments = parser.parse_args()
    # It declares no support for tasks without a hierarchy, and solves them all the same.
    warnings.simplefilter("ignore")
    # PDDL's functions are real, and Aries has only integers.
    os.environ["ARIES_UP_ASSUME_REALS_ARE_INTS"] = "true"
    try:
        problem = PDDLReader().parse_problem(arguments.domain, arguments.problem)
    except (UPException, SyntaxError, ParseBaseException) as error:
        print(error, file=sys.stderr)
        return UNSUPPORTED
    if not problem.quality_metrics:
        problem.add_quality_metric(MinimizeMakespan())
    engine = AriesOpt()
    engine.skip_checks = True
    result = engine.solve(problem, timeout=arguments.seconds)
    print(result.status.name, *(log.message for log in result.log_messages or ()), file=sys.stderr)
    if result.plan is None:
        ends = {Status.TIMEOUT: OUT_OF_TIME, Status.UNSOLVABLE_INCOMPLETELY: NO_PLAN}
        return ends.get(result.status, UNSUPPORTED)
    arguments.plan.write_text(plan_text(result.plan))
    return PROVEN if result.status == Status.SOLVED_OPTIMALLY else UNPROVEN


if __name__ == "__main__":
    sys.exit(main())
