"""Frames in memory, of polars or pandas, to a grid."""

import sys
from collections.abc import Collection, Mapping
from typing import Any

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.tables.forks import refuse_forked
from mulsrs.tables.grids.grid import Grid, make_grid, stored_numbers, visible
from mulsrs.tables.hints import first_line, listed

_REFUSALS = (TypeError, ValueError, OverflowError, pl.exceptions.PolarsError)


def as_frame(name: str, given: Any, columns: Collection[str] | None = None) -> pl.DataFrame:
    """A plain polars frame from any polars or pandas frame, dict of lists or list of dicts.

    With `columns`, it has only those of them that are there. `name` is for the message.
    """
    refuse_forked()
    try:
        frame = pl.DataFrame(_series_of(given))
    except _REFUSALS as error:
        problem = f"is not a table of text and numbers ({first_line(error)})"
        remedy = "Give a polars or pandas frame, or a dict of lists."
        raise InputError(Fault(problem, remedy, name)) from error
    if columns is None:
        return frame
    return pl.DataFrame(frame[column] for column in columns if column in frame.columns)


def frame_grid(name: str, given: Any) -> Grid:
    """The grid of whatever `as_frame` takes. Its first data row is row 1."""
    columns = [
        pl.concat([pl.Series(column.name, [column.name]), _as_text(column)])
        for column in as_frame(name, given)
    ]
    return make_grid(name, pl.DataFrame(columns), first_row=0)


def _series_of(given: Any) -> list[pl.Series]:
    if isinstance(given, str | bytes):
        raise TypeError("it is text")
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(given, pandas.DataFrame):
        return _pandas_series(given)
    if isinstance(given, Mapping) and all(isinstance(cells, list) for cells in given.values()):
        return [_series(str(name), cells) for name, cells in given.items()]
    if isinstance(given, pl.LazyFrame):
        given = given.collect()
    if not isinstance(given, pl.DataFrame):
        given = pl.DataFrame(given, strict=False, infer_schema_length=None)
    return list(given.get_columns())


def _pandas_series(frame: Any) -> list[pl.Series]:
    """By way of lists: polars would need pyarrow, and NaN is pandas's empty cell."""
    levels = [name for name in frame.index.names if name and name not in frame.columns]
    if levels:
        frame = frame.reset_index(levels)
    if frame.columns.has_duplicates:
        raise ValueError(f"it repeats {listed(list(frame.columns[frame.columns.duplicated()]))}")
    return [
        _series(str(name), cells.astype(object).where(cells.notna(), None).tolist())
        for name, cells in frame.items()
    ]


def _series(name: str, cells: list[Any]) -> pl.Series:
    """Cells that polars has no type for, or would lose, become text."""
    try:
        series = pl.Series(name, cells, strict=False)
    except _REFUSALS:
        return _printed(name, cells)
    if series.dtype == pl.Object or series.null_count() > sum(cell is None for cell in cells):
        return _printed(name, cells)
    return series


def _printed(name: str, cells: list[Any]) -> pl.Series:
    return pl.Series(name, [None if cell is None else str(cell) for cell in cells], pl.String)


def _as_text(column: pl.Series) -> pl.Series:
    dtype = column.dtype
    if dtype.is_nested() or dtype in (pl.Object, pl.Binary):
        column = _printed(column.name, column.to_list())
    cells = pl.col("cells")
    if dtype.is_numeric():
        text = stored_numbers(cells)
    elif dtype == pl.Duration:
        text = _hours_minutes_seconds(cells.dt.total_seconds())
    else:
        text = visible(cells.cast(pl.String))
    return column.to_frame("cells").select(text).to_series().alias(column.name)


def _hours_minutes_seconds(seconds: pl.Expr) -> pl.Expr:
    parts = (seconds // 3600, seconds // 60 % 60, seconds % 60)
    return pl.concat_str([part.cast(pl.String).str.zfill(2) for part in parts], separator=":")
