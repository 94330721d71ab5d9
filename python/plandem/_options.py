"""Keyword arguments and inputs, as the command's arguments."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Literal, TypedDict

from ._errors import UsageError
from ._numpy import plain
from ._result import Result, Step

File = str | os.PathLike[str]
Plan = File | Sequence[str | Step] | Result
Time = float | str | timedelta


class SearchOptions(TypedDict, total=False):
    """The flags of docs/command.md that mean the same for a task and for a graph."""

    alg: str | None
    minimize: Literal["lower", "upper"] | None
    within: float | None
    anytime: bool
    first_plan: bool
    epsilon: float | None
    iters: int | None
    iter_ratio: float | None
    l_est: float | None
    l_prune: float | None
    max_calls: int | Sequence[int | None] | str | None
    max_spend: float | None
    price: float | Sequence[float] | str | None
    latency: Time | Sequence[Time] | None
    attempts: int | None
    on_conflict: Literal["fail", "trust-later"] | None
    seed: int | None
    first_factor: int | None
    scope: Literal["edge", "action"] | None
    table_cost: str | None
    table_for: str | None
    table_ways: Literal["one", "both"] | None
    table_zero: Literal["cost", "no-route"] | None
    table_unit: Literal["seconds", "minutes", "hours"] | None
    table_sheet: str | None
    estimator_concurrency: int | None
    estimator_timeout: Time | None
    estimator_rate: float | None
    estimator_batch: int | None
    estimator_restarts: int | None
    cache: File | None
    cache_ttl: Time | None
    threads: int | None
    time_limit: Time | None
    memory_limit: int | str | None
    plan_file: File | None
    verbose: bool


class Options(SearchOptions, total=False):
    """The flags of docs/command.md. None leaves one out."""

    heuristic: str | None
    start_plan: Plan | None
    report: File | None
    ground_only: bool
    questions: int | None


_FLAG = re.compile(r"(?<![\w-])--([a-z]+(?:-[a-z]+)*)(?: (upper|trust-later|auto)\b)?")
_SECONDS = {"ns": 1e-9, "us": 1e-6, "µs": 1e-6, "ms": 1e-3, "s": 1, "m": 60, "h": 3600, "d": 86400}
_TIME_PART = re.compile(r"([\d.]+(?:e[-+]?\d+)?)(ns|us|µs|ms|s|m|h|d)")


def flags(options: Mapping[str, object]) -> list[str]:
    written = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if name in ("json", "json_lines", "format", "help", "version"):
            raise UsageError(f"{name} is a flag of the command only")
        if value is True:
            written.append(flag)
        elif value is not None and value is not False:
            written.append(f"{flag}={_text(value)}")
    return written


def in_seconds(time: Time) -> float:
    """A time that the command has accepted, such as 90, "1.5d" or "1m30s"."""
    text = _text(time).lower().replace(" ", "")
    try:
        return float(text)
    except ValueError:
        return sum(float(number) * _SECONDS[unit] for number, unit in _TIME_PART.findall(text))


def _text(value: object) -> str:
    value = plain(value)
    if isinstance(value, timedelta):
        return str(value.total_seconds())
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Iterable) and not isinstance(value, str):
        entries = ["" if entry is None else _text(entry) for entry in value]
        return ",".join(entries)
    return str(value)


def in_keywords(message: str) -> str:
    """The command's message, with keyword arguments in place of its flags."""

    def keyword(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_")
        if name not in Options.__annotations__ and name != "estimator":
            return flag[0]
        return f'{name}="{flag[2]}"' if flag[2] else name

    return _FLAG.sub(keyword, message)


def pddl_file(source: File, spare: Path) -> str:
    """The path of a file, which is spare if the source is the PDDL itself."""
    if isinstance(source, str) and re.search(r"\n|\(\s*define\b", source, re.IGNORECASE):
        if not os.path.exists(source):
            return _save(source, spare)
    return _path(source)


def plan_file(plan: Plan, spare: Path) -> str:
    if isinstance(plan, Result):
        if plan.plan is None:
            raise UsageError(f"a result with the status {plan.status} and no plan is no plan")
        is_timed = any(step.start is not None for step in plan.steps)
        plan = plan.steps if is_timed else plan.plan
    if (
        isinstance(plan, str)
        and re.search(r"\n|^\s*([\d.]+\s*:\s*)?\(", plan)
        and not os.path.exists(plan)
    ):
        return _save(plan, spare)
    if isinstance(plan, str | os.PathLike):
        return _path(plan)
    return _save("".join(f"{_line(step)}\n" for step in plan), spare)


def _line(step: str | Step) -> str:
    if not isinstance(step, Step):
        return step
    return step.action if step.start is None else timed_step(step.action, step.start, step.duration)


def timed_step(action: str, start: float, duration: float | None) -> str:
    return f"{start}: {action}" + ("" if duration is None else f" [{duration}]")


def _path(file: File) -> str:
    path = os.path.expanduser(file)
    return os.path.join(".", path) if path.startswith("-") else path


def _save(text: str, path: Path) -> str:
    path.write_text(text, encoding="utf-8")
    return str(path)
