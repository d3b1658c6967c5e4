"""Puts the commit into a wheel, so that a study that runs from it can say which code that was."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CommitHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = TemporaryDirectory()
        if version == "editable" or not (Path(self.root) / ".git").exists():
            return
        try:
            commit = subprocess.check_output(["git", "-C", self.root, "rev-parse", "HEAD"])
        except (OSError, subprocess.CalledProcessError):
            return
        record = Path(self._scratch.name) / "commit.txt"
        record.write_bytes(commit)
        build_data["force_include"][str(record)] = "precast_cli/commit.txt"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
