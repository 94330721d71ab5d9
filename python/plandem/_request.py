"""What a caller asks of one run."""

import asyncio
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ._errors import UsageError
from ._estimator import Estimator
from ._numpy import plain
from ._options import File, Plan, flags, pddl_file, plan_file
from ._result import Result
from ._task import Spelling

# A function in the user's own process may wait for a debugger, or for a cluster's queue.
_NO_TIMEOUT = "3650d"


@dataclass(frozen=True)
class Request:
    domain: File
    problem: File | None
    estimator: Estimator | str | None
    executor: Executor | None
    options: Mapping[str, Any]
    subcommand: str | None = None
    plan: Plan | None = None
    spelling: Spelling = field(default_factory=Spelling)
    loop: asyncio.AbstractEventLoop | None = None
    reword: Callable[[str], str] = str
    """Fits a message to the caller. A warning that it leaves empty is dropped."""

    def __post_init__(self) -> None:
        options = {name: plain(value) for name, value in self.options.items()}
        object.__setattr__(self, "options", options)
        if isinstance(self.estimator, Estimator):
            if not self.estimator._ladders:
                raise UsageError(f"the estimator {self.estimator.name} has no levels")
            width = self.options.get("estimator_concurrency")
            if width is not None and (not isinstance(width, int) or width < 1):
                raise UsageError(f"estimator_concurrency needs a number from 1 up, not {width!r}")
        elif not isinstance(self.estimator, str | None):
            raise UsageError(
                'estimator needs a plandem.Estimator or a source such as "table:costs.csv", '
                f"not {self.estimator!r}"
            )
        elif self.executor is not None:
            raise UsageError("executor applies only to a plandem.Estimator")

    def with_options(self, **options: object) -> "Request":
        return replace(self, options={**self.options, **options})

    def arguments(self, folder: Path, relay: str | None) -> list[str]:
        """The command line. Texts become files in the folder."""
        options = {**self.options, "estimator": relay or self.estimator}
        if relay:
            options["estimator_concurrency"] = None  # the description has it
            options["estimator_restarts"] = 0
            options["estimator_timeout"] = options.get("estimator_timeout") or _NO_TIMEOUT
        if options.get("start_plan") is not None:
            options["start_plan"] = plan_file(options["start_plan"], folder / "start.plan")
        subcommand = [self.subcommand] if self.subcommand else []
        return [*subcommand, "--json-lines", *flags(options), "--", *self.operands(folder)]

    def operands(self, folder: Path) -> list[str]:
        files = [pddl_file(self.domain, folder / "domain.pddl")]
        if self.problem is not None:
            files.append(pddl_file(self.problem, folder / "problem.pddl"))
        if self.plan is not None:
            files.append(plan_file(self.plan, folder / "given.plan"))
        return files

    def adapt(self, result: Result) -> Result:
        """A result as the caller gets it."""
        return result
