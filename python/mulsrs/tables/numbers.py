"""Cells to numbers, whichever marks they use for decimals and thousands."""

from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from mulsrs.tables.grids.grid import STORED_NUMBER

MARKS = ("point", "comma")
_CURRENCY = r"^[$€£¥₹₩]\s*|\s*[$€£¥₹₩元]$"
# Thousands come in threes, or in India's twos before the last three.
_WHOLE = r"(\d*|[1-9]\d{{0,2}}({0}\d{{3}})+|[1-9]\d?({0}\d\d)+{0}\d{{3}})"
_THOUSANDS = {"point": "[, ]", "comma": "[. ]"}
_PATTERNS = {
    "point": rf"^[+-]?{_WHOLE.format(_THOUSANDS['point'])}(\.\d*)?([eE][+-]?\d+)?$",
    "comma": rf"^[+-]?{_WHOLE.format(_THOUSANDS['comma'])}(,\d*)?([eE][+-]?\d+)?$",
}


@dataclass(frozen=True)
class Readings:
    """A column's numbers under each decimal mark; null where a cell is no such number."""

    point: pl.Series
    comma: pl.Series

    def by(self, mark: str) -> pl.Series:
        return self.point if mark == "point" else self.comma

    def votes(self, mark: str) -> int:
        """How many cells are numbers with this decimal mark alone."""
        has_one_reading = self.point.is_null() | self.comma.is_null()
        return int((self.by(mark).is_not_null() & has_one_reading).sum())

    def ambiguous(self) -> pl.Series:
        """Which cells, like 1.234, are a different number under each mark."""
        return (self.point != self.comma).fill_null(False)

    def smaller(self) -> pl.Series:
        """Each cell with its mark taken for a decimal one."""
        comma_is_smaller = (self.comma.abs() < self.point.abs()).fill_null(False)
        return self.comma.zip_with(comma_is_smaller, self.point)


def plain_numbers(cells: pl.Series) -> pl.Series | None:
    """A column's numbers if each is stored as one, or written as programs write it; else None."""
    numbers = cells.str.strip_prefix(STORED_NUMBER).cast(pl.Float64, strict=False)
    return numbers if numbers.null_count() == cells.null_count() else None


def readings(cells: pl.Series) -> Readings:
    cell = pl.col("cell")
    text = cell.str.normalize("NFKC").str.replace_all(_CURRENCY, "")
    text = text.str.replace_all("['’]", " ").str.replace("−", "-")
    stored = pl.when(cell.str.starts_with(STORED_NUMBER)).then(cell.str.slice(1))

    def read(mark: str) -> pl.Expr:
        digits = pl.col("text").str.replace_all(_THOUSANDS[mark], "").str.replace(",", ".")
        written = pl.when(pl.col("text").str.contains(_PATTERNS[mark])).then(digits)
        return pl.coalesce(stored, written).cast(pl.Float64, strict=False).alias(mark)

    column = cells.to_frame("cell")
    distinct = column.unique().with_columns(text=text).select(cell, *map(read, MARKS))
    both = column.join(distinct, on="cell", how="left", maintain_order="left")
    return Readings(both["point"], both["comma"])


def shown_mark(columns: Iterable[Readings]) -> str | None:
    """The decimal mark that some cells need and none contradicts."""
    columns = list(columns)
    needed = [mark for mark in MARKS if any(column.votes(mark) for column in columns)]
    return needed[0] if len(needed) == 1 else None
