"""Carries the estimator protocol between the planner's child and this process."""

import contextlib
import os
import secrets
import socket
import sys
from pathlib import Path
from typing import Protocol

_CHUNK = 1 << 16


class Channel(Protocol):
    arguments: list[str]
    """For _relay.py."""
    inherited: tuple[int, ...]
    """The descriptors that the planner must pass on to it."""
    connected: bool

    def fileno(self) -> int:
        """What to wait for before read. It changes when the relay connects."""

    def read(self) -> bytes | None:
        """Some of the requests, possibly none, or None once they have ended."""

    def write(self, data: bytes) -> None: ...

    def close(self) -> None: ...


def open_channel(folder: Path) -> Channel:
    return PipeChannel() if hasattr(socket, "send_fds") else SocketChannel(folder)


def relay_command(channel: Channel) -> str:
    words = [sys.executable, "-I", "-S", str(Path(__file__).with_name("_relay.py"))]
    # The planner's one form of quoting that means the same on every system.
    quoted = ("'" + word.replace("'", "'\"'\"'") + "'" for word in words + channel.arguments)
    return "exec:" + " ".join(quoted)


class PipeChannel:
    """Takes over the child's own pipes."""

    def __init__(self) -> None:
        self._ours, self._theirs = socket.socketpair()
        self.inherited: tuple[int, ...] = (self._theirs.fileno(),)
        self.arguments = [str(self._theirs.fileno())]
        self.connected = False
        self._pipes: list[int] = []

    def fileno(self) -> int:
        return self._pipes[0] if self.connected else self._ours.fileno()

    def read(self) -> bytes | None:
        if self.connected:
            return os.read(self._pipes[0], _CHUNK) or None
        _, self._pipes, _, _ = socket.recv_fds(self._ours, 1, 2)
        for pipe in self._pipes:
            os.set_inheritable(pipe, False)
            os.set_blocking(pipe, True)
        self.connected = True
        return b""

    def write(self, data: bytes) -> None:
        while data:
            data = data[os.write(self._pipes[1], data) :]

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._ours.shutdown(socket.SHUT_RDWR)  # forked workers may hold copies
        self._ours.close()
        self._theirs.close()
        while self._pipes:
            os.close(self._pipes.pop())


class SocketChannel:
    """For systems that cannot pass pipes. A secret keeps out the machine's other users."""

    def __init__(self, folder: Path) -> None:
        self._socket = socket.create_server(("127.0.0.1", 0))
        self._secret = secrets.token_bytes(16)
        (folder / "secret").write_bytes(self._secret)
        self.arguments = [str(self._socket.getsockname()[1]), str(folder / "secret")]
        self.inherited: tuple[int, ...] = ()
        self.connected = False

    def fileno(self) -> int:
        return self._socket.fileno()

    def read(self) -> bytes | None:
        if self.connected:
            return self._socket.recv(_CHUNK) or None
        caller, _ = self._socket.accept()
        caller.settimeout(5)
        with contextlib.suppress(OSError):
            self.connected = secrets.compare_digest(caller.recv(len(self._secret)), self._secret)
        if self.connected:
            caller.settimeout(None)
            caller.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._socket, caller = caller, self._socket
        caller.close()
        return b""

    def write(self, data: bytes) -> None:
        self._socket.sendall(data)

    def close(self) -> None:
        self._socket.close()
