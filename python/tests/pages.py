"""Follows a page of the manual as a reader does: saves its files and runs its commands."""

import re
import subprocess

from conftest import ROOT

FILE_NAME = re.compile(r"`([\w-]+\.\w+)`:$")
CALLS = re.compile(r"(?<=calls by level: )\[[\d, ]*\]")


def blocks(page):
    """Each block's language and text, and the file that the line before it names."""
    text = (ROOT / "docs" / page).read_text()
    found = []
    for block in re.finditer(r"^```(\w+)\n(.*?)^```$", text, re.S | re.M):
        name = FILE_NAME.search(text[: block.start()].rstrip())
        found.append((block[1], block[2], name and name[1]))
    return found


def save_files(page, folder):
    for language, text, name in blocks(page):
        assert name or language in ("console", "sh"), f"no test would run this:\n{text}"
        if name:
            (folder / name).write_text(text)


def run_commands(page, folder, environment, prelude=""):
    sessions = [text for language, text, _ in blocks(page) if language == "console"]
    assert sessions
    for session in sessions:
        command, _, shown = session.removeprefix("$ ").partition("\n")
        done = subprocess.run(
            prelude + command,
            shell=True,
            cwd=folder,
            env=environment,
            capture_output=True,
            text=True,
        )
        assert (done.returncode, done.stderr) == (0, ""), command
        assert is_as_shown(done.stdout, shown), f"{command} printed:\n{done.stdout}"


def is_as_shown(printed, shown):
    """A line of ... stands for any lines. Calls depend on timing, so they need only be near."""
    parts = re.split(r"^\.\.\.\n", CALLS.sub("[]", shown), flags=re.M)
    if not re.fullmatch(r"(?:.*\n)+".join(map(re.escape, parts)), CALLS.sub("[]", printed)):
        return False
    real, told = (re.findall(r"\d+", "".join(CALLS.findall(text))) for text in (printed, shown))
    return len(real) == len(told) and all(map(is_near, map(int, real), map(int, told)))


def is_near(real, told):
    return real == 0 if told == 0 else abs(real - told) <= max(told / 3, 2)
