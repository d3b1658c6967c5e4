"""Compiling or loading kernels before any clock starts, on two cores if there are two."""

import gc
import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from typing import Any

import numba
import numpy as np
from filelock import FileLock
from numba.core import event

from precast_cli.engine.compiling import jit
from precast_cli.support.cores import core_count

log = logging.getLogger("precast")

WAIT_SECONDS = 90
SECOND_CORE_FROM = 3  # Kernels. With fewer, this process is done before another has started.

Wanted = dict[Any, tuple[Any, ...]]  # The types of each kernel's arguments.

_bundle_types: dict[tuple[Any, ...], Any] = {}
_gathered: ContextVar[Wanted | None] = ContextVar("gathered", default=None)


def compile_entries(kernels: Iterable[Any], examples: dict[str, object]) -> None:
    """`examples` has a value for each annotation that the kernels' arguments use."""
    type_of = cache(lambda annotation: _type_of(examples[annotation]))
    wanted = {
        kernel: tuple(type_of(text) for name, text in kernel.py_func.__annotations__.items() if name != "return")
        for kernel in kernels
    }
    if (gathered := _gathered.get()) is None:
        _compile(wanted)
    else:
        gathered.update(wanted)


def _type_of(value: Any) -> Any:
    """Numba takes a millisecond over a large bundle, and a replanning would ask it again and again."""
    if not isinstance(value, tuple):
        return numba.typeof(value)
    kinds = (each.dtype if isinstance(each, np.ndarray) else type(each) for each in value)
    if (key := (type(value), *kinds)) not in _bundle_types:
        _bundle_types[key] = numba.typeof(value)
    return _bundle_types[key]


@contextmanager
def compiling_together() -> Iterator[None]:
    """Put off `compile_entries` until the end, so that two cores can share the work. Name the largest kernel first."""
    if _gathered.get() is not None:
        yield
        return
    token = _gathered.set(gathered := dict[Any, tuple[Any, ...]]())
    try:
        yield
    finally:
        _gathered.reset(token)
    _compile(gathered)


def _compile(wanted: Wanted) -> None:
    lacking = {kernel: signature for kernel, signature in wanted.items() if signature not in kernel.overloads}
    if not lacking:
        return
    with _turn_to_compile(), ExitStack() as stack:
        stack.enter_context(event.install_listener("numba:compile", _ColdCache(lacking, stack)))
        for kernel in list(lacking):
            kernel.compile(lacking.pop(kernel))


class _ColdCache(event.Listener):  # type: ignore[misc]
    """Acts when the first kernel turns out not to be in the cache."""

    _has_announced = False

    def __init__(self, waiting: Wanted, stack: ExitStack) -> None:
        self._waiting, self._stack, self._has_acted = waiting, stack, False

    def on_start(self, _: object) -> None:
        if self._has_acted:
            return
        self._has_acted = True
        if not _ColdCache._has_announced:
            _ColdCache._has_announced = True
            log.info("Compiling the search kernels for this processor. This takes 10 to 20 seconds, once.")
            if not jit.USES_INTERNALS:
                log.info("With Numba {}.{}, precast compiles and searches faster.".format(*jit.KNOWN_NUMBA))
        if gc.isenabled():  # Numba makes millions of objects that all stay in use.
            gc.disable()
            self._stack.callback(gc.enable)
        if len(self._waiting) + 1 >= SECOND_CORE_FROM and core_count() > 1:
            with suppress(OSError):
                self._stack.enter_context(_second_process(self._waiting))

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def _second_process(wanted: Wanted) -> "Iterator[subprocess.Popen[bytes]]":
    """It fills the cache from the end of the list. Nothing waits for it, so it does no harm if it fails."""
    names = [(kernel.py_func.__module__, kernel.py_func.__name__, each) for kernel, each in reversed(wanted.items())]
    settings = {"PRECAST_CACHE_DIR": str(jit.cache_folder().parent), "PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | settings,
        bufsize=0,
    ) as process:
        try:
            assert process.stdin
            process.stdin.write(pickle.dumps(names))
            process.stdin.close()
            yield process
        finally:
            process.kill()


@contextmanager
def _turn_to_compile() -> Iterator[None]:
    """One process compiles while the others wait for its result, unless it seems to be suspended.

    The lock only saves work, so where the file system has none, each process compiles for itself.
    """
    with ExitStack() as stack:
        with suppress(OSError, NotImplementedError):  # A timeout is an OSError too.
            stack.enter_context(FileLock(jit.cache_folder() / ".lock", timeout=WAIT_SECONDS, fallback_to_soft=False))
        yield


if __name__ == "__main__":
    gc.disable()
    for module, name, signature in pickle.load(sys.stdin.buffer):
        getattr(import_module(module), name).compile(signature)
