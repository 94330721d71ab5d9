"""Runs the tutorial and the recipes as they are written, and follows the manual's links."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT
from pages import blocks, is_as_shown, run_commands, save_files

CLONE = "git+file:///path/to/plandem-go"


@pytest.mark.parametrize("page", ["tutorial.md", "recipes.md"])
def test_a_page_runs_as_written(page, planner, tmp_path):
    programs = tmp_path / "bin"
    programs.mkdir()
    (programs / "plandem-go").symlink_to(planner)
    path = os.pathsep.join([str(programs), str(Path(sys.executable).parent), os.environ["PATH"]])
    save_files("tutorial.md", tmp_path)
    save_files(page, tmp_path)
    run_commands(page, tmp_path, os.environ | {"PATH": path})


@pytest.mark.skipif(
    not os.environ.get("PLANDEM_COMPILE_WHEEL"), reason="it compiles, so make test-release runs it"
)
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_tutorial_runs_in_a_new_environment(source, tmp_path):
    """From git, it is the last commit that is installed."""
    ours = "PYTHONPATH", "PLANDEM_BINARY"
    environment = {name: value for name, value in os.environ.items() if name not in ours}
    package = "git+" + ROOT.as_uri()
    if source == "wheel":
        build = [sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, ROOT]
        subprocess.run(build, env=environment, check=True)
        [package] = map(str, tmp_path.glob("*.whl"))
    [install] = (text for language, text, _ in blocks("tutorial.md") if language == "sh")
    assert CLONE in install
    script = install.replace(CLONE, shlex.quote(package))
    subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=environment, check=True)
    for page in "tutorial.md", "recipes.md":
        save_files(page, tmp_path)
        run_commands(page, tmp_path, environment, prelude=". venv/bin/activate && ")


def test_only_calls_and_omitted_lines_may_differ_from_a_page():
    shown = "cost 93\n...\ncalls by level: [0, 24]\n"
    assert is_as_shown("cost 93\na\nb\ncalls by level: [0, 27]\n", shown)
    assert not is_as_shown("cost 94\na\ncalls by level: [0, 24]\n", shown)
    assert not is_as_shown("cost 93\na\ncalls by level: [1, 24]\n", shown)
    assert not is_as_shown("cost 93\na\ncalls by level: [0, 42]\n", shown)


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text(), flags=re.S | re.M)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere_and_the_readme_lists_every_page():
    pages = sorted((ROOT / "docs").glob("*.md"))
    broken = []
    for page in ROOT / "README.md", *pages:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert not broken
    readme = prose(ROOT / "README.md")
    assert not [page.name for page in pages if f"(docs/{page.name})" not in readme]
