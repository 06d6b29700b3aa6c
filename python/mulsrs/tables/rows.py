"""Telling a table's data rows from its notes, its totals and its broken rows."""

import math
import re

import polars as pl

from mulsrs.tables.grids.grid import Grid, tidy
from mulsrs.tables.headers import Header
from mulsrs.tables.numbers import readings
from mulsrs.tables.table import InputTable

TOTAL = (
    r"(?i)^(.* )?((grand|sub)[ -]?)?"
    r"(totals?|totale|totaal|sum|summe|gesamt\w*|suma|soma|итого|всего|합계)( .*|:)?$"
    r"|(合 *计|总 *计|小 *计|总和|汇总|合計|總計)[:\uff1a]?$"
)
_NOTE = r"(?i)^(#|```|\*|(sources?|notes?|units?|注|备注|说明|数据来源|来源|单位) *[:\uff1a])"
_SUM_TOLERANCE = 1e-4  # of a total whose parts were rounded


def data_rows(grid: Grid, header: Header) -> InputTable:
    """The text of the data rows under the header, by column."""
    body = grid.cells.slice(header.start)
    named = {name: pl.col(str(heading.position)) for name, heading in header.headings.items()}
    headers = {name: heading.typed for name, heading in header.headings.items()}
    warnings = [*grid.warnings, *header.warnings]
    table = InputTable(grid.file, body.select("row", **named), headers, warnings=warnings)

    first_cells = body.select(pl.coalesce(grid.columns)).to_series()
    filled = body.select(pl.sum_horizontal(pl.col(grid.columns).is_not_null())).to_series()
    is_note = filled == 1
    if is_note.any():
        is_note &= first_cells.str.contains(_NOTE)
    overflows = _overflowing(grid, header, body) & ~is_note
    if overflows.any():
        problem = "has more cells than the header has columns"
        remedy = (
            f"Put quotes around a cell that contains {grid.separator!r}, or name the extra column."
        )
        table.report(body.filter(overflows), None, lambda _: (problem, remedy))
    _warn_of_short_rows(table, grid, header, ~is_note)
    is_data = ~(is_note | overflows)
    table.frame = table.frame.filter(is_data)
    _drop_totals(table, header, first_cells.filter(is_data))
    return table


def _overflowing(grid: Grid, header: Header, body: pl.DataFrame) -> pl.Series:
    """The rows of a text file whose cells a stray separator may have shifted."""
    if grid.fields is None:
        return pl.repeat(False, body.height, eager=True)
    width: int = grid.fields[header.index]
    is_longer = grid.fields.slice(header.start) > width
    if not is_longer.any():
        return is_longer
    extra_cells = pl.col(grid.columns[width:])
    has_extra = body.select(pl.any_horizontal(extra_cells.is_not_null())).to_series()
    # Where other rows end in an empty cell, an empty cell too many is as suspect as a full one.
    others_end_empty = body[grid.columns[width - 1]].filter(~is_longer).has_nulls()
    return has_extra | (is_longer & others_end_empty)


def _warn_of_short_rows(table: InputTable, grid: Grid, header: Header, is_data: pl.Series) -> None:
    """A cell left out in the middle of a row shifts the rest, and a cut file loses its last."""
    if grid.fields is None:
        return
    last = max((heading.position for heading in header.headings.values()), default=0)
    short = table.frame["row"].filter(is_data & (grid.fields.slice(header.start) <= last))
    if len(short):
        problem = "has fewer cells than the header, so the last count as empty"
        problem += f" ({len(short):,} in this table)"
        remedy = "Check that each cell is under its own column."
        table.warnings.append(table.fault(problem, remedy, short[0]))


def _drop_totals(table: InputTable, header: Header, first_cells: pl.Series) -> None:
    """A row labelled as a total is one if it lacks a required cell, or comes last and adds up."""
    frame = table.frame
    last = frame.height - 1
    is_labelled = first_cells.str.contains(TOTAL)
    columns = [heading.column for heading in header.headings.values()]
    ids = [column.name for column in columns if column.kind == "id"]
    if frame.height and any(re.search(TOTAL, tidy(frame[name][last] or "")) for name in ids):
        is_labelled[last] = True
    if not is_labelled.any():
        return
    # Only coordinates may be negative, and a place cannot do without them.
    needed = [column.name for column in columns if column.required or column.range.low < 0]
    lacks_a_cell = frame.select(pl.any_horizontal(pl.lit(False), pl.col(needed).is_null()))
    is_total = is_labelled & lacks_a_cell.to_series()
    numeric = [column.name for column in columns if column.numeric]
    adds_up = is_labelled[last] and any(_last_is_sum(frame[name], ~is_total) for name in numeric)
    if adds_up:
        is_total[last] = True
    unconfirmed = frame["row"].filter(is_total)
    if adds_up:
        unconfirmed = unconfirmed[:-1]
    if len(unconfirmed):
        problem = f"was left out as a row of totals ({len(unconfirmed):,} in this table)"
        remedy = "If it is data, fill in its empty cells."
        table.warnings.append(table.fault(problem, remedy, unconfirmed[0]))
    table.frame = frame.filter(~is_total)


def _last_is_sum(cells: pl.Series, is_data: pl.Series) -> bool:
    both = readings(cells)
    for numbers in (both.point, both.comma):
        total = float(numbers[:-1].filter(is_data[:-1]).sum())
        if numbers[-1] and math.isclose(numbers[-1], total, rel_tol=_SUM_TOLERANCE):
            return True
    return False
