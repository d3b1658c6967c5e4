"""The errors that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache
from heapq import nsmallest
from itertools import pairwise
from numbers import Integral, Number
from pathlib import PurePath
from typing import Any

MOST_PROBLEMS = 1000  # A reader stops looking after so many.
_LONGEST_COMPARED = 100
_MOST_COMPARED = 30


class PrecastError(Exception):
    """The base of all the errors that precast raises on purpose.

    Its message is meant for the user, and is complete without a traceback. This class itself is raised when the input
    was good but the work failed, for example when a file cannot be written.

    Attributes
    ----------
    exit_code : int
        The code with which the command line ends after this error: 1, or 2 for bad input.

    Examples
    --------
    >>> from precast_cli import PrecastError, read_instance
    >>> try:
    ...     read_instance("no-such-book.csv")
    ... except PrecastError as error:
    ...     print(error.exit_code, error)
    2 no-such-book.csv: there is no such file. Check the path.
    """

    exit_code = 1


class InputError(PrecastError, ValueError):
    """A file or an argument cannot be used.

    One error can hold many problems, so that they can all be mended at once. Its message has a line for each. It is
    also a `ValueError`.

    Parameters
    ----------
    *problems : str
        What is wrong.

    Attributes
    ----------
    problems : tuple of str
        Each names the place, such as a file's row and column, then the cause, and then the fix. A reader stops looking
        after 1,000 problems, and says so in a last one.
    exit_code : int
        The code with which the command line ends: 2. It is 1 if your own algorithm returned something that is no plan.

    Examples
    --------
    >>> from precast_cli import InputError, evaluate, generate
    >>> try:
    ...     evaluate(generate(5), [0, 7])
    ... except InputError as error:
    ...     print(error.problems)
    ('The sequence has 7. Use order names, or indices from 0 to 4.',)
    """

    exit_code = 2

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class AmbiguousInputError(InputError):
    """Bad input, some of which a reading option such as --decimal would settle."""


class InvalidPlanError(InputError):
    """A user's algorithm returned something that is no plan. To the command line, that is a failed run."""

    exit_code = 1


class NoPlanError(PrecastError):
    """No plan was found in which every required order meets its deadline.

    Parameters
    ----------
    orders, proved
        See the attributes.
    each_alone : bool, default False
        Whether each of the orders misses its deadline even when it is made first. The message then says so.

    Attributes
    ----------
    orders : tuple of str
        The names of the required orders that are in conflict. Without a proof, those that the best plan leaves out.
    proved : bool
        True if no such plan exists. If it is false, a longer search may find one.
    advice : tuple of str
        A sentence for each of those orders that has a `make_by`, with a date that can be kept if one was found.
    exit_code : int
        The code with which the command line ends: 1.

    Examples
    --------
    This order is required within one hour, but its work takes much longer:

    >>> import pandas as pd
    >>> from precast_cli import NoPlanError, read_instance, solve
    >>> hours = dict(mould=3, embed=4, cast=2, cure=12, demould=2, finish=2)
    >>> rush = dict(order="A", profit=900, tardiness_cost=5, due_min=1, deadline=1, required="yes")
    >>> try:
    ...     solve(read_instance(pd.DataFrame([rush | hours])), iterations=10)
    ... except NoPlanError as error:
    ...     print(error.orders, error.proved)
    ('A',) True
    """

    def __init__(self, orders: tuple[str, ...], proved: bool, each_alone: bool = False) -> None:
        super().__init__(orders, proved, each_alone)
        self.orders = orders
        self.proved = proved
        self._each_alone = each_alone
        self.advice: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "\n".join([self._cause(), *self.advice])

    def _cause(self) -> str:
        names = ", ".join(self.orders)
        fix = f"Move a deadline{' or a make_by date' * bool(self.advice)}, or set 'required' to no"
        if self._each_alone:
            return f"No plan exists (proved). Required, but past the deadline even when made first: {names}. {fix}."
        if self.proved:
            return f"No plan exists (proved): required orders {names} cannot all meet their deadlines. {fix} for one."
        return (
            f"No plan was found that holds every required order; the best one misses {names}. "
            f"This is not proved: a longer --time-limit may find one. {fix}."
        )


def too_many_problems(place: object) -> str:
    return f"{place}: the reading stopped after {MOST_PROBLEMS:,} problems. Mend those, and run the command again."


def wrong_argument(name: str, value: object, fix: str) -> InputError:
    is_plain = value is None or isinstance(value, str | Number | PurePath)
    shown = f"{value!r:.60}" if is_plain else f"of type {type(value).__name__}"
    return InputError(f"The argument '{name}' is {shown}. {fix}")


def check_whole(name: str, value: Any, least: int | None = None, most: int | None = None) -> int:
    is_whole = isinstance(value, Integral)
    if not is_whole or (least is not None and value < least) or (most is not None and value > most):
        span = "" if least is None else f" from {least} up" if most is None else f" from {least} to {most:,}"
        raise wrong_argument(name, value, f"Give a whole number{span}.")
    return int(value)


def nearest(word: str, valid: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The valid name that `word` most likely misspells."""
    folded, by_folded = word[:_LONGEST_COMPARED].casefold(), _by_folded(tuple(valid))
    names: Iterable[str] = by_folded
    if len(by_folded) > _MOST_COMPARED:  # A full comparison is slow, so a rough one chooses who takes part.
        pairs = _letter_pairs(folded)
        names = nsmallest(_MOST_COMPARED, by_folded, key=lambda name: len(pairs ^ by_folded[name][1]))
    matches = get_close_matches(folded, names, n=1, cutoff=cutoff)
    return by_folded[matches[0]][0] if matches else None


@lru_cache(maxsize=8)
def _by_folded(names: tuple[str, ...]) -> dict[str, tuple[str, set[tuple[str, str]]]]:
    folded = {name[:_LONGEST_COMPARED].casefold(): name for name in names}
    return {key: (name, _letter_pairs(key)) for key, name in folded.items()}


def _letter_pairs(word: str) -> set[tuple[str, str]]:
    return set(pairwise(f" {word} "))


def suggest(word: str, valid: Iterable[str]) -> str:
    """The fix for an unknown name."""
    names = list(valid)
    if match := nearest(word, names):
        return f"Did you mean '{match}'?"
    if not names:
        return "Remove it."
    return f"Use one of: {', '.join(names[:20])}{', ...' if len(names) > 20 else ''}."
