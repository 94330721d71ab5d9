"""Ctrl-C, and the end of a run, while the main thread is in the user's function."""

import _thread
import contextlib
import math
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from types import FrameType

# Wrappers send one signal to the process and one to its group: that is no second Ctrl-C.
_ECHO = 1.0


class Abandoned(KeyboardInterrupt):
    """Raised inside a level's function whose answer is no longer needed."""


class Interrupts:
    """Lets a signal break into the user's code, and never into ours. stop is told of Ctrl-C."""

    def __init__(self, stop: Callable[[], None]) -> None:
        self.breakable = False
        """Set while the user's code may be running."""
        self._stop = stop
        self._catching = False
        self._sent = False
        self._pressed = math.inf
        self._lock = threading.Lock()

    @contextlib.contextmanager
    def caught(self) -> Iterator[None]:
        previous, pid = signal.getsignal(signal.SIGINT), os.getpid()
        is_main = threading.current_thread() is threading.main_thread()
        if self._catching or not is_main or previous is None:
            yield
            return

        def handle(number: int, frame: FrameType | None) -> None:
            if os.getpid() != pid:  # a worker that was forked during the run
                if callable(previous):
                    previous(number, frame)
                return
            if self._sent:
                self._sent = False
            elif previous == signal.SIG_IGN:
                return
            else:
                self._pressed = min(self._pressed, time.monotonic())
                if time.monotonic() > self._pressed + _ECHO:  # perhaps a callback hangs
                    raise KeyboardInterrupt
                self._stop()
            if self.breakable:
                self.breakable = False
                raise Abandoned

        signal.signal(signal.SIGINT, handle)
        self._catching = True
        try:
            yield
        finally:
            with self._lock:
                self._catching = False
            # Setting a handler first runs the old one for a signal that is pending.
            signal.signal(signal.SIGINT, previous)

    def rearm(self) -> None:
        """The next Ctrl-C is a first one again."""
        self._pressed = math.inf

    def abandon(self) -> None:
        """From another thread: break off the function that is running, if one is."""
        with self._lock:
            if not (self._catching and self.breakable):
                return
            self._sent = True
            if hasattr(signal, "pthread_kill"):  # which also ends a blocking call
                signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
            else:
                _thread.interrupt_main()
