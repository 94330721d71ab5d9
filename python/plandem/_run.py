"""One run: serves the planner's questions in the caller's thread, and hands out its events."""

import contextlib
import dataclasses
import logging
import os
import re
import selectors
import socket
import sys
import tempfile
import time
from collections.abc import Generator
from pathlib import Path

from ._channel import Channel, open_channel, relay_command
from ._errors import PlannerError, UsageError, error_for
from ._estimator import Estimator
from ._interrupts import Interrupts
from ._options import in_keywords, in_seconds
from ._process import Process
from ._request import Request
from ._result import Json, Progress, Result, read_progress, read_result
from ._server import Server
from ._workers import Workers

# How long a failure waits for the answers before it to reach the planner and its cache.
_SETTLING = 0.05
# The command's advice on a time-out, which is for those who speak the protocol themselves.
_FLUSH_HINT = re.compile(r": does it end each line .*? If it is just slow, ")
# A time limit of 0 would be none.
_LEAST_TIME = 0.001
_LOG = logging.getLogger("plandem")


class Run:
    _process_type = Process

    def __init__(self, request: Request) -> None:
        self._request = request
        self.interrupts = Interrupts(self.stop)
        self.reports_plans = True
        """Whether events has the plans before the result, which take time to read."""
        self._process: Process | None = None
        self._server: Server | None = None
        self._channel: Channel | None = None
        self._unread = bytearray()
        self._stopped = False
        self._failure: BaseException | None = None
        self._logged = 0
        self._warnings: list[str] = []

    def stop(self) -> None:
        """From any thread: end the run with its best plan."""
        self._stopped = True
        if self._process is not None:
            self._process.stop()

    def events(self) -> Generator[Progress | Result, None, None]:
        """Progress, each better plan, and last the result. Closing it ends the planner."""
        limit, began = self._request.options.get("time_limit"), time.monotonic()
        with contextlib.ExitStack() as resources:
            server = self._open_server(resources)
            while (result := (yield from self._attempt(server))) is None:
                if seconds := in_seconds(limit or 0):
                    left = max(seconds - (time.monotonic() - began), _LEAST_TIME)
                    self._request = self._request.with_options(time_limit=left)
        yield result

    def _open_server(self, resources: contextlib.ExitStack) -> Server | None:
        request = self._request
        if not isinstance(request.estimator, Estimator):
            return None
        width, cache = map(request.options.get, ("estimator_concurrency", "cache"))
        workers = Workers(request.executor, request.loop, width)
        cached = cache is not None or request.subcommand == "session"
        on_trial = request.subcommand == "check"
        server = Server(request.estimator, workers, request.spelling, cached, on_trial, self._wake)
        resources.callback(server.close)
        return server

    def _attempt(self, server: Server | None) -> Generator[Progress | Result, None, Result | None]:
        """One process of the planner. Returns None if it must start again, sharing less."""
        with contextlib.ExitStack() as resources:
            with self.interrupts.caught():
                process = self._start(resources, server)
            best: Json = {}
            last = None
            while (event := self._next(process)) is not None:
                if event["event"] == "progress":
                    yield read_progress(event)
                elif event["event"] in ("plan", "retract"):
                    best = {"status": "running", **event}
                    if self.reports_plans:
                        yield self._read_result(best)
                elif event["event"] == "warning":
                    if text := self._reword(event["text"]):
                        _LOG.warning("%s", text)
                elif event["event"] == "result":
                    last = event
            if server and server.sharing.restart and not self._stopped:
                if best.get("plan") and self._request.options.get("alg") in (None, "auto"):
                    self._request = self._request.with_options(start_plan=read_result(best))
                return None
            return self._conclude(process, last, best)

    def _start(self, resources: contextlib.ExitStack, server: Server | None) -> Process:
        request = self._request
        folder = self._folder = Path(
            resources.enter_context(tempfile.TemporaryDirectory(prefix="plandem-"))
        )
        self._bell, self._button = map(resources.enter_context, socket.socketpair())
        self._button.setblocking(False)
        self._selector = resources.enter_context(selectors.DefaultSelector())
        self._selector.register(self._bell, selectors.EVENT_READ)
        relay, inherited = None, tuple[int, ...]()
        self._server, self._unread, self._logged = server, bytearray(), 0
        if server is not None:
            server.begin()
            channel = self._channel = open_channel(folder)
            resources.callback(channel.close)
            self._selector.register(channel.fileno(), selectors.EVENT_READ, channel)
            relay, inherited = relay_command(channel), channel.inherited
        arguments = request.arguments(folder, relay)
        process = self._process_type(
            arguments, inherited, folder / "log", self._wake, self.interrupts.abandon
        )
        resources.callback(process.close)
        self._process = process
        if self._stopped:
            process.stop()
        return process

    def _wake(self) -> None:
        with contextlib.suppress(OSError):  # full, and so ringing already, or closed
            self._button.send(b".")

    def _next(self, process: Process) -> Json | None:
        with self.interrupts.caught():
            # A turn comes first, so that a slow consumer of events cannot starve the planner.
            self._turn(process, wait=False)
            while not (process.ended or process.events):
                self._turn(process, wait=True)
            if self._request.options.get("verbose"):
                text = process.errors(self._logged)
                self._logged += len(text)
                sys.stderr.write(text.decode(errors="replace"))
        return process.events.popleft() if process.events else None

    def _turn(self, process: Process, wait: bool) -> None:
        server = None if self._stopped else self._server
        timeout = None if wait and not (server and server.is_busy()) else 0
        for key, _ in self._selector.select(timeout):
            if key.data is None:
                self._bell.recv(4096)
            else:
                self._read(key.data)
        if server is None or self._channel is None or not self._channel.connected:
            return
        try:
            self._work(server, process)
        except KeyboardInterrupt:
            self._flush(server, self._channel)
            if not process.ended:  # or else its end, perhaps a crash, is what broke in
                self.stop()
        except BaseException as failure:
            if not self._stopped:  # Ctrl-C also reaches an executor's processes
                self._failure = failure
            self._flush(server, self._channel)
            time.sleep(_SETTLING)
            self.stop()
        else:
            self._flush(server, self._channel)
            if server.sharing.restart:
                self._server = None
                time.sleep(_SETTLING)
                process.stop()

    def _work(self, server: Server, process: Process) -> None:
        self.interrupts.breakable = True
        try:
            if process.ended or self._stopped:
                return
            if b"\n" in self._unread:
                *lines, self._unread = self._unread.split(b"\n")
                for line in lines:
                    server.receive(line)
            server.work()
        finally:
            self.interrupts.breakable = False
        self._heed(server)

    def _heed(self, server: Server) -> None:
        sharing, options = server.sharing, self._request.options
        if sharing.restart and server.has_paid:
            for budget in "max_calls", "max_spend":
                if options.get(budget) is not None:
                    raise UsageError(
                        f"{sharing.restart}. The search would have to start again, and might "
                        f"then exceed {budget}: change ignores or the function"
                    )
        while sharing.warnings:
            self._warnings.append(sharing.warnings.pop(0))
            _LOG.warning("%s", self._warnings[-1])

    def _read(self, channel: Channel) -> None:
        before = channel.fileno()
        try:
            data = channel.read()
        except ConnectionError:
            data = None
        if data is None:
            self._selector.unregister(before)
            self._server = self._channel = None
            channel.close()
            return
        self._unread += data
        if channel.fileno() != before:
            self._selector.unregister(before)
            self._selector.register(channel.fileno(), selectors.EVENT_READ, channel)

    def _flush(self, server: Server, channel: Channel) -> None:
        if output := server.take_output():
            try:
                channel.write(output)
            except ConnectionError:  # the planner has ended, and will say why
                pass

    def _conclude(self, process: Process, last: Json | None, best: Json) -> Result:
        code = process.exit_code
        if last is None and self._stopped:  # too early for it to answer, or on Windows
            last = {**best, "status": "interrupted", "reason": "interrupted"}
        elif last is None:
            said = process.errors().decode(errors="replace")[-4000:]
            message = f"the planner ended with code {code} and no result\n{said}".strip()
            last, code = {**best, "status": "error", "error": message}, PlannerError.exit_code
        result = self._read_result(last)
        if isinstance(self._request.estimator, Estimator):
            result = dataclasses.replace(result, estimator=self._request.estimator.name)
        if self._failure is not None:
            with contextlib.suppress(AttributeError):
                self._failure.plandem_result = result  # type: ignore[attr-defined]
            raise self._failure
        if result.status == "error":
            raise error_for(code)(result.error or "", result)
        return result

    def _read_result(self, printed: Json) -> Result:
        result = self._request.adapt(read_result(printed))
        return dataclasses.replace(
            result,
            reason=result.reason and self._reword(result.reason),
            error=result.error and self._reword(result.error),
            caveat=result.caveat and self._reword(result.caveat),
            warnings=[*filter(None, map(self._reword, result.warnings)), *self._warnings],
        )

    def _reword(self, message: str) -> str:
        if isinstance(self._request.estimator, Estimator):
            message = _FLUSH_HINT.sub(": ", message)
        return self._request.reword(in_keywords(message.replace(f"{self._folder}{os.sep}", "")))
