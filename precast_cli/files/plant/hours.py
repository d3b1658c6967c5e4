"""Weekdays, and their windows of working time. A `ValueError` says what is wrong, and the fix."""

import logging
import re
import unicodedata
from typing import Any

from precast_cli.files.text import fold
from precast_cli.files.yaml_file import texts_in
from precast_cli.model.calendar import DAY, Window
from precast_cli.model.plant import WEEKDAYS, Hours

log = logging.getLogger("precast")

LONGEST_BREAK = 6 * 60  # A longer one across midnight is more likely two windows in the wrong order.
_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_TIME = r"(\d{1,2})(?:[:.h]?(\d\d)(?::00)?)? ?(?:([ap])\.?m\.?|h|uhr)?"
_WINDOW = re.compile(rf"{_TIME} ?(?:[-–—~]|to|bis) ?{_TIME}")
_OFF = ("off", "closed", "none", "-")
_EXAMPLE = "{mon-fri: [07:00-12:00, 12:30-16:00]}"


def _weekday(name: str) -> int:
    matches = [number for number, full in enumerate(_DAY_NAMES) if len(name) > 1 and full.startswith(fold(name))]
    if not matches:
        raise ValueError(f"'{name}' is no day of the week. Use {', '.join(WEEKDAYS)}")
    return matches[0]


def read_weekdays(value: Any) -> set[int]:
    days: set[int] = set()
    for text in texts_in(value):
        for first, last in re.findall(r"([^\s,;–-]+)(?:\s*(?:[-–]|to )\s*([^\s,;]+))?", text):
            start, end = _weekday(first), _weekday(last or first)
            days.update((start + offset) % 7 for offset in range((end - start) % 7 + 1))
    if not days:
        raise ValueError("there is no working day. List at least one, as in [mon, tue]")
    return days


def read_hours(value: Any) -> Hours:
    if not isinstance(value, dict):
        raise ValueError(f"give each weekday's windows, like {_EXAMPLE}")
    by_day: dict[int, tuple[Window, ...]] = {}
    for key, windows in value.items():
        spaced = re.sub("_+", "_", key.replace("_to_", "_"))
        days = re.sub("_?([,;–])_?", r"\1", spaced).replace("_", "-")  # As it was typed.
        try:
            listed = _windows(windows)
        except ValueError as error:
            raise ValueError(f"for {days}, {error}") from None
        for day in read_weekdays(days):
            if day in by_day:
                raise ValueError(f"{WEEKDAYS[day]} is there twice. Give each day's windows once")
            by_day[day] = listed
    hours = tuple(by_day.get(day, ()) for day in range(7))
    if not any(hours):
        raise ValueError(f"the week has no working time. Give at least one window, like {_EXAMPLE}")
    for day, windows in enumerate(hours):
        if windows and (following := hours[(day + 1) % 7]) and windows[-1][1] > DAY + following[0][0]:
            raise ValueError(
                f"{WEEKDAYS[day]}'s last window ends at {_clock(windows[-1][1])} the next day, and overlaps "
                f"{WEEKDAYS[(day + 1) % 7]}'s first, from {_clock(following[0][0])}. Shorten one"
            )
    return hours


def _windows(value: Any) -> tuple[Window, ...]:
    """One that starts before the last has ended is on the next morning."""
    if not all(isinstance(item, str) for item in (value if isinstance(value, list) else [value or ""])):
        raise ValueError("write each window as text, like 07:00-12:00")
    texts = [part.strip() for text in texts_in(value) for part in re.split("[,;]", text)]
    windows: list[Window] = []
    for text in (text for text in texts if text and text.lower() not in _OFF):
        start, end = _times_of(text)
        is_next_day = bool(windows) and start < windows[-1][1]
        start += DAY * is_next_day
        end = start + (end - start - 1) % DAY + 1
        if windows and (start < windows[-1][1] or end > windows[0][0] + DAY):
            raise ValueError(f"the window {text} overlaps an earlier one. List a day's windows in order, and apart")
        if is_next_day and start - windows[-1][1] > LONGEST_BREAK:
            log.warning(f"The window {text} is listed after a later one, so it counts as the next morning's.")
        windows.append((start, end))
    return tuple(windows)


def _times_of(text: str) -> tuple[int, int]:
    match = _WINDOW.fullmatch(" ".join(unicodedata.normalize("NFKC", text[:60]).lower().split()))
    if not match:
        raise ValueError(f"'{text[:60]}' is no window. Write it like 07:00-12:00")
    times = []
    for hour, minute, half in (match.groups()[:3], match.groups()[3:]):
        hours = int(hour) % 12 + 12 * (half == "p") if half and int(hour) <= 12 else int(hour)
        times.append(60 * hours + int(minute or 0))
        if int(minute or 0) > 59 or times[-1] > DAY:
            raise ValueError(f"'{text}' has a time that no clock shows. Write it like 07:00-12:00")
    if bool(match[3]) != bool(match[6]):
        raise ValueError(f"'{text}' has am or pm on one side only. Write it like 07:00-15:30")
    return times[0], times[1]


def _clock(minutes: int) -> str:
    return "{:02}:{:02}".format(*divmod(minutes % DAY, 60))
