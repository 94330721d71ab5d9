import re
import subprocess
import sys

from conftest import ROOT


def test_the_arm_example_plans_and_draws(tmp_path):
    command = [sys.executable, ROOT / "examples" / "arm" / "plan.py", "--quick"]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    simulations, seconds = re.search(
        r"(\d+) simulations .* of (\S+) s \(proven best", printed
    ).groups()
    assert int(simulations) < 1260 / 10
    assert abs(float(seconds) - 14.54) < 0.05
    assert (tmp_path / "arm.png").read_bytes().startswith(b"\x89PNG")
