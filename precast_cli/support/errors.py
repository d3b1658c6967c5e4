"""The errors that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral, Number
from pathlib import PurePath
from typing import Any


class PrecastError(Exception):
    """A failure whose message is complete without a traceback."""

    exit_code = 1


class InputError(PrecastError, ValueError):
    """Bad input. Each problem names its place, its cause and the fix."""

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
    """No plan was found that holds every required order."""

    def __init__(self, orders: tuple[str, ...], proved: bool, each_alone: bool = False) -> None:
        super().__init__(orders, proved, each_alone)
        self.orders = orders
        self.proved = proved
        self._each_alone = each_alone

    def __str__(self) -> str:
        names = ", ".join(self.orders)
        fix = "Move a deadline, or set 'required' to no"
        if self._each_alone:
            return f"No plan exists (proved). Required, but past the deadline even when made first: {names}. {fix}."
        if self.proved:
            return f"No plan exists (proved): required orders {names} cannot all meet their deadlines. {fix} for one."
        return (
            f"No plan was found that holds every required order; the best one misses {names}. "
            f"This is not proved: a longer --time-limit may find one. {fix}."
        )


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
    by_folded = {name.casefold(): name for name in valid}
    matches = get_close_matches(word.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggest(word: str, valid: Iterable[str]) -> str:
    """The fix for an unknown name."""
    names = list(valid)
    if match := nearest(word, names):
        return f"Did you mean '{match}'?"
    if not names:
        return "Remove it."
    return f"Use one of: {', '.join(names[:20])}{', ...' if len(names) > 20 else ''}."
