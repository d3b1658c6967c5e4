"""The plant's changeovers as tables. Each value that a unit can be set for has a number, and 0 is for nothing."""

from collections import Counter

import numpy as np

from precast_cli.engine.arrays import Indices, Integers, Matrix
from precast_cli.engine.pools import LinePools
from precast_cli.engine.scale import Scale
from precast_cli.model.changeover import Changeover
from precast_cli.model.instance import Instance

# Columns of `ChangeoverTables.changes`. Its first row is for no changeover.
MINUTES, COST = range(2)
# Columns of `ChangeoverTables.kinds`: where a changeover's square of pairs starts, and the length of its side.
FIRST_PAIR, SIDE = range(2)


class ChangeoverTables:
    """`pairs` has a square for each kind of changeover, by old and new value, that gives a row of `changes`.

    Values that no table names come last, and all share the square's last row and column.
    """

    def __init__(self, instance: Instance, scale: Scale, lines: list[LinePools]) -> None:
        settings = [pair for line in lines for pair in line.start_settings]
        self.numbers = {changeover: n for n, changeover in enumerate(dict.fromkeys(each for each, _ in settings))}
        self._values: dict[Changeover, dict[str, int]] = {}
        self._starts = {each: {value for other, value in settings if other == each} for each in self.numbers}
        changes, squares, wants = [(0, 0)], [np.zeros(0, np.int32)], []
        kinds: list[tuple[int, int]] = []
        for changeover in self.numbers:
            wanted = [changeover.value_of(order) for order in instance.orders]
            present = {"", *wanted, *self._starts[changeover]}
            rows = [row for row in changeover.pairs() if row[0] in present and row[1] in present]
            named = dict.fromkeys(["", *(value for row in rows for value in row[:2])])
            values = self._values[changeover] = {v: n for n, v in enumerate([*named, *sorted(present - named.keys())])}
            square = np.full((len(named) + 1,) * 2, len(changes), np.int32)
            square[0] = 0
            changes.append((changeover.minutes, scale.units(changeover.cost)))
            for old, new, minutes, cost in rows:
                square[values[old], values[new]] = len(changes)
                changes.append((minutes, scale.units(cost)))
            kinds.append((sum(map(len, squares)), len(square)))
            squares.append(square.ravel())
            wants.append([values[value] for value in wanted])
        self.changes: Matrix = np.array(changes, np.int64)
        self.kinds: Matrix = np.array(kinds, np.int64).reshape(-1, 2)
        self.pairs: Indices = np.concatenate(squares)
        self.wants: Matrix = np.array(wants, np.int64).reshape(-1, len(instance))  # By kind and order.
        self._quantities = np.array(instance.open_quantities)

    def setting(self, changeover: Changeover, value: str) -> int:
        return self._values[changeover][value]

    def unavoidable(self, changeover: Changeover) -> Integers:
        """By order: the least minutes and cost of its changeover. They are 0 if a unit can be set for it already."""
        wants, (first, side) = self.wants[self.numbers[changeover]], self.kinds[self.numbers[changeover]].tolist()
        starts = [self.setting(changeover, value) for value in self._starts[changeover]]
        counts = Counter([*np.repeat(wants, np.minimum(self._quantities, 2)).tolist(), *starts])
        olds = np.array([old for old in counts if old or 0 in starts])
        square = self.pairs[first : first + side * side].reshape(side, side)
        least = np.zeros((len(wants), 2), np.int64)
        for index, new in enumerate(wants.tolist()):
            if new and counts[new] == 1 and self._quantities[index]:
                least[index] = self.changes[square[np.minimum(olds[olds != new], side - 1), min(new, side - 1)]].min(
                    axis=0
                )
        return least
