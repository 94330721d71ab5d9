"""Holds the package to its releases. scripts/check-api.sh shows that the records are theirs."""

import subprocess
import sys
from pathlib import Path

import pytest
import surface

RELEASES = [Path(__file__).parent / "testdata" / commit for commit in ("30ad0ec",)]


def breaks(released, now):
    """The facts that were lost, and the arguments that a released function has come to need."""
    subjects = {fact.split()[0] for fact in released}
    lost = {fact for fact in released - now if " needs " not in fact}
    needed = {fact for fact in now - released if " needs " in fact and fact.split()[0] in subjects}
    return lost | needed


@pytest.mark.parametrize("release", RELEASES)
def test_released_names_and_signatures_stay(release):
    released = set((release / "surface.txt").read_text().splitlines())
    assert "solve takes on_plan by name" in released
    assert not breaks(released, surface.facts())


@pytest.mark.parametrize(
    "changed, is_break",
    [
        (lambda a, b=1, *, c=2, added=3: 0, False),
        (lambda a=0, b=1, c=2: 0, False),
        (lambda a, b=1: 0, True),
        (lambda a, renamed=1, *, c=2: 0, True),
        (lambda a, added=0, b=1, *, c=2: 0, True),
        (lambda a, b=1, *, c=2, added: 0, True),
        (lambda a, b=5, *, c=2: 0, True),
    ],
)
def test_a_changed_signature_is_judged(changed, is_break):
    released = set(surface.signature_facts("f", lambda a, b=1, *, c=2: 0))
    assert bool(breaks(released, set(surface.signature_facts("f", changed)))) == is_break


@pytest.mark.parametrize("release", RELEASES)
def test_a_program_written_against_a_release_behaves_as_before(release):
    done = subprocess.run([sys.executable, release / "program.py"], capture_output=True, text=True)
    assert done.stdout == (release / "output.txt").read_text(), done.stderr
