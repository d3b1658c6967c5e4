"""How kernels are compiled and cached."""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast
from uuid import uuid4

import numba
from numba.core.compiler import Compiler
from numba.extending import register_jitable
from platformdirs import user_cache_path

from precast_cli.engine.compiling.store import CheckedStore

Function = TypeVar("Function", bound=Callable[..., Any])

# Our own compiler leans on Numba's insides, so any other version gets Numba's, which is a few times as slow to compile.
KNOWN_NUMBA = (0, 68)
if numba.version_info[:2] == KNOWN_NUMBA:
    from precast_cli.engine.compiling import compiler

    _ENTRY, _CALLEE, _RARE = compiler.EntryCompiler, compiler.CalleeCompiler, compiler.RareCompiler
else:
    _ENTRY = _CALLEE = _RARE = Compiler

# Kernels never allocate, so they can do without reference counts, which cost an atomic operation each.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
ENTRY_OPTIONS = {"pipeline_class": _ENTRY, "nogil": True, **OPTIONS}
CALLEE_OPTIONS = {"pipeline_class": _CALLEE, **OPTIONS}

_DEFINES_KERNEL = re.compile(rb"^@(?:jit\.)?(?:entry|inner|inlined|rare)\b", re.M)
_IMPORTS = re.compile(rb"^from precast_cli\.([\w.]+) import", re.M)


def compiled_sources() -> list[Path]:
    """All of `kernels`, every file elsewhere that defines a kernel, and the modules that those import."""
    package = Path(__file__).parents[2]
    found = set((package / "engine").rglob("*.py"))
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
        kernel = numba.njit(cache=True, **ENTRY_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_folder
    kernel._cache._cache_file = CheckedStore(cache_folder(), function)
    return cast(Function, kernel)


def inner(function: Function) -> Function:
    """A kernel that only other kernels call."""
    return cast(Function, register_jitable(forceinline=False, **CALLEE_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A small kernel that is merged into its callers."""
    return cast(Function, register_jitable(forceinline=True, **CALLEE_OPTIONS)(function))


def rare(function: Function) -> Function:
    """A kernel that is seldom needed. It is kept out of its callers, where it would take up registers."""
    return cast(Function, register_jitable(forceinline=False, pipeline_class=_RARE, **OPTIONS)(function))
