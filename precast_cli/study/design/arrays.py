"""Orthogonal arrays: in any two columns, every pair of levels appears equally often."""

from collections.abc import Sequence
from itertools import count, product

Array = list[tuple[int, ...]]

_TIMES_IN_GF4 = ((0, 0, 0, 0), (0, 1, 2, 3), (0, 2, 3, 1), (0, 3, 1, 2))
# A difference scheme over the integers mod 3: any two columns differ by 0, 1 and 2 equally often.
_DIFFERENCES = ("000000", "001122", "010212", "022110", "012021", "021201")


def orthogonal_array(levels: Sequence[int]) -> Array:
    """The smallest array that we can build, with a column for each factor's number of levels."""
    candidates = [_crossed(levels)]
    if set(levels) <= {2, 3} and levels.count(2) <= 1 and levels.count(3) <= 7:
        three_level = count(1)
        columns = [0 if size == 2 else next(three_level) for size in levels]
        candidates.append([tuple(row[column] for column in columns) for row in _l18()])
    if set(levels) == {2, 4}:
        rows = _over_field(4, len(levels))
        candidates.append([tuple(level % size for level, size in zip(row, levels, strict=True)) for row in rows])
    return min(candidates, key=len)


def _crossed(levels: Sequence[int]) -> Array:
    """An array for each number of levels, and every combination of their rows."""
    sizes = sorted(set(levels))
    rows = []
    for parts in product(*(_over_field(size, levels.count(size)) for size in sizes)):
        remaining = dict(zip(sizes, map(iter, parts), strict=True))
        rows.append(tuple(next(remaining[size]) for size in levels))
    return rows


def _over_field(size: int, factors: int) -> Array:
    """L4, L8, L9, L16, L25, L27 and so on: rows are vectors, and columns are linear forms of them."""
    if size != 4 and any(size % divisor == 0 for divisor in range(2, size)):
        return list(product(range(size), repeat=factors))
    length = next(n for n in count(1) if (size**n - 1) // (size - 1) >= factors)
    vectors = list(product(range(size), repeat=length))
    forms = sorted((v for v in vectors if next(filter(None, v), 0) == 1), key=lambda v: (-v.count(0), v[::-1]))
    return [tuple(_dot(row, form, size) for form in forms[:factors]) for row in vectors]


def _dot(row: tuple[int, ...], form: tuple[int, ...], size: int) -> int:
    total = 0
    for left, right in zip(row, form, strict=True):
        total = total ^ _TIMES_IN_GF4[left][right] if size == 4 else (total + left * right) % size
    return total


def _l18() -> Array:
    return [
        (block // 3, block % 3, *((int(digit) + shift) % 3 for digit in digits))
        for block, digits in enumerate(_DIFFERENCES)
        for shift in range(3)
    ]
