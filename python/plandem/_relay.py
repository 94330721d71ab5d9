"""The child that the planner starts as its estimator. It connects that to the user's process.

It runs as a script, without the package, and takes the arguments that _channel.py writes.
"""

import sys


def hand_over(descriptor: int) -> None:
    """Send the pipes themselves, so that no message passes through here."""
    import _socket  # socket itself would double the time that this script takes

    pipes = b"".join(pipe.to_bytes(4, sys.byteorder) for pipe in (0, 1))
    parent = _socket.socket(fileno=descriptor)
    parent.sendmsg([b"."], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, pipes)])
    parent.recv(1)


def copy(port: int, secret_file: str) -> None:
    import os
    import socket
    import threading

    parent = socket.create_connection(("127.0.0.1", port))
    parent.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    with open(secret_file, "rb") as secret:
        parent.sendall(secret.read())

    def copy_replies() -> None:
        while data := parent.recv(1 << 16):
            sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()
        os._exit(0)

    threading.Thread(target=copy_replies, daemon=True).start()
    while data := os.read(0, 1 << 16):
        parent.sendall(data)
    os._exit(0)


if __name__ == "__main__":
    if len(sys.argv) == 2:
        hand_over(int(sys.argv[1]))
    else:
        copy(int(sys.argv[1]), sys.argv[2])
