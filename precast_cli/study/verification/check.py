"""The outcome of one check."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Check:
    done: str  # What was checked.
    differences: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # What could not be checked, and why.
    is_of_tables: bool = False  # The others are of the runs, from which the tables follow.
