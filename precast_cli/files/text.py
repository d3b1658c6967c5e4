"""From a file's bytes to its text."""

import codecs
import logging
import os
import re
import unicodedata
from collections import Counter
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Literal

from precast_cli.support.errors import AmbiguousInputError, InputError, nearest

log = logging.getLogger("precast")

MAX_BYTES = 50_000_000

_CHUNK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_YAML = (".yaml", ".yml")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_LATIN_WORD = re.compile(r"[A-Za-zÀ-ÖØ-öø-ÿŠšŽžŒœŸ]+")
_WESTERN_SIGNS = re.compile("[€£¥¢°²³µ½¼¾×§©®™ºª·•…–—‘’‚“”„«»´¿¡±\xa0]")
_RARE_LETTERS = re.compile("[\0-\x7f\u01dd-\u0217\u0220-\u0258\u025a-\u02af\u0460-\u048f\u04a4-\u052f]*")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")
_LONGEST_NAME = 300


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = b"".join(islice(iter(partial(file.read, _CHUNK), b""), limit // _CHUNK + 1))
    except FileNotFoundError:
        similar = nearest(path.name, (other.name for other in path.parent.glob("*")), 0.8)
        fix = f"Did you mean '{path.with_name(similar)}'?" if similar else "Check the path."
        raise InputError(f"{path}: there is no such file. {fix}") from None
    except OSError as error:
        # Windows gives this error for a file that another program holds, and for a folder.
        may_be_open = isinstance(error, PermissionError) and not os.path.isdir(path)
        fix = "Close it if it is open, or check its permissions" if may_be_open else "Give the path of a readable file"
        raise InputError(f"{path}: cannot be read ({error.strerror}). {fix}.") from None
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit // 10**6} MB. Remove what is not needed.")
    return data


def decode(data: bytes, path: Path, encoding: str | None = None) -> str:
    """A byte-order mark decides, then `encoding`, then the bytes. YAML that is valid UTF-8 is read as that."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    is_utf8_yaml = path.suffix.lower() in _YAML and b"\0" not in data and _decodes(data, "utf-8")
    name = marked or ("utf-8" if is_utf8_yaml else encoding or _detect(data, path))
    try:
        text = data.decode(name)
    except LookupError:
        raise InputError(f"'{name}' is no text encoding. Use one such as utf-8, gbk or cp1252.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise AmbiguousInputError(
            f"{path}, line {line}: not {name} text. Save it as UTF-8, or give its --encoding."
        ) from None
    text = text.rstrip("\0\x1a")  # Padding, and the end mark of old exports.
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file. Save it as UTF-8 text.")
    return text.lstrip("\ufeff")


def tidy(text: str) -> str:
    """Without the spaces and invisible marks that typing and pasting leave, and with accents in one form."""
    if text.isascii():
        return text.strip()
    return _normalized("NFC", _INVISIBLE.sub("", whole_letters(text))).strip()


def whole_letters(text: str) -> str:
    """Workbooks and JSON may spell an emoji or a rare Chinese letter as two halves, which cannot be saved as they are.

    This joins them. A half that is alone becomes the replacement sign.
    """
    return text if text.isascii() else text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def fold(name: str) -> str:
    """What is left of a name without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", _normalized("NFKC", name).casefold()) or name


def _normalized(form: Literal["NFC", "NFKC"], text: str) -> str:
    """The rest of a long text stays as it is, since a run of accents takes time with the square of its length."""
    return unicodedata.normalize(form, text[:_LONGEST_NAME]) + text[_LONGEST_NAME:]


def _detect(data: bytes, path: Path) -> str:
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > len(data[:4000]) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    if b"\0" in data.rstrip(b"\0"):
        return "utf-8"
    if _decodes(data, "utf-8"):
        # A few Chinese characters in GBK can happen to be valid UTF-8, for letters that hardly anyone uses.
        is_gbk = not data.isascii() and _decodes(data, "gb2312") and _RARE_LETTERS.fullmatch(data.decode())
        return "gb18030" if is_gbk else "utf-8"
    words = [word for word in _WORD.findall(data[:2_000_000]) if not word.isascii()]
    votes = Counter(map(_vote, words))
    for name, rival in (("gb18030", "cp1252"), ("cp1252", "gb18030")):
        is_only_fit = not _decodes(data, rival)
        leads = votes[name] > votes[None] + (0 if is_only_fit else 2 * votes[rival])
        if leads and not votes["utf-8"] > votes[name] and _decodes(data, name):
            sample = words[0].decode(name, "replace")[:20]
            log.warning(f"{path}: not UTF-8, so read as {name}, as in '{sample}'. If that is wrong, give --encoding.")
            return name
    line = data.decode(errors="replace").partition("\ufffd")[0].count("\n") + 1
    raise AmbiguousInputError(
        f"{path}, line {line}: the text is not UTF-8, and its encoding cannot be told. "
        "Give it, as in --encoding gbk or --encoding cp1252, or save the file as UTF-8."
    )


def _vote(word: bytes) -> str | None:
    """The encoding in which a word looks natural."""
    parts = _WESTERN_SIGNS.split(word.decode("cp1252", "replace"))
    letters = [part for part in parts if part]
    are_words = all(
        _LATIN_WORD.fullmatch(part)
        and (len(part) == 1 or re.search("[A-Za-z]", part))
        and (part.islower() or part.replace("ß", "").isupper() or part.istitle() or part.isascii())
        for part in letters
    )
    is_pair = len(word) % 2 == 0 and min(word) > 0xA0
    is_chinese = _decodes(word, "gb2312")
    if are_words and not (is_chinese and (is_pair or len(parts) > 1)):
        return "cp1252"
    if _decodes(word, "utf-8"):
        return "utf-8"
    # GB 2312 puts its rarer characters last, which is where the bytes of Cyrillic or Greek text fall.
    first_bytes = bytes(byte for byte in word if byte > 0x7F)[::2]
    is_rare = len(first_bytes) > 1 and 2 * sum(byte > 0xD7 for byte in first_bytes) >= len(first_bytes)
    return "gb18030" if is_chinese and not is_rare else None


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True
