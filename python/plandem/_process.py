"""The planner's process, and the events that it prints."""

import json
import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable
from pathlib import Path

from ._errors import PlannerError
from ._result import Json

# The planner ends within five seconds of a signal, whatever happens.
PATIENCE = 6


def find_binary() -> str:
    name = "plandem-go.exe" if sys.platform == "win32" else "plandem-go"
    path = Path(os.environ.get("PLANDEM_BINARY") or Path(__file__).parent / "bin" / name)
    if not path.is_file():
        raise PlannerError(
            f"the planner is missing from {path}: install the package with pip, which builds it, "
            "or set PLANDEM_BINARY to the path of a plandem-go"
        )
    return str(path)


class Process:
    """A thread adds to events, and calls wake after each and on_end after the last.

    If this process dies, the planner stops by itself, since nobody reads its output.
    """

    _input = subprocess.DEVNULL

    def __init__(
        self,
        arguments: list[str],
        inherited: tuple[int, ...],
        error_file: Path,
        wake: Callable[[], None],
        on_end: Callable[[], None],
    ) -> None:
        self.events: deque[Json] = deque()
        self.ended = False
        self._error_file = error_file
        binary = find_binary()
        try:
            with error_file.open("wb") as errors:
                self._popen = subprocess.Popen(
                    [binary, *arguments],
                    stdin=self._input,
                    stdout=subprocess.PIPE,
                    stderr=errors,
                    pass_fds=inherited,
                )
        except OSError as error:
            raise PlannerError(f"cannot start the planner: {error}") from error
        self._reader = threading.Thread(target=self._read, args=[wake, on_end], daemon=True)
        self._reader.start()

    @property
    def exit_code(self) -> int:
        return self._popen.returncode

    def errors(self, start: int = 0) -> bytes:
        with self._error_file.open("rb") as errors:
            errors.seek(start)
            return errors.read()

    def stop(self) -> None:
        """Ask for the best plan so far."""
        self._popen.terminate()

    def close(self) -> None:
        self.stop()
        self._reader.join(PATIENCE)
        self._popen.kill()
        self._reader.join()

    def _note(self, event: Json, on_end: Callable[[], None]) -> None:
        self.events.append(event)

    def _read(self, wake: Callable[[], None], on_end: Callable[[], None]) -> None:
        assert self._popen.stdout is not None
        with self._popen.stdout as lines:
            for line in lines:
                try:
                    event = json.loads(line)
                except ValueError:  # cut off by a crash, which the exit code reports
                    continue
                self._note(event, on_end)
                wake()
        self._popen.wait()
        self.ended = True
        on_end()
        wake()
