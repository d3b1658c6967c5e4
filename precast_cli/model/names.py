"""Recognising a name after a spreadsheet or a typist has changed its spelling."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

# Each way to write a number, with the characters that group its digits and its decimal mark.
_EXPONENT = r"(?:e[-+]?[0-9]{1,3})?"
_NUMBERS = (
    (re.compile(rf"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+){_EXPONENT}"), "", "."),
    (re.compile(rf"[-+]?[0-9]+,[0-9]+{_EXPONENT}"), "", ","),
    (re.compile(r"[-+]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?"), ",", "."),
    (re.compile(r"[-+]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]+)?"), ".", ","),
)
_LONGEST_NUMBER = 60


def meanings(name: str) -> set[str | Decimal]:
    """The name without letter case and spaces, and each number that it can stand for. `1,100` can stand for two."""
    text = "".join(unicodedata.normalize("NFKC", name).casefold().split())
    text = text.removeprefix("'")  # It is how people, and our own files, keep a spreadsheet from changing a cell.
    forms = (form for form in _NUMBERS if len(text) <= _LONGEST_NUMBER and form[0].fullmatch(text))
    return {text, *(Decimal(text.replace(grouping, "").replace(mark, ".")) for _, grouping, mark in forms)}


class KnownNames:
    """Finds the names that differ from a given one only in letter case or spaces, or that are the same number."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = dict.fromkeys(names)
        self._by_meaning: dict[str | Decimal, list[str]] = {}
        for name in self._names:
            for meaning in meanings(name):
                self._by_meaning.setdefault(meaning, []).append(name)

    def alike(self, name: str) -> list[str]:
        return sorted({known for meaning in meanings(name) for known in self._by_meaning.get(meaning, ())})

    def matches(self, name: str) -> list[str]:
        """The name itself if it is known, and otherwise all that are alike."""
        return [name] if name in self._names else self.alike(name)
