"""What a study records of the machine and the software."""

import platform
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from precast_cli.version import __version__


@cache
def cpu_model() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return " ".join(line.partition(":")[2].split())
    mac_model = _output("sysctl", "-n", "machdep.cpu.brand_string") if platform.system() == "Darwin" else None
    return mac_model or platform.processor() or platform.machine()


def versions() -> dict[str, str]:
    found = {"precast": __version__, "python": platform.python_version()}
    for name in ("numba", "llvmlite", "numpy", "pandas", "scipy", "ortools", "distributed"):
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


def commit() -> str | None:
    """The commit of precast's own checkout, if it runs from one."""
    root = Path(__file__).parents[2]
    return _output("git", "-C", str(root), "rev-parse", "HEAD") if (root / ".git").exists() else None


def _output(*command: str) -> str | None:
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=10, check=True).stdout.strip()
    except (OSError, subprocess.SubprocessError):
        return None
