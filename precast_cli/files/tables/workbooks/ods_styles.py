"""The styles of an OpenDocument spreadsheet, as far as they change what a cell means."""

from itertools import chain
from math import log10
from xml.etree.ElementTree import Element

from precast_cli.files.tables.workbooks.archive import attributes, elements, local_name
from precast_cli.files.tables.workbooks.number_formats import LONGEST_CODE, parse_format
from precast_cli.files.tables.workbooks.sheet import Style

_DATA_STYLES = ("number-style", "currency-style", "percentage-style", "date-style", "time-style", "text-style")
_CLOCK = {"year": "y", "month": "m", "day": "d", "hours": "h", "minutes": "m", "seconds": "s"}
_DEEPEST = 20


class Styles:
    def __init__(self, shared: bytes, head_of_content: bytes) -> None:
        self.hidden_tables: set[str] = set()
        self._given: dict[str, dict[str, str]] = {}
        self._codes: dict[str, str] = {}
        self._others: dict[str, list[tuple[str, str]]] = {}
        self._resolved: dict[str, Style] = {}
        tags = ["style", *_DATA_STYLES]
        for tag, element in chain(elements(shared, tags), elements(head_of_content, tags, is_whole=False)):
            name = attributes(element).get("name", "")
            parts = [attributes(child) for child in element]
            if tag == "style":
                self._given[name] = {
                    key: value for part in (*parts, attributes(element)) for key, value in part.items()
                }
                self.hidden_tables |= {name} if self._given[name].get("display") == "false" else set()
                continue
            is_elapsed = attributes(element).get("truncate-on-overflow") == "false"
            self._codes[name] = "[h]" if is_elapsed else "".join(_code(child, tag) for child in element)[:LONGEST_CODE]
            # A format with several sections is stored as its last one, which refers to the others.
            self._others[name] = [
                (part.get("condition", "").removeprefix("value()")[:30].replace("!=", "<>"), part["apply-style-name"])
                for part in parts
                if "apply-style-name" in part
            ][:3]

    def of(self, name: str) -> Style:
        if name not in self._resolved:
            data_style = self._inherited(name, "data-style-name")
            others = (f"[{test}]{self._codes.get(other, '')};" for test, other in self._others.get(data_style, ()))
            code = "".join(others) + self._codes.get(data_style, "General")
            is_struck = self._inherited(name, "text-line-through-style") not in ("", "none")
            self._resolved[name] = Style(parse_format(code), is_struck)
        return self._resolved[name]

    def strikes_text(self, cell: Element) -> bool:
        """Whether a cell's text is one span that is struck through."""
        if len(cell) != 1 or len(cell[0]) != 1 or cell[0].text or cell[0][0].tail:
            return False
        return self.of(attributes(cell[0][0]).get("style-name", "")).is_struck

    def _inherited(self, name: str, key: str) -> str:
        for _ in range(_DEEPEST):
            given = self._given.get(name, {})
            if key in given or not (name := given.get("parent-style-name", "")):
                break
        return given.get(key, "")


def _code(part: Element, style: str) -> str:
    """One part of a data style, in Excel's notation."""
    tag, given, text = local_name(part.tag), attributes(part), (part.text or "").replace('"', "")
    if tag == "text" and style == "percentage-style":
        return "%".join(f'"{piece}"' for piece in text.split("%"))
    if tag in ("text", "currency-symbol"):
        return f'"{text}"'
    if tag in ("number", "scientific-number", "fraction"):
        digits = "0" * min(max(int(given.get("min-integer-digits", 1)), 1), 30)
        for inner in sorted(part, key=_position, reverse=True)[:10]:
            places = digits.rjust(_position(inner) + 1, "#")
            cut = len(places) - _position(inner)
            digits = '{}"{}"{}'.format(places[:cut], (inner.text or "").replace('"', ""), places[cut:])
        decimals = ".0" if given.get("decimal-places", "0") != "0" else ""
        return digits + decimals + "," * round(log10(max(float(given.get("display-factor", 1)), 1)) / 3)
    return _CLOCK.get(tag, "")


def _position(embedded_text: Element) -> int:
    """How many digits of the whole part follow it."""
    return min(max(int(attributes(embedded_text).get("position", 0)), 0), 30)
