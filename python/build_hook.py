"""Compiles the planner into the wheel. GOFLAGS, GOOS, GOARCH and GOARM apply."""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

NO_GO = """
plandem needs Go to build its planner, and there is no `go` on PATH.
Install Go from https://go.dev/dl/ and try again, or install a wheel that was built
on a machine with Go (`pip wheel .`).
"""

# The binary is static, so it suits any C library.
PLATFORMS = {
    "linux/amd64": "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "linux/386": "manylinux_2_17_i686.musllinux_1_1_i686",
    "linux/arm/6": "linux_armv6l",
    "linux/arm/7": "manylinux_2_17_armv7l.musllinux_1_1_armv7l",
    "linux/ppc64le": "manylinux_2_17_ppc64le.musllinux_1_1_ppc64le",
    "linux/riscv64": "manylinux_2_17_riscv64.musllinux_1_1_riscv64",
    "linux/s390x": "manylinux_2_17_s390x.musllinux_1_1_s390x",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/386": "win32",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}

# The tag leaves out a Markdown renderer that would slow every start.
TAGS = ("-tags", "urfave_cli_no_docs")
NOTICES = "THIRD-PARTY-NOTICES.txt"


def platform_tag(target: str, host: str, arm_version: str) -> str:
    """The wheel's tag for a GOOS/GOARCH. Python knows only that of the host."""
    known = f"{target}/{arm_version.partition(',')[0]}" if target.endswith("/arm") else target
    if known in PLATFORMS:
        return PLATFORMS[known]
    if target == host:
        return sysconfig.get_platform().replace("-", "_").replace(".", "_")
    raise SystemExit(
        f"plandem knows no wheel tag for {known}. Build the wheel on that platform, "
        f"or set GOOS and GOARCH to one of {', '.join(PLATFORMS)} (the last digit is GOARM)."
    )


class GoBuild(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        settings = self._go("env", "GOOS", "GOARCH", "GOARM", "GOHOSTOS", "GOHOSTARCH")
        system, machine, arm_version, host_system, host_machine = settings.splitlines()
        target = f"{system}/{machine}"
        tag = platform_tag(target, f"{host_system}/{host_machine}", arm_version)
        build_data["tag"] = f"py3-none-{tag}"
        build_data["pure_python"] = False

        package = self._go("list", "-m").strip() + "/cmd/plandem-go"
        name = "plandem-go.exe" if system == "windows" else "plandem-go"
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            self._compile(package, Path(self.root, "python", "plandem", "bin", name))
            return
        binary = Path(self._scratch.name, name)
        self._compile(package, binary)
        build_data["force_include"][str(binary)] = f"plandem/bin/{name}"

        notices = Path(self._scratch.name, NOTICES)
        lister = "run", "-trimpath", "./scripts/internal/notices", target, *TAGS, package
        notices.write_text(self._go(*lister, GOOS=host_system, GOARCH=host_machine), "utf-8")
        licenses = f"{self.metadata.name}-{self.metadata.version}.dist-info/licenses"
        build_data["force_include"][str(notices)] = f"{licenses}/{NOTICES}"

    def _compile(self, package: str, binary: Path) -> None:
        stamp = f"-X {package}/internal/version.release={self.metadata.version}"
        flags = "-trimpath", "-buildvcs=false", *TAGS, "-ldflags", f"-s -w {stamp}"
        self._go("build", *flags, "-o", str(binary), package)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()

    def _go(self, *arguments: str, **settings: str) -> str:
        go = shutil.which("go")
        if go is None:
            raise SystemExit(NO_GO)
        environment = {**os.environ, "CGO_ENABLED": "0", "GOWORK": "off", **settings}
        done = subprocess.run(
            [go, *arguments],
            cwd=self.root,
            env=environment,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )
        if done.returncode != 0:
            raise SystemExit(f"`go {arguments[0]}` failed on plandem's planner, as it says above.")
        return done.stdout
