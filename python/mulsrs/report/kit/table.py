"""A frame as a table on the page."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from mulsrs.report.kit.numbers import Format, amount


@dataclass(frozen=True)
class PageColumn:
    key: str
    label: str
    unit: str = ""
    format: Format = amount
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
    columns: Sequence[PageColumn]
    caption: str = ""
    folded: bool = False
    """Shown, and printed, only once the reader opens it."""
    sortable: bool = True
    """If not, it is a set text: shown whole, in its order."""
    numeric: Sequence[str] = ()
    """Columns of text that align as numbers do."""

    def numeric_flags(self) -> list[bool]:
        """Whether each column aligns as numbers do."""
        return [
            self.frame.schema[column.key].is_numeric() or column.key in self.numeric
            for column in self.columns
        ]

    def rows(self) -> list[tuple[Cell, ...]]:
        columns = [self._cells(column) for column in self.columns]
        return list(zip(*columns, strict=True))

    def _cells(self, column: PageColumn) -> list[Cell]:
        values = self.frame[column.key]
        if values.dtype.is_numeric():
            return [_number_cell(value, column.format) for value in values.to_list()]
        return [_text_cell(value) for value in values.to_list()]


def _number_cell(value: float | None, format: Format) -> Cell:
    if value is None or math.isnan(value):
        return Cell("–")
    return Cell(format(value), value)


def _text_cell(value: object) -> Cell:
    if value is None:
        return Cell("")
    if isinstance(value, bool):
        return Cell("yes" if value else "no")
    return Cell(str(value))
