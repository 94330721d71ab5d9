import re
import subprocess
import sys

import pytest
from conftest import ROOT


@pytest.mark.parametrize("flags", [["--precompute"], []], ids=["precomputed", "estimated"])
def test_the_robots_share_the_work(tmp_path, flags):
    command = [sys.executable, ROOT / "examples" / "robots" / "plan.py", *flags]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    makespan, paths = re.search(
        r"makespan (\S+) s \(proven best\), with (\d+) of", printed
    ).groups()
    assert abs(float(makespan) - 208) < 0.01
    assert int(paths) == 28 if flags else int(paths) < 28 / 2
    assert "(move robot1" in printed and "(move robot2" in printed
    assert 'id="schedule"' in (tmp_path / "robots.html").read_text()
