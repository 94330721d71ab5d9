"""Tells when native code has rejected a StandIn, which it does with a TypeError."""

import re
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

# Tracing is slow, so it covers only so many of a level's calls, and so many lines of each.
WATCHED_CALLS = 64
_WATCHED_LINES = 10_000
# Python 3.10's re and getattr do not name the type.
_COMPLAINT = re.compile("StandIn|expected string|must be string")


def may_be_rejection(error: BaseException | None) -> bool:
    """Whether a TypeError is behind an error that a function raised."""
    seen = set()
    while error is not None and id(error) not in seen:
        if isinstance(error, TypeError):
            return True
        seen.add(id(error))
        error = error.__cause__ or error.__context__
    return False


class Watch:
    """Sees a rejection that the function catches itself. It gives way to a debugger."""

    def __init__(self, on_rejection: Callable[[], None]) -> None:
        self._on_rejection, self._lines_left = on_rejection, _WATCHED_LINES
        if sys.gettrace() is None:
            sys.settrace(self)

    def __call__(self, frame: FrameType, event: str, detail: Any) -> "Watch":
        if event == "exception" and detail[0] is TypeError and _COMPLAINT.search(str(detail[1])):
            self._on_rejection()
        self._lines_left -= 1
        if self._lines_left <= 0:
            self.end()
        return self

    def end(self) -> None:
        if sys.gettrace() is self:
            sys.settrace(None)
