"""Compiles the planner into the wheel. GOFLAGS, GOOS and GOARCH apply."""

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
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


class GoBuild(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        system, machine = self._go("env", "GOOS", "GOARCH").split()
        name = "plandem-go.exe" if system == "windows" else "plandem-go"
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            binary = Path(self.root, "python", "plandem", "bin", name)
        else:
            binary = Path(self._scratch.name, name)
            build_data["force_include"][str(binary)] = f"plandem/bin/{name}"
        package = self._go("list", "-m").strip() + "/cmd/plandem-go"
        stamp = f"-X {package}/internal/version.release={self.metadata.version}"
        flags = ["-trimpath", "-buildvcs=false", "-tags", "urfave_cli_no_docs"]
        self._go("build", *flags, "-ldflags", f"-s -w {stamp}", "-o", str(binary), package)
        here = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["tag"] = "py3-none-" + PLATFORMS.get(f"{system}/{machine}", here)
        build_data["pure_python"] = False

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()

    def _go(self, *arguments: str) -> str:
        go = shutil.which("go")
        if go is None:
            raise SystemExit(NO_GO)
        environment = {**os.environ, "CGO_ENABLED": "0", "GOWORK": "off"}
        done = subprocess.run(
            [go, *arguments], cwd=self.root, env=environment, stdout=subprocess.PIPE, text=True
        )
        if done.returncode != 0:
            raise SystemExit(f"`go {arguments[0]}` failed on plandem's planner, as it says above.")
        return done.stdout
