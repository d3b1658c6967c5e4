"""Everything that leans on Numba's private parts. Only `jit.py` imports it, and only for the version that it knows."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from precast_cli.engine.compiling.internals.bundle import pass_in_one_piece
from precast_cli.engine.compiling.internals.compiler import CalleeCompiler, EntryCompiler, RareCompiler
from precast_cli.engine.compiling.internals.lowering import array_part
from precast_cli.engine.compiling.internals.store import CheckedStore

__all__ = ["CALLEE", "ENTRY", "RARE", "array_part", "pass_in_one_piece", "use_checked_store"]

# Kernels never allocate, so they can do without reference counts, which cost an atomic operation each.
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}
ENTRY, CALLEE, RARE = ({"pipeline_class": each, **_OPTIONS} for each in (EntryCompiler, CalleeCompiler, RareCompiler))


def use_checked_store(kernel: Any, folder: Path, function: Callable[..., Any]) -> None:
    kernel._cache._cache_file = CheckedStore(folder, function)
