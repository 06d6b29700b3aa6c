"""The days of a carrier's time stamps, however they are written."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta

import numpy as np
import polars as pl

from mulsrs.importers.contents import TableField
from mulsrs.tables import fold

_START = r"(?:^|[^\d:./-])"
_END = r"(?:\D|$)"
_YEAR_LAST = rf"{_START}(\d\d?[-/.] ?\d\d?[-/.] ?\d{{4}}){_END}"
_YEAR_FIRST = rf"{_START}(\d{{4}} ?[-/.年년] ?\d\d? ?[-/.月월] ?\d\d?){_END}"
FULL_DATE = f"{_YEAR_LAST}|{_YEAR_FIRST}"
# Each takes the date out of a stamp. The first that fits counts.
_DATES = (
    _YEAR_LAST,
    _YEAR_FIRST,
    r"^((?:19|20)\d\d[01]\d[0-3]\d)(?:[T _-]?\d{4}(?:\d\d)?(?:[.,]?\d{3})?|[T ].*)?$",
    rf"^(\d\d?[-/.]\d\d?[-/.]\d\d){_END}",
    r"^(\d{5})(?:[.,]\d+)?$",  # a spreadsheet's number of days
    r"^(\d\d?[-/月]\d\d?)(?:日|\s|$)",
    r"(?i)^(?:day|d)? ?(\d{1,4}|\d{6}|\d{8})$",
)
_TIME_OF_DAY = r"(?i)[T ,]*\d\d?[:h]\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?( ?(utc|gmt))?( ?[+-]\d\d:?\d\d)?"
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_UNIX_TIME = r"^(1\d{9})(?:\d{3}|\d{6}|\d{9}|[.,]\d+)?$"
_UTC_TIME = r"^(\d{4}-\d\d-\d\d[T ]\d\d:\d\d)[\d:.]*(?:Z| ?UTC|\+00(?::?00)?)$"
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_YEARS = range(1980, 2100)
_DAY_SECONDS = 86_400
_ZONE_SECONDS = 1800  # between time zones
_ORDERS = ("dmy", "mdy", "ymd")


def is_days(field: TableField) -> bool:
    """Dates, as opposed to numbers that might count days."""
    is_plain = field.matches(r"^\d{1,5}([.,]\d+)?$")
    return len(field.sample) > 0 and not is_plain and not days_of(field.sample).has_nulls()


def days_of(stamps: pl.Series) -> pl.Series:
    """One text for all the stamps of a day, and null for what is no date."""
    stamp = pl.col("stamp")
    plain = stamp.str.normalize("NFKC")
    utc = plain.str.extract(_UTC_TIME).str.replace("T", " ")
    column = stamps.to_frame("stamp")
    distinct = column.unique().with_columns(
        hour=plain.str.replace_all(r":\d\d(\.\d+)?", ":00"),  # of which there are far fewer
        seconds=pl.coalesce(
            plain.str.extract(_UNIX_TIME).cast(pl.Int64, strict=False),
            utc.str.to_datetime("%Y-%m-%d %H:%M", strict=False).dt.epoch("s"),
        ),
    )
    hours = distinct.filter(pl.col("seconds").is_null())["hour"].drop_nulls().unique()
    dates = (hours.str.extract(pattern) for pattern in _DATES)
    written = pl.select(pl.coalesce(*dates, hours.str.replace(_TIME_OF_DAY, " "))).to_series()
    days = _written_days(written)
    day_of = {hour: days.get(text) for hour, text in zip(hours, written, strict=True)}
    shift = _time_zone(distinct["seconds"].drop_nulls())
    day = pl.coalesce(
        ((pl.col("seconds") + shift) // _DAY_SECONDS).cast(pl.Date).cast(pl.String),
        pl.col("hour").replace_strict(day_of, default=None, return_dtype=pl.String),
    )
    known = distinct.select(stamp, day=day)
    return column.join(known, on="stamp", how="left", maintain_order="left")["day"]


def _time_zone(seconds: pl.Series) -> int:
    """Instants do not say where midnight is. It is taken to be where it splits the fewest days."""
    slots = (seconds // _ZONE_SECONDS).unique().to_numpy() * _ZONE_SECONDS
    shifts = sorted(range(-_DAY_SECONDS // 2, _DAY_SECONDS // 2, _ZONE_SECONDS), key=abs)
    return min(shifts, key=lambda shift: len(np.unique((slots + shift) // _DAY_SECONDS)))


def _written_days(written: pl.Series) -> dict[str, str]:
    """Day and month are in the order that reads the most dates, and puts them closest together."""
    texts = written.unique().to_list()
    readings = [{text: day for text in texts if (day := _date(text, order))} for order in _ORDERS]
    readings.sort(key=lambda days: (-len(days), _span(days.values())))
    days = {text: name for text in texts if (name := _day_without_date(text))}
    for reading in reversed(readings):
        days |= {text: day.isoformat() for text, day in reading.items()}
    return days


def _span(days: Iterable[date]) -> int:
    numbers = [day.toordinal() for day in days]
    return max(numbers, default=0) - min(numbers, default=0)


def _date(text: str, order: str) -> date | None:
    if re.fullmatch(r"[3-6]\d{4}", text):
        return _SPREADSHEET_EPOCH + timedelta(int(text))
    parts = _parts(text, order)
    if len(parts) != len(order) or not all(map(str.isdecimal, parts)):
        return None
    numbers = dict(zip("ymd" if len(parts[0]) > 2 else order, map(int, parts), strict=True))
    year = numbers["y"] + 2000 if numbers["y"] < 100 else numbers["y"]
    with suppress(ValueError, OverflowError):
        return date(year, numbers["m"], numbers["d"]) if year in _YEARS else None
    return None


def _parts(text: str, order: str) -> list[str]:
    """The numbers of a date, with that of its month for an English name."""
    if re.fullmatch(r"\d{6}|\d{8}", text):
        year = len(text) - 4
        cuts = (year, year + 2) if order == "ymd" else (2, 4)
        return [text[: cuts[0]], text[cuts[0] : cuts[1]], text[cuts[1] :]]
    numbers = re.findall(r"\d{1,9}", text)
    words = [word[:3] for word in re.findall("[a-z]{3,}", text.lower())]
    months = [str(at) for at, month in enumerate(_MONTHS.split(), 1) if month in words]
    if len(months) == 1 and len(numbers) == 2:
        return [] if order == "mdy" else [numbers[0], months[0], numbers[1]]
    return numbers if re.fullmatch(r"[\d\W年月년월]+", text) else []


def _day_without_date(text: str) -> str | None:
    """A day's number, a day and month without a year, or a date in another language's words."""
    numbers = [int(number) for number in re.findall(r"\d{1,9}", text)]
    if text.isdecimal():
        return f"day {numbers[0]}" if len(text) <= 4 and numbers[0] not in _YEARS else None
    is_day = [0 < number <= 31 for number in numbers]
    if re.fullmatch(r"\d\d?[-/月]\d\d?", text):
        return str(numbers) if all(is_day) and min(numbers) <= 12 else None
    words = [fold(word) for word in re.findall(r"[^\W\d]{3,}", text)]
    has_month = any(word[:3] in _MONTHS.split() for word in words)
    has_year = is_day == [True, False] and numbers[1] in _YEARS
    if (words and has_year) or (has_month and is_day == [True]):
        return str([*numbers, *words])
    return None
