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


def test_the_readmes_opening_example_runs_as_it_stands():
    code = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.S).group(1)
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    calls = re.fullmatch(r"\['\(drive .*\] True \[(\d+), (\d+)\]\n", printed).groups()
    assert 0 < int(calls[1]) < int(calls[0])
