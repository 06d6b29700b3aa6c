"""From a feed's columns of text to typed values, or to faults that say where and why not."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.tables import quoted

DAY_S = 86_400
HOUR_S = 3_600
MINUTE_S = 60

_MAX_FAULTS = 10


@dataclass(frozen=True)
class FieldType:
    """How a cell is read (to null if it is malformed), and what a good one looks like."""

    read: Callable[[pl.Expr], pl.Expr]
    wanted: str


@dataclass(frozen=True)
class BadCells:
    """The rows whose cell in one column has one kind of fault."""

    rows: pl.DataFrame
    file: str
    column: str
    problem: str
    remedy: str

    def fault(self, value: object, row: int) -> Fault:
        shown = f"{value:.15g}" if isinstance(value, float) else quoted(value)
        return Fault(f"{shown} {self.problem}", self.remedy, self.file, row, self.column)


Report = Callable[[BadCells], None]


def refuse(bad: BadCells) -> None:
    """Raises for the first few of the bad cells, if there are any."""
    first = bad.rows.sort("row").select(bad.column, "row").head(_MAX_FAULTS)
    if len(first):
        raise refusal([bad.fault(value, row) for value, row in first.rows()], len(bad.rows))


def refusal(faults: Sequence[Fault], count: int) -> InputError:
    """An error that shows the first few of so many faults."""
    shown = list(faults[:_MAX_FAULTS])
    if count > len(shown):
        problem = f"{count - len(shown):,} more rows have faults"
        shown.append(Fault(problem, "Correct them too.", shown[-1].file))
    return InputError(shown)


def number(low: float, high: float, wanted: str) -> FieldType:
    """A number in a closed range."""

    def read(text: pl.Expr) -> pl.Expr:
        value = text.cast(pl.Float64, strict=False)
        return pl.when(value.is_between(low, high)).then(value)

    return FieldType(read, wanted)


def _seconds(text: pl.Expr) -> pl.Expr:
    parts = text.str.extract_groups(r"^([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?$")
    hours, minutes, seconds = (parts.struct[index].cast(pl.Float64) for index in range(3))
    return HOUR_S * hours + MINUTE_S * minutes + seconds.fill_null(0)


def _day(text: pl.Expr) -> pl.Expr:
    digits = text.str.replace_all("-", "").str.extract(r"^([1-9][0-9]{7})$")
    return digits.str.to_date("%Y%m%d", strict=False).cast(pl.Int64)


LONGITUDE = number(-180, 180, "a longitude from -180 to 180")
LATITUDE = number(-90, 90, "a latitude from -90 to 90")
SEQUENCE = number(0, 1e15, "a whole number")
TIME = FieldType(_seconds, "a time such as 06:30:00 or 25:10:00")
DAY = FieldType(_day, "a date such as 20250131")  # read as days since 1970


def parse(
    frame: pl.DataFrame,
    file: str,
    report: Report = refuse,
    *,
    blank: bool = False,
    **types: FieldType,
) -> pl.DataFrame:
    """Converts the named columns. With `blank`, an empty cell is null instead of a fault."""
    typed = [kind.read(pl.col(column)).alias(column) for column, kind in types.items()]
    parsed = frame.with_columns(typed)
    for column, kind in types.items():
        bad = frame.filter(parsed[column].is_null())
        if blank:
            bad = bad.filter(pl.col(column) != "")
        report(BadCells(bad, file, column, "cannot be read", f"Write {kind.wanted}."))
    return parsed


def unique(
    frame: pl.DataFrame, file: str, key: Sequence[str], report: Report = refuse
) -> pl.DataFrame:
    """Drops rows that are repeated whole, and reports rows that say different things of one key."""
    frame = frame.filter(pl.struct(pl.exclude("row")).is_first_distinct())
    is_first = pl.struct(key).is_first_distinct()
    remedy = "Remove or renumber one of them."
    report(BadCells(frame.filter(~is_first), file, key[-1], "repeats an earlier row's", remedy))
    return frame.filter(is_first)
