"""The plandem-go command, as the package installs it."""

import os
import signal
import subprocess
import sys

from ._errors import PlannerError
from ._process import find_binary


def main() -> None:
    try:
        command = [find_binary(), *sys.argv[1:]]
    except PlannerError as error:
        print(error, file=sys.stderr)
        sys.exit(error.exit_code)
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, lambda *_: None)  # the planner gets Ctrl-C too, and reports
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
