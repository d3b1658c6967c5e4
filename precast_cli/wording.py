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
    # Double quotes are the only ones that both cmd and PowerShell know.
    return " ".join(text if re.fullmatch(r"[\w./\\:=+-]+", text) else f'"{text}"' for text in map(str, words))
