"""How kernels are compiled and cached."""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast
from uuid import uuid4

import numba
from numba.extending import overload, register_jitable
from platformdirs import user_cache_path

from precast_cli.support.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

if numba.config.DISABLE_JIT:
    raise InputError("NUMBA_DISABLE_JIT is set, but precast's search exists only as compiled code. Unset it.")

# Any other version, or PRECAST_STOCK_NUMBA=1, gets only Numba's public interface. That compiles and runs more slowly.
KNOWN_NUMBA = (0, 68)
USES_INTERNALS = numba.version_info[:2] == KNOWN_NUMBA and not os.environ.get("PRECAST_STOCK_NUMBA")
if USES_INTERNALS:
    from precast_cli.engine.compiling import internals

_ENTRY, _CALLEE, _RARE = (internals.ENTRY, internals.CALLEE, internals.RARE) if USES_INTERNALS else ({}, {}, {})
ENTRY_OPTIONS = {"error_model": "numpy", "nogil": True, **_ENTRY}
INNER_OPTIONS = {"forceinline": False, "error_model": "numpy", **_CALLEE}
INLINED_OPTIONS = INNER_OPTIONS | {"forceinline": True}

_DEFINES_KERNEL = re.compile(rb"^@(?:jit\.)?(?:entry|inner|inlined|rare)\b", re.M)
_IMPORTS = re.compile(rb"^from precast_cli\.([\w.]+) import", re.M)


def compiled_sources() -> list[Path]:
    """All of `engine`, every file elsewhere that defines a kernel, and the modules that those import."""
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
    setting = numba.__version__, numba.config.BOUNDSCHECK, USES_INTERNALS, getattr(sys, "abiflags", "")
    name = hashlib.sha256(sources + repr(setting).encode()).hexdigest()[:16]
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
    if USES_INTERNALS:
        internals.use_checked_store(kernel, cache_folder(), function)
    return cast(Function, kernel)


def inner(function: Function) -> Function:
    """A kernel that only other kernels call."""
    return cast(Function, register_jitable(**INNER_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A small kernel that is merged into its callers."""
    return cast(Function, register_jitable(**INLINED_OPTIONS)(function))


def rare(function: Function) -> Function:
    """A kernel that is seldom needed. It is kept out of its callers, where it would take up registers."""
    return cast(Function, register_jitable(**INNER_OPTIONS | _RARE)(function))


def either(usual: Callable[..., Any], kind: type, special: Callable[..., Any]) -> Callable[..., Any]:
    """A kernel that is `special` if its first argument is a bundle of this kind, else `usual`. The compiler chooses."""

    def chosen(*_: Any) -> Any:
        raise TypeError("only kernels can call this")

    chosen.__name__ = chosen.__qualname__ = usual.__name__
    overload(chosen, jit_options=INLINED_OPTIONS, strict=False)(
        lambda *types: special if getattr(types[0], "instance_class", None) is kind else usual
    )
    return chosen


def bundle(named_tuple: Class) -> Class:
    """Marks a named tuple of tables that kernels hand to each other."""
    if USES_INTERNALS:
        internals.pass_in_one_piece(named_tuple)
    return named_tuple


def array_data(context: Any, builder: Any, array_type: Any, array: Any) -> Any:
    """For code that emits LLVM instructions: the address of an array's first item."""
    if USES_INTERNALS:
        return internals.array_part(context, builder, array_type, array, "data")
    return context.make_array(array_type)(context, builder, array).data
