"""What a study records of the machine and the software."""

import platform
import subprocess
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from precast_cli.version import __version__


@cache
def cpu_model() -> str:
    with suppress(OSError):
        if model := model_in(Path("/proc/cpuinfo").read_text()):
            return model
    mac_model = _output("sysctl", "-n", "machdep.cpu.brand_string") if platform.system() == "Darwin" else None
    return mac_model or platform.processor() or platform.machine()


def model_in(cpuinfo: str) -> str | None:
    """A virtual machine gives many generations one name, such as "AMD EPYC", so the numbers go with it."""
    pairs = (line.partition(":") for line in cpuinfo.partition("\n\n")[0].splitlines())
    fields = {key.strip(): " ".join(value.split()) for key, _, value in pairs}
    name, family, model = (fields.get(key) for key in ("model name", "cpu family", "model"))
    return f"{name} (family {family}, model {model})" if name and family and model else name


def distinct_models(names: Iterable[str]) -> list[str]:
    """Runs of version 1.0 have the name without its numbers, which is no other processor."""
    found = set(names)
    return sorted(name for name in found if not any(other.startswith(f"{name} (family ") for other in found))


def versions() -> dict[str, str]:
    found = {"precast": __version__, "python": platform.python_version()}
    for name in ("numba", "llvmlite", "numpy", "pandas", "scipy", "ortools", "distributed"):
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


def commit() -> str | None:
    """The commit that precast's wheel was built from, or that of its own checkout."""
    package = Path(__file__).parents[1]
    with suppress(OSError):
        return (package / "commit.txt").read_text().strip()
    root = package.parent
    return _output("git", "-C", str(root), "rev-parse", "HEAD") if (root / ".git").exists() else None


def _output(*command: str) -> str | None:
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=10, check=True).stdout.strip()
    except (OSError, subprocess.SubprocessError):
        return None
