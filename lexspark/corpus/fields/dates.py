"""Dates in their usual spellings."""

from __future__ import annotations

import re
from datetime import datetime, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

# A number outside these is more likely a count or an id.
_YEARS = range(1000, 2200)
_TIME = re.compile(
    r"(?:T|,?\s+(?:at\s+)?)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?:\s*([ap])\.?m\b\.?)?"
    r"\s*(?:(Z|UTC|GMT)(?![+-])|(?:UTC|GMT)?([+-]\d\d):?(\d\d)?\b|(?-i:[A-Z]{1,3}T)\b)?"
    r"(?: \(\w{3,5}\))?",
    re.I | re.A,
)
_YEAR_FIRST = re.compile(r"(\d{4})(?:([-/.])(\d\d?)(?:\2(\d\d?))?|(\d\d)(\d\d))?", re.A)
_COMPACT_TIME = re.compile(r"(\d{8})T?(\d\d)(\d\d)(\d\d)(Z?)", re.A)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(?:(\d\d?)\2 ?(\d\d|\d{4})|(\d{4}))", re.A)
_MONTH = re.compile(r"(?<![a-z])(jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)", re.I)
_LONGEST = 60


class Moment(NamedTuple):
    """A date as far as it is given: year, month, day, hour, minute, second; and its zone."""

    parts: tuple[int, ...]
    offset: timedelta | None = None

    @property
    def start(self) -> datetime:
        """Its first second, by its own clock."""
        return datetime(*self.parts, *(1, 1)[len(self.parts) - 1 :])  # type: ignore[arg-type]

    def beside(self, other: Moment) -> tuple[int, ...]:
        """Its parts as far as the other's go, in the other's zone if both name one."""
        start = self.start
        if self.offset is not None and other.offset is not None:
            start = start.replace(tzinfo=timezone(self.offset)).astimezone(timezone(other.offset))
        return start.timetuple()[: len(other.parts)]


def moment_of(text: str, day_first: bool = False) -> Moment | None:
    """``day_first`` decides only where the year comes last and the month is a number.

    >>> moment_of("Wed Oct 14 20:19:24 +0000 2015").parts
    (2015, 10, 14, 20, 19, 24)
    >>> moment_of("3/5/2015", day_first=True).parts, moment_of("May 1901").parts
    ((2015, 5, 3), (1901, 5))
    """
    if len(text) > _LONGEST:
        return None
    if compact := _COMPACT_TIME.fullmatch(text):
        text = "{} {}:{}:{}{}".format(*compact.groups())
    if not (time := _TIME.search(text) if ":" in text else None):
        day = _day_of(text.removesuffix(".0"), day_first)
        return Moment(day) if day else None
    day = _day_of(f"{text[: time.start()]} {text[time.end() :]}".strip(), day_first)
    hour, minute, second, half, utc, zone, zone_minutes = time.groups()
    clock = [int(hour), int(minute), *([int(second)] if second else [])]
    if half:
        clock[0] = clock[0] % 12 + 12 * (half in "pP")
    offset = timedelta() if utc else None
    if zone:
        offset = timedelta(hours=int(zone), minutes=int(zone[0] + (zone_minutes or "0")))
    if not day or len(day) < 3 or clock[0] > 23 or max(clock) > 59 or abs(int(zone or 0)) > 14:
        return None
    return Moment((*day, *clock), offset)


def moment_of_stamp(number: float) -> Moment | None:
    """Seconds or milliseconds since 1970, from 1973 to 2096; or a month, as 199401."""
    if isinstance(number, int) and number // 100 in _YEARS and 1 <= number % 100 <= 12:
        return Moment(divmod(number, 100))
    seconds = number / 1000 if 1e11 <= number < 4e12 else number
    if not 1e8 <= seconds < 4e9:
        return None
    return Moment((datetime(1970, 1, 1) + timedelta(seconds=seconds)).timetuple()[:6], timedelta())


@lru_cache(maxsize=1 << 16)
def _day_of(text: str, day_first: bool) -> tuple[int, ...] | None:
    """Cached, since a corpus has many times but few days, and dateutil is slow."""
    if found := _YEAR_FIRST.fullmatch(text):
        parts = [int(part) for part in found.group(1, 3, 4, 5, 6) if part]
        if found[2] == "." and not found[4]:  # a number with decimals
            return None
    elif found := _YEAR_LAST.fullmatch(text):
        first, sign, second, year, year_of_month = found.groups()
        if year_of_month:
            parts = [int(year_of_month), int(first)] if sign != "." else [0]
        else:
            century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000  # as POSIX has it
            parts = [century + int(year), *map(int, (first, second)[:: -1 if day_first else 1])]
    else:
        parts = _with_named_month(text) if _MONTH.search(text) else [0]
    return tuple(parts) if parts[0] in _YEARS and _is_in_the_calendar(parts) else None


def _is_in_the_calendar(parts: list[int]) -> bool:
    try:
        return bool(Moment(tuple(parts)).start)
    except ValueError:
        return False


def _with_named_month(text: str) -> list[int]:
    """What dateutil takes from two different defaults is what the text does not say."""
    from dateutil.parser import parse

    text = re.sub(r"(?i)\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b", " ", text)
    try:
        one, other = (parse(text, default=datetime(n, n, n), ignoretz=True) for n in (1, 3))
    except (ValueError, ArithmeticError):
        return [0]
    if (one.year, one.month) != (other.year, other.month):
        return [0]
    return [one.year, one.month, *([one.day] if one.day == other.day else [])]
