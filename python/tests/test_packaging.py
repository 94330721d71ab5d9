"""Builds a wheel from the source archive, as pip does from a clone, and uses it without Go."""

import os
import shlex
import shutil
import subprocess
import sys
import tarfile
import venv
import zipfile

import pytest
from conftest import ROOT
from tasks import ROADS, TRIP


def build(source, target, folder, **environment):
    command = [sys.executable, "-m", "hatchling", "build", "-t", target, "-d", folder]
    return subprocess.run(
        command, cwd=source, env=os.environ | environment, capture_output=True, text=True
    )


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    assert build(ROOT, "sdist", folder).returncode == 0
    [archive] = folder.iterdir()
    with tarfile.open(archive) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)
    return folder / archive.name.removesuffix(".tar.gz")


def test_a_build_without_go_says_so(source, tmp_path):
    failed = build(source, "wheel", tmp_path, PATH=str(tmp_path))
    assert failed.returncode != 0 and "needs Go" in failed.stderr


@pytest.fixture
def path_without_compiling(tmp_path):
    """Has a `go` whose build writes an empty program."""
    stand_in = tmp_path / "go"
    stand_in.write_text(f"""#!/bin/sh -e
[ "$1" = build ] || exec {shlex.quote(shutil.which("go"))} "$@"
while [ "$1" != -o ]; do shift; done
case "$2" in */) mkdir -p "$2"; : >"$2/plandem-go" ;; *) : >"$2" ;; esac
""")
    stand_in.chmod(0o755)
    return f"{tmp_path}{os.pathsep}{os.environ['PATH']}"


def assert_notices(text):
    assert "modernc.org/sqlite" in text and "Redistributions in binary form" in text


@pytest.mark.parametrize(
    "target, tag",
    [
        ({"GOOS": "linux", "GOARCH": "arm", "GOARM": "7"}, "manylinux_2_17_armv7l"),
        ({"GOOS": "linux", "GOARCH": "arm", "GOARM": "6,softfloat"}, "linux_armv6l"),
        ({"GOOS": "linux", "GOARCH": "ppc64le"}, "manylinux_2_17_ppc64le"),
        ({"GOOS": "windows", "GOARCH": "386"}, "win32"),
    ],
)
def test_a_wheel_has_the_tag_and_the_notices_of_its_target(
    source, path_without_compiling, tmp_path, target, tag
):
    built = build(source, "wheel", tmp_path, PATH=path_without_compiling, **target)
    assert built.returncode == 0, built.stderr
    [wheel] = tmp_path.glob(f"*-py3-none-{tag}.*")
    with zipfile.ZipFile(wheel) as files:
        [record] = (name for name in files.namelist() if name.endswith(".dist-info/RECORD"))
        notices = record.replace("RECORD", "licenses/THIRD-PARTY-NOTICES.txt")
        assert notices in files.read(record).decode()
        assert_notices(files.read(notices).decode())


def test_a_target_without_a_known_tag_is_refused(source, tmp_path):
    failed = build(source, "wheel", tmp_path, GOOS="plan9", GOARCH="amd64")
    assert failed.returncode != 0 and "no wheel tag for plan9/amd64" in failed.stderr


def test_an_archive_has_the_notices(source, path_without_compiling, tmp_path):
    command = "make", "dist", "PLATFORMS=darwin/arm64", "VERSION=test", f"DIST={tmp_path}"
    environment = os.environ | {"PATH": path_without_compiling}
    subprocess.run(command, cwd=source, env=environment, check=True, capture_output=True)
    name = "plandem-go_test_darwin_arm64"
    with tarfile.open(tmp_path / f"{name}.tar.gz") as files:
        assert_notices(files.extractfile(f"{name}/THIRD-PARTY-NOTICES.txt").read().decode())


@pytest.fixture
def path_with_go(planner, tmp_path):
    """Compiling everything again takes minutes, so only make test-release does.

    Otherwise Go checks the build without running it, and the tests' planner is its output.
    """
    if os.environ.get("PLANDEM_COMPILE_WHEEL"):
        return os.environ["PATH"]
    go = shlex.quote(shutil.which("go"))
    stand_in = tmp_path / "go"
    stand_in.write_text(f"""#!/bin/sh -e
[ "$1" = build ] || exec {go} "$@"
shift
{go} build -n -pgo=off "$@" 2>/dev/null
while [ "$1" != -o ]; do shift; done
cp {shlex.quote(planner)} "$2"
""")
    stand_in.chmod(0o755)
    return f"{tmp_path}{os.pathsep}{os.environ['PATH']}"


def test_a_wheel_plans_and_installs_the_command(source, path_with_go, tmp_path):
    built = build(source, "wheel", tmp_path, PATH=path_with_go)
    assert built.returncode == 0, built.stderr
    [wheel] = tmp_path.glob("*.whl")
    assert "-any" not in wheel.name
    venv.create(tmp_path / "new", symlinks=True)
    programs = tmp_path / "new" / "bin"
    pip = [sys.executable, "-m", "pip", "--python", programs / "python"]
    subprocess.run([*pip, "install", "-q", "--no-index", wheel], env={}, check=True)

    def run(*command):
        return subprocess.check_output(
            command, cwd=tmp_path, env={"PATH": str(programs)}, text=True
        )

    (tmp_path / "domain.pddl").write_text(ROADS)
    (tmp_path / "problem.pddl").write_text(TRIP)
    assert run("plandem-go", "domain.pddl", "problem.pddl").endswith("; cost = 3 (unit cost)\n")
    script = """import plandem
roads = plandem.Estimator("roads")
roads.level("go")(lambda a, b: 7)
print(plandem.solve("domain.pddl", "problem.pddl", estimator=roads).lower_bound)"""
    assert run("python", "-c", script) == "15\n"
