"""How kernels are compiled and cached."""

import hashlib
import logging
import os
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast
from uuid import uuid4

import numba
from filelock import FileLock
from numba.core import event
from numba.extending import register_jitable
from platformdirs import user_cache_path

from precast_cli.kernels.compiler import CalleeCompiler, EntryCompiler
from precast_cli.kernels.store import CheckedStore

Function = TypeVar("Function", bound=Callable[..., Any])

log = logging.getLogger("precast")

WAIT_SECONDS = 90

# Kernels never allocate, so they can do without reference counts, which cost an atomic operation each.
OPTIONS = {"_nrt": False, "error_model": "numpy"}
CALLEE_OPTIONS = {"pipeline_class": CalleeCompiler, "no_cfunc_wrapper": True, **OPTIONS}

_DEFINES_KERNEL = re.compile(rb"^@(?:jit\.)?(?:entry|inner|inlined)\b", re.M)
_IMPORTS = re.compile(rb"^from precast_cli\.([\w.]+) import", re.M)


def compiled_sources() -> list[Path]:
    """This folder, every file elsewhere that defines a kernel, and the modules that those take constants from."""
    package = Path(__file__).parent.parent
    found = set((package / "kernels").rglob("*.py"))
    for path in package.rglob("*.py"):
        if _DEFINES_KERNEL.search(text := path.read_bytes()):
            imported = (package.joinpath(*name.decode().split(".")) for name in _IMPORTS.findall(text))
            found |= {path, *(module.with_suffix(".py") for module in imported)}
    return sorted(filter(Path.is_file, found))


@cache
def cache_folder() -> Path:
    """A writable folder named after the kernel sources, since Numba misses a change to a callee in another file."""
    sources = b"".join(path.read_bytes() for path in compiled_sources())
    name = hashlib.sha256(sources + f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode()).hexdigest()[:16]
    for root in _cache_roots():
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds code that will be run, so it must not belong to someone else.
            if hasattr(os, "getuid") and root.stat().st_uid not in (os.getuid(), 0):
                continue
            (root / name).mkdir(exist_ok=True)
            # On Windows, `tempfile` would try name after name in a folder that it may not write to.
            (probe := root / name / f"{uuid4().hex[:16]}.tmp").touch()
            probe.unlink()
        except OSError:
            continue
        return root / name
    return Path(tempfile.mkdtemp(prefix="precast-"))


def _cache_roots() -> Iterable[Path]:
    if chosen := os.environ.get("PRECAST_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield user_cache_path("precast", appauthor=False)
    # On Windows, each user has a temporary folder of their own.
    yield Path(tempfile.gettempdir()) / (f"precast-{os.getuid()}" if hasattr(os, "getuid") else "precast")


def entry(function: Function) -> Function:
    """A kernel that Python calls."""
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder())
    try:
        kernel = numba.njit(cache=True, nogil=True, no_cfunc_wrapper=True, pipeline_class=EntryCompiler, **OPTIONS)(
            function
        )
    finally:
        numba.config.CACHE_DIR = users_folder
    kernel._cache._cache_file = CheckedStore(cache_folder(), function)
    return cast(Function, kernel)


def inner(function: Function) -> Function:
    """A kernel that only other kernels call."""
    return cast(Function, register_jitable(**CALLEE_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A small kernel that is merged into its callers."""
    return cast(Function, register_jitable(forceinline=True, **CALLEE_OPTIONS)(function))


class _Announcer(event.Listener):  # type: ignore[misc]
    """Speaks up once, and only if the cache is cold."""

    announced = False

    def on_start(self, _: object) -> None:
        if not self.announced:
            self.announced = True
            log.info("Compiling the search kernels for this processor. This takes under a minute, once.")

    def on_end(self, _: object) -> None:
        pass


_announcer = _Announcer()


def compile_entries(kernels: Iterable[Any], examples: dict[str, object]) -> None:
    """Compile or load kernels now, so that no clock runs meanwhile.

    `examples` has a value for each annotation that the kernels' arguments use.
    """
    types = {annotation: numba.typeof(value) for annotation, value in examples.items()}
    signatures = {
        kernel: tuple(types[text] for name, text in kernel.py_func.__annotations__.items() if name != "return")
        for kernel in kernels
    }
    if lacking := [kernel for kernel, signature in signatures.items() if signature not in kernel.overloads]:
        with _turn_to_compile(), event.install_listener("numba:compile", _announcer):
            for kernel in lacking:
                kernel.compile(signatures[kernel])


@contextmanager
def _turn_to_compile() -> Iterator[None]:
    """One process compiles while the others wait for its result, unless it seems to be suspended.

    The lock only saves work, so where the file system has none, each process compiles for itself.
    """
    with ExitStack() as stack:
        with suppress(OSError, NotImplementedError):  # A timeout is an OSError too.
            stack.enter_context(FileLock(cache_folder() / ".lock", timeout=WAIT_SECONDS, fallback_to_soft=False))
        yield
