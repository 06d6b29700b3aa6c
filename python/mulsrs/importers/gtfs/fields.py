"""From a feed's columns of text to typed values, or to faults that say where and why not."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.tables import quoted

_MAX_FAULTS = 10


@dataclass(frozen=True)
class FieldType:
    """How a cell is read (to null if it is malformed), and what a good one looks like."""

    read: Callable[[pl.Expr], pl.Expr]
    wanted: str


def number(low: float, high: float, wanted: str) -> FieldType:
    """A number in a closed range."""

    def read(text: pl.Expr) -> pl.Expr:
        value = text.cast(pl.Float64, strict=False)
        return pl.when(value.is_between(low, high)).then(value)

    return FieldType(read, wanted)


def _seconds(text: pl.Expr) -> pl.Expr:
    parts = text.str.extract_groups(r"^([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?$")
    hours, minutes, seconds = (parts.struct[index].cast(pl.Float64) for index in range(3))
    return 3600 * hours + 60 * minutes + seconds.fill_null(0)


def _day(text: pl.Expr) -> pl.Expr:
    digits = text.str.replace_all("-", "").str.extract(r"^([1-9][0-9]{7})$")
    return digits.str.to_date("%Y%m%d", strict=False).cast(pl.Int64)


LONGITUDE = number(-180, 180, "a longitude from -180 to 180")
LATITUDE = number(-90, 90, "a latitude from -90 to 90")
SEQUENCE = number(0, 1e15, "a whole number")
TIME = FieldType(_seconds, "a time such as 06:30:00 or 25:10:00")
DAY = FieldType(_day, "a date such as 20250131")  # read as days since 1970


def parse(
    frame: pl.DataFrame, file: str, *, blank: bool = False, **types: FieldType
) -> pl.DataFrame:
    """Converts the named columns. With `blank`, an empty cell is null instead of a fault."""
    parsed = frame.with_columns(
        kind.read(pl.col(column)).alias(column) for column, kind in types.items()
    )
    for column, kind in types.items():
        bad = frame.filter(parsed[column].is_null())
        if blank:
            bad = bad.filter(pl.col(column) != "")
        refuse(bad, file, column, "cannot be read", f"Write {kind.wanted}.")
    return parsed


def unique(frame: pl.DataFrame, file: str, *key: str) -> pl.DataFrame:
    """Drops rows that are repeated whole, and refuses rows that say different things of one key."""
    frame = frame.filter(pl.struct(pl.exclude("row")).is_first_distinct())
    repeats = frame.filter(~pl.struct(key).is_first_distinct())
    refuse(repeats, file, key[-1], "repeats an earlier row's", "Remove or renumber one of them.")
    return frame


def refuse(bad: pl.DataFrame, file: str, column: str, problem: str, remedy: str) -> None:
    """Raises for the first few of the bad rows, if there are any."""
    faults = [
        Fault(f"{quoted(value)} {problem}", remedy, file, row, column)
        for value, row in bad.sort("row").select(column, "row").head(_MAX_FAULTS).rows()
    ]
    if len(bad) > _MAX_FAULTS:
        faults.append(Fault(f"the same holds for {len(bad) - _MAX_FAULTS:,} more rows", file=file))
    if faults:
        raise InputError(faults)
