"""The kinds of array that kernels take."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from precast_cli.engine.compiling.jit import inlined
from precast_cli.engine.compiling.lanes import LANES

Indices: TypeAlias = NDArray[np.int32]
Integers: TypeAlias = NDArray[np.int64]
Reals: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
# These have rows and columns.
Population: TypeAlias = NDArray[np.int32]
Matrix: TypeAlias = NDArray[np.int64]
Grid: TypeAlias = NDArray[np.float64]
Table: TypeAlias = NDArray[Any]  # For vectors to read: 32-bit integers if the instance fits them, else 64-bit.


def aligned(shape: tuple[int, int], dtype: np.dtype[Any]) -> Table:
    """Zeros that start on a cache line, so that no vector straddles two."""
    raw = np.zeros(shape[0] * shape[1] * dtype.itemsize + 64, np.uint8)
    offset = -raw.ctypes.data % 64
    return raw[offset : offset + len(raw) - 64].view(dtype).reshape(shape)


def padded(size: int) -> int:
    """Rounded up to whole vectors."""
    return -(-size // LANES) * LANES


@inlined
def widened(number: int) -> int:
    """An array's item in 64 bits. Numba would compile a callee a second time for a 32-bit argument."""
    return number + 0
