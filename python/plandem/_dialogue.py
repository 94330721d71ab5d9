"""One planner process that takes request after request, as docs/sessions.md describes."""

import contextlib
import dataclasses
import json
import os
import subprocess
import threading
import time
from collections.abc import Callable, Generator, Mapping
from pathlib import Path

from ._api import _finish
from ._errors import PlannerError, UsageError
from ._options import flags, plan_file
from ._process import PATIENCE, Process
from ._request import Request
from ._result import Json, Progress, Result
from ._run import Run
from ._server import Server

_PROTOCOL = 1
# The options about the estimator start with these, and are set once.
_FIXED = ("estimator", "table_", "cache", "seed", "first_factor", "scope")
# These requests call the estimator, and so may take long.
_STOPPABLE = ("solve", "advance")
_POLL = 0.005


class _Listener(Process):
    """A process whose ended and exit_code are about its latest request, while it lives."""

    _input = subprocess.PIPE

    def __init__(
        self,
        arguments: list[str],
        inherited: tuple[int, ...],
        error_file: Path,
        wake: Callable[[], None],
        on_end: Callable[[], None],
    ) -> None:
        self._ending = threading.Lock()
        self._code: int | None = None
        self._is_open = self._is_sending = self._must_stop = False
        super().__init__(arguments, inherited, error_file, wake, on_end)

    @property
    def exit_code(self) -> int:
        return super().exit_code if self._code is None else self._code

    @property
    def is_alive(self) -> bool:
        return self._popen.poll() is None

    def begin(self, message: Json) -> None:
        with self._ending:
            self.events.clear()
            self._code = None
            self.ended = False
            if self._popen.returncode is not None:  # and so the reader will not say it again
                self.ended = True
        self._is_sending = True
        self._send({"protocol": _PROTOCOL, **message})
        self._is_sending = False
        if self._must_stop:
            self.stop()

    def stop(self) -> None:
        """A signal's handler may call this while begin is writing."""
        self._must_stop = self._is_sending
        if not self._is_open:
            self.terminate()
        elif not self._is_sending:
            self._send({"do": "stop"})

    def terminate(self) -> None:
        super().stop()

    def close(self) -> None:
        assert self._popen.stdin is not None
        self.stop()
        self._popen.stdin.close()
        if os.name == "posix":  # forked workers may hold the input open
            self.terminate()
        self._reader.join(PATIENCE)
        self._popen.kill()
        self._reader.join()

    def _send(self, message: Json) -> None:
        assert self._popen.stdin is not None
        data = memoryview(json.dumps(message).encode() + b"\n")
        with contextlib.suppress(OSError, ValueError):  # it has ended, and its exit code says so
            while data:
                data = data[os.write(self._popen.stdin.fileno(), data) :]

    def _note(self, event: Json, on_end: Callable[[], None]) -> None:
        with self._ending:  # so that on_end breaks into no call of the next request
            self.events.append(event)
            if event["event"] == "result":
                self._code = event.get("code")
                self._is_open = self._is_open or self._code == 0
                self.ended = self._is_open
                if self.ended:
                    on_end()


class Dialogue(Run):
    """A Run that is used again. Its process and its server last until close."""

    _process_type = _Listener

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self._opening = request
        self._owner = os.getpid()
        self._busy = threading.Lock()
        self._message: Json = {}
        self._was_pressed = False
        self._listener: _Listener | None = None
        self._lasting, self._of_process = contextlib.ExitStack(), contextlib.ExitStack()
        self._lasting.callback(self._of_process.close)
        self._is_closed = False
        try:
            self._own_server = super()._open_server(self._lasting)
            opened = self.ask({"do": "open"})
        except BaseException:
            self.close()
            raise
        self._unreported = opened.warnings

    def close(self) -> None:
        if os.getpid() == self._owner:  # a forked worker must not end its parent's planner
            self._is_closed = True
            self._lasting.close()

    def solve(
        self,
        options: Mapping[str, object],
        on_plan: Callable[[Result], object] | None,
        on_progress: Callable[[Progress], object] | None,
    ) -> Result:
        for name in options:
            if name.startswith(_FIXED) or name == "executor":
                raise UsageError(f"{name} is set when a Session starts, and stays")
        result = self.ask({"do": "solve"}, options, on_plan, on_progress)
        self._opening = self._opening.with_options(start_plan=None)
        earlier, self._unreported = self._unreported, []
        return dataclasses.replace(result, warnings=[*earlier, *result.warnings])

    def ask(
        self,
        message: Json,
        options: Mapping[str, object] | None = None,
        on_plan: Callable[[Result], object] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> Result:
        if self._is_closed:
            raise UsageError("the session is closed")
        if not self._busy.acquire(blocking=False):
            raise UsageError("the session is busy: it takes one call at a time")
        try:
            self._message, self._request = message, self._opening.with_options(**options or {})
            self._stopped = self._was_pressed = False
            self._failure, self._warnings = None, []
            self.interrupts.rearm()
            result = _finish(self, on_plan, on_progress)
        finally:
            self._settle()
            self._busy.release()
        if self._was_pressed and message["do"] != "solve":
            raise KeyboardInterrupt
        return result

    def stop(self) -> None:
        """Other requests are quick and are seen through, unless the estimator has failed in one."""
        is_stuck = self._was_pressed or self._failure is not None
        self._was_pressed = True
        if self._message["do"] in ("open", *_STOPPABLE):
            super().stop()
        elif is_stuck and self._listener is not None:
            self._stopped = True
            self._listener.terminate()

    def _open_server(self, resources: contextlib.ExitStack) -> Server | None:
        return self._own_server

    def _attempt(self, server: Server | None) -> Generator[Progress | Result, None, Result | None]:
        if server is not None and server.sharing.restart:
            yield from self._start_again(server)
        return (yield from super()._attempt(server))

    def _start_again(self, server: Server) -> Generator[Progress | Result, None, None]:
        """A planner that must share less takes over from the present state."""
        message, request = self._message, self._request
        server.sharing.restart = ""
        self._message = {"do": "problem"}
        told = yield from super()._attempt(None)
        assert told is not None
        self._of_process.close()
        self._opening = dataclasses.replace(self._opening, problem=told.json["problem"])
        self._message, self._request = {"do": "open"}, self._opening
        yield from super()._attempt(server)
        self._message, self._request = message, request

    def _start(self, resources: contextlib.ExitStack, server: Server | None) -> Process:
        if self._message["do"] == "open":
            process = super()._start(self._of_process, server)
            assert isinstance(process, _Listener)
            self._listener = process
            return process
        assert self._listener is not None
        if not self._listener.is_alive:
            code = super(_Listener, self._listener).exit_code
            raise PlannerError(f"the session's planner has ended with code {code}")
        self._drop_stale_questions()
        message = self._message
        if message["do"] == "solve":
            message = {**message, "flags": self._flags()}
        self._listener.begin(message)
        if self._stopped:
            self._listener.stop()
        return self._listener

    def _flags(self) -> list[str]:
        given = self._request.options.items()
        options = {name: value for name, value in given if not name.startswith(_FIXED)}
        if options.get("start_plan") is not None:
            options["start_plan"] = plan_file(options["start_plan"], self._folder / "start.plan")
        for name in "start_plan", "plan_file", "report":  # the planner has stayed in its folder
            if isinstance(options.get(name), str | os.PathLike):
                options[name] = os.path.abspath(os.path.expanduser(options[name]))
        return flags(options)

    def _drop_stale_questions(self) -> None:
        """Those of a request that was stopped are no longer awaited."""
        while self._channel is not None and any(key.data for key, _ in self._selector.select(0)):
            self._read(self._channel)
        *lines, rest = self._unread.split(b"\n")
        tasks = [line for line in lines if line.startswith(b"{")]
        self._unread = bytearray(b"\n").join([*tasks, rest])

    def _settle(self) -> None:
        """End a request that an exception has left, as of a callback."""
        listener = self._listener
        if listener is not None and not listener.ended:
            listener.stop()
            deadline = time.monotonic() + PATIENCE
            while not listener.ended and time.monotonic() < deadline:
                time.sleep(_POLL)
            if not listener.ended:
                self.close()
        if self._own_server is not None and not self._is_closed:
            self._own_server.rest()
