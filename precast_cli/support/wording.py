"""Small helpers for text that users read."""

import re
import shlex
import sys
from collections.abc import Iterable

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Users' text on one line, with nothing in it that a terminal would obey."""
    return _CONTROLS.sub(lambda match: " " if match[0].isspace() else "\ufffd", text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_of(names: list[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def command_line(words: Iterable[object]) -> str:
    """A command to paste into this system's shell."""
    if sys.platform != "win32":
        return shlex.join(map(str, words))
    first, *rest = (_quoted_for_windows(str(word)) for word in words)
    # PowerShell would only print a first word that is in quotes.
    return " ".join([f"& {first}" if first[0] in "'\"" else first, *rest])


def _quoted_for_windows(word: str) -> str:
    """For both PowerShell and cmd where one spelling suits both, else for PowerShell."""
    if re.fullmatch(r"[\w./\\:=+-]+", word):
        return word
    if re.search('[$`"%]', word):
        return "'{}'".format(word.replace("'", "''"))
    # A backslash before the closing quote would escape it. A folder's path means the same with a dot after it.
    return f'"{word}."' if word.endswith("\\") else f'"{word}"'
