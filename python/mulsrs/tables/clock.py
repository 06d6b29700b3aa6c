"""Times of day, as people type them and spreadsheets save them, in seconds after midnight."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from mulsrs.tables.hints import quoted

DAY_SECONDS = 86_400
LATEST_SECONDS = 2 * DAY_SECONDS  # a day's service may run past midnight, but not past the next

_DATE = r"(?P<date>\d{1,4}[-/.年]\d{1,2}[-/.月]\d{1,4})[日t, ]+"
_TIME = r"(?P<hours>\d{1,2})[:h](?P<minutes>[0-5]\d)(:(?P<seconds>[0-5]\d([.,]\d+)?))?"
_ZONE = r"z|[+-]\d\d:?\d\d"
_BEFORE = r"(?P<before>上午|下午|午前|午後)"
_AFTER = r"(?P<after>[ap])\.? ?m\.?"
_CLOCK = re.compile(
    rf"({_DATE})?{_BEFORE}? ?{_TIME} ?({_AFTER}|uhr|{_ZONE})?",
    re.ASCII,
)
_AFTERNOON = ("p", "下午", "午後")
_DAYS = re.compile(r"\d{1,6}([.,]\d+)?(e-\d+)?", re.ASCII)
# A spreadsheet stores a date as the days since its day 0, and shows a bare time on that day.
_SPREADSHEET_DAY_ZERO = datetime.date(1899, 12, 30)
_SERIAL_DAYS = range(20_000, 80_000)  # the years 1954 to 2119
_DATE_ORDERS = (("year", "month", "day"), ("day", "month", "year"), ("month", "day", "year"))


@dataclass(frozen=True)
class _Moment:
    seconds: int
    date: tuple[int, ...] | None = None  # its three numbers, in the order written


def clock_text(seconds: float) -> str:
    """Such as "09:05:00" or "25:10:30"."""
    minutes, second = divmod(round(seconds), 60)
    hour, minute = divmod(minutes, 60)
    return f"{hour:02}:{minute:02}:{second:02}"


def clock_times(text: str) -> tuple[int, ...]:
    """The times in a list like "09:00,13:00". A ValueError says what is wrong."""
    alone = _moment(text)  # a spreadsheet stores a single time as a date, or as part of a day
    if alone and alone.seconds < DAY_SECONDS:
        return (alone.seconds,)
    return tuple(_seconds(part) for part in _parts(text))


def clock_spans(text: str) -> tuple[tuple[int, int], ...]:
    """The starts and ends in a list like "09:30-16:00,22:00-02:00". An end follows its start."""
    spans = []
    for part in _parts(text):
        ends = re.split("[-–—~]", part)
        if len(ends) != 2:
            raise ValueError(f"{quoted(part)} is no span from one time to another")
        start, end = map(_seconds, ends)
        length = (end - start) % DAY_SECONDS or DAY_SECONDS
        spans.append((start, start + length))
    return tuple(spans)


def times_text(times: Iterable[int]) -> str:
    """The one spelling of what `clock_times` reads."""
    return ",".join(map(_short_text, times))


def spans_text(spans: Iterable[tuple[int, int]]) -> str:
    """The one spelling of what `clock_spans` reads."""
    parts = []
    for start, end in spans:
        shown_end = end if end <= DAY_SECONDS else end % DAY_SECONDS
        parts.append(f"{_short_text(start)}-{_short_text(shown_end)}")
    return ",".join(parts)


def timetable_seconds(cells: Iterable[str]) -> dict[str, int]:
    """The time in each cell that holds one. With dates, the earliest is the day of service.

    Raises a ValueError if the dates are not of one day and the next.
    """
    moments = {cell: moment for cell in cells if (moment := _moment(cell))}
    days = _days_after_first({moment.date for moment in moments.values() if moment.date})
    return {
        cell: moment.seconds + (days[moment.date] * DAY_SECONDS if moment.date else 0)
        for cell, moment in moments.items()
    }


def _short_text(seconds: int) -> str:
    return clock_text(seconds).removesuffix(":00")


def _parts(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKC", text).strip()
    return re.split(r" *[,;、] *|(?<=\d) +(?=\d)", plain)


def _seconds(text: str) -> int:
    """In a list, a bare number is not taken for a part of a day."""
    moment = _moment(text) if re.search("[:h]", text) else None
    if moment is None:
        raise ValueError(f"{quoted(text.strip())} is no time from 00:00 to 48:00")
    return moment.seconds


def _moment(cell: str) -> _Moment | None:
    text = unicodedata.normalize("NFKC", cell).strip().lower()
    if clock := _CLOCK.fullmatch(text):
        moment = _from_clock(clock)
    elif _DAYS.fullmatch(text):
        moment = _from_days(float(text.replace(",", ".")))
    else:
        return None
    return moment if moment and moment.seconds <= LATEST_SECONDS else None


def _from_clock(clock: re.Match[str]) -> _Moment | None:
    hours = int(clock["hours"])
    if half_of_day := clock["before"] or clock["after"]:
        if hours > 12:
            return None
        hours = hours % 12 + (12 if half_of_day in _AFTERNOON else 0)
    second = round(float((clock["seconds"] or "0").replace(",", ".")))
    seconds = 3600 * hours + 60 * int(clock["minutes"]) + second
    if not clock["date"]:
        return _Moment(seconds)
    date = tuple(map(int, re.findall(r"\d+", clock["date"])))
    if 1899 in date:
        return _Moment(seconds)
    if 1900 in date:  # Excel shows a time past 24:00 on 1 January 1900, and one before on 0 January
        _, first, second = sorted(date, reverse=True)
        return _Moment(seconds + first * second * DAY_SECONDS)
    return _Moment(seconds, date)


def _from_days(days: float) -> _Moment:
    if int(days) not in _SERIAL_DAYS:
        return _Moment(round(days * DAY_SECONDS))
    date = _SPREADSHEET_DAY_ZERO + datetime.timedelta(int(days))
    return _Moment(round(days % 1 * DAY_SECONDS), (date.year, date.month, date.day))


def _days_after_first(dates: set[tuple[int, ...]]) -> dict[tuple[int, ...], int]:
    """Of the ways to read the dates, the one under which they are a day and the next."""
    if len(dates) < 2:
        return dict.fromkeys(dates, 0)
    for order in _DATE_ORDERS:
        with suppress(ValueError):
            days = {
                date: datetime.date(**dict(zip(order, date, strict=True))).toordinal()
                for date in dates
            }
            first = min(days.values())
            if max(days.values()) <= first + 1:
                return {date: day - first for date, day in days.items()}
    raise ValueError(f"its times are on {len(dates)} dates, which are not one day and the next")
