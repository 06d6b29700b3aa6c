"""A frame as a table on the page."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from mulsrs.report.kit.numbers import Format, whole


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    unit: str = ""
    format: Format = whole
    """Used if the frame's column holds numbers."""


class Cell(NamedTuple):
    text: str
    number: float | None = None
    """What the cell sorts by, and the exact figure behind a rounded text."""


@dataclass(frozen=True)
class Table:
    name: str
    """Its id on the page."""
    title: str
    frame: pl.DataFrame
    columns: Sequence[Column]
    caption: str = ""
    folded: bool = False
    """Shown, and printed, only once the reader opens it."""
    sortable: bool = True
    """If not, it is a set text: shown whole, in its order."""
    numeric: Sequence[str] = ()
    """Columns of text that align as numbers do."""

    def holds_numbers(self, column: Column) -> bool:
        return self.frame.schema[column.key].is_numeric() or column.key in self.numeric

    def rows(self) -> list[tuple[Cell, ...]]:
        return list(zip(*map(self._cells, self.columns), strict=True))

    def _cells(self, column: Column) -> list[Cell]:
        values = self.frame[column.key]
        if values.dtype == pl.Boolean:
            return [Cell({True: "yes", False: "no", None: ""}[value]) for value in values.to_list()]
        if not values.dtype.is_numeric():
            return [Cell("" if value is None else str(value)) for value in values.to_list()]
        return [
            Cell("–") if value is None or math.isnan(value) else Cell(column.format(value), value)
            for value in values.to_list()
        ]
