import os
import signal
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session", autouse=True)
def planner(tmp_path_factory):
    """Builds the planner once, unless PLANDEM_BINARY names one. Child processes see both."""
    if not os.environ.get("PLANDEM_BINARY"):
        binary = tmp_path_factory.mktemp("bin") / "plandem-go"
        command = ["go", "build", "-pgo=off", "-o", binary, "./cmd/plandem-go"]
        subprocess.run(command, cwd=ROOT, check=True)
        os.environ["PLANDEM_BINARY"] = str(binary)
    folders = "python", "python/tests", "benchmarks/jobs"
    os.environ["PYTHONPATH"] = os.pathsep.join(str(ROOT / folder) for folder in folders)
    return os.environ["PLANDEM_BINARY"]


@pytest.fixture(scope="session", autouse=True)
def hears_ctrl_c():
    """A shell starts its background jobs with the signal ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def leaves_no_process():
    yield
    from tasks import planner_processes

    assert not planner_processes()
