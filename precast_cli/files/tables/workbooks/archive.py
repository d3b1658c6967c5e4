"""The zipped XML that XLSX and ODS files are made of."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import PurePosixPath
from xml.etree.ElementTree import Element, XMLPullParser

from precast_cli.files.tables.workbooks.sheet import UnreadableError
from precast_cli.files.text import MAX_BYTES, whole_letters

_MAX_PART_BYTES = {"styles.xml": 5_000_000, "workbook.xml": 5_000_000, "sharedStrings.xml": 15_000_000}
_CHUNK = 1 << 16
_HALVES = re.compile(rb"&#(55\d{3}|56[0-3]\d\d|x[dD][89abAB]\w\w);&#(5[67]\d{3}|x[dD][c-fC-F]\w\w);")


class Archive:
    """Refuses an absurd size before unpacking anything. Parts are found in any letter case."""

    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._bytes_left = 3 * MAX_BYTES  # A part is read twice at most, unless the workbook lists it many times.
        self._parts = {part.filename.lower(): part for part in self._zip.infolist()}
        parts = [part for name, part in self._parts.items() if "/media/" not in name and "pictures/" not in name]
        size = sum(part.file_size for part in parts)
        limits = (_MAX_PART_BYTES.get(PurePosixPath(part.filename).name, size) for part in parts)
        if size > MAX_BYTES or any(part.file_size > limit for part, limit in zip(parts, limits, strict=True)):
            raise UnreadableError(
                f"unpacks to {size // 10**6:,} MB, far more than an order book needs. "
                "Copy the table into a new workbook, or save it as CSV."
            )

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def read(self, name: str) -> bytes:
        """Empty if there is no such part."""
        if name not in self:
            return b""
        with self._zip.open(self._parts[name.lower()]) as file:
            data = file.read(MAX_BYTES)
        self._bytes_left -= len(data)
        if self._bytes_left < 0:
            raise UnreadableError("it lists the same sheet many times. Copy the table into a new workbook.")
        return _HALVES.sub(_as_one_letter, data)


def _as_one_letter(halves: re.Match[bytes]) -> bytes:
    """Some Java programs write an emoji as two references to its UTF-16 halves, which XML does not allow."""
    codes = (int(half[1:], 16) if half.startswith(b"x") else int(half) for half in halves.groups())
    return whole_letters("".join(map(chr, codes))).encode("ascii", "xmlcharrefreplace")


def elements(xml: bytes, tags: Iterable[str], is_whole: bool = True) -> Iterator[tuple[str, Element]]:
    """Each element with one of these names, in any namespace, once it is complete. It is cleared after its turn."""
    wanted = frozenset(tags)
    # No spreadsheet writes any, and they can make a small file stand for a huge one.
    if b"<!ENTITY" in xml or "<!ENTITY".encode("utf-16-le")[:-1] in xml:
        raise UnreadableError("its XML defines entities. Save it again as .xlsx or CSV.")
    parser: XMLPullParser[Element] = XMLPullParser(["end"])
    end, size = 0, _CHUNK
    while end < len(xml):
        parser.feed(xml[end : (end := end + size)])
        if is_whole and end >= len(xml):
            parser.close()
        size *= 2  # Older parsers read an unfinished tag again from its start, so it must be finished in a few steps.
        for event in parser.read_events():
            size = _CHUNK
            if isinstance(element := event[-1], Element) and (name := local_name(element.tag)) in wanted:
                yield name, element
                element.clear()


@lru_cache(maxsize=1024)
def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """By their local names."""
    return {local_name(name): value for name, value in element.items()}
