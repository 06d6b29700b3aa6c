"""Telling a table's data rows from its notes, its totals and its broken rows."""

import math
import re

import polars as pl

from mulsrs.tables.grid import Grid, tidy
from mulsrs.tables.headers import Header
from mulsrs.tables.numbers import readings
from mulsrs.tables.table import Table

TOTAL = (
    r"(?i)^(.* )?((grand|sub)[ -]?)?(totals?|totale|totaal|sum|summe|gesamt\w*|suma|soma|итого|всего|합계)( .*|:)?$"
    r"|(合 *计|总 *计|小 *计|总和|汇总|合計|總計)[:\uff1a]?$"
)
_NOTE = r"(?i)^(#|```|\*|(sources?|notes?|注|备注|说明|数据来源|来源) *[:\uff1a])"


def data_rows(grid: Grid, header: Header) -> Table:
    """The text of the data rows under the header, by column."""
    body = grid.cells.slice(header.start)
    named = {name: pl.col(str(heading.position)) for name, heading in header.headings.items()}
    headers = {name: heading.typed for name, heading in header.headings.items()}
    table = Table(
        grid.file, body.select("row", **named), headers, [], [*grid.warnings, *header.warnings]
    )
    cells = [pl.col(name) for name in grid.columns]
    alone = pl.sum_horizontal(cell.is_not_null() for cell in cells) == 1
    note = body.select(alone & pl.coalesce(cells).str.contains(_NOTE)).to_series()
    overflowing = _overflowing(grid, header, body) & ~note
    if overflowing.any():
        remedy = (
            f"Put quotes around a cell that contains {grid.separator!r}, or name the extra column."
        )
        problem = "has more cells than the header has columns"
        table.faults += table.faults_at(body.filter(overflowing), None, lambda _: (problem, remedy))
    _warn_of_short_rows(table, grid, header, ~note)
    left_out = note | overflowing
    if left_out.any():
        table.frame, body = table.frame.filter(~left_out), body.filter(~left_out)
    _drop_totals(table, header, body.select(pl.coalesce(cells)).to_series())
    return table


def _overflowing(grid: Grid, header: Header, body: pl.DataFrame) -> pl.Series:
    """The rows of a text file whose cells a stray separator may have shifted."""
    if grid.fields is None:
        return pl.repeat(False, body.height, eager=True)
    width: int = grid.fields[header.index]
    longer = grid.fields.slice(header.start) > width
    if not longer.any():
        return longer
    beyond = body.select(pl.any_horizontal(pl.col(grid.columns[width:]).is_not_null())).to_series()
    # Where other rows end in an empty cell, an empty cell too many is as suspect as a full one.
    return beyond | (longer & body[grid.columns[width - 1]].filter(~longer).has_nulls())


def _warn_of_short_rows(table: Table, grid: Grid, header: Header, is_data: pl.Series) -> None:
    """A cell that was left out in the middle of a row shifts the rest, and a cut file loses its last ones."""
    if grid.fields is None:
        return
    last = max(heading.position for heading in header.headings.values())
    short = table.frame["row"].filter(is_data & (grid.fields.slice(header.start) <= last))
    if len(short):
        problem = f"has fewer cells than the header, so the last count as empty ({len(short):,} in this table)"
        table.warnings.append(
            table.fault(problem, "Check that each cell is under its own column.", short[0])
        )


def _drop_totals(table: Table, header: Header, first_cells: pl.Series) -> None:
    """A row that is labelled as a total is one if it lacks a required cell, or comes last and adds up."""
    frame = table.frame
    labelled = first_cells.str.contains(TOTAL)
    columns = [heading.column for heading in header.headings.values()]
    keys = [column.name for column in columns if column.kind == "id"]
    if frame.height and any(re.search(TOTAL, tidy(frame[key][-1] or "")) for key in keys):
        labelled[frame.height - 1] = True
    if not labelled.any():
        return
    # Only coordinates may be negative, and a place cannot do without them.
    needed = [column.name for column in columns if column.required or column.range.low < 0]
    totals = (
        labelled
        & frame.select(pl.any_horizontal(pl.lit(False), pl.col(needed).is_null())).to_series()
    )
    numeric = [column.name for column in columns if column.numeric]
    adds_up = labelled[-1] and any(_last_is_sum(frame[name], ~totals) for name in numeric)
    if adds_up:
        totals[frame.height - 1] = True
    unconfirmed = frame.filter(totals).head(int(totals.sum()) - adds_up)
    if unconfirmed.height:
        problem = f"was left out as a row of totals ({unconfirmed.height:,} in this table)"
        table.warnings.append(
            table.fault(problem, "If it is data, fill in its empty cells.", unconfirmed["row"][0])
        )
    table.frame = frame.filter(~totals)


def _last_is_sum(cells: pl.Series, is_data: pl.Series) -> bool:
    both = readings(cells)
    return any(
        numbers[-1]
        and math.isclose(numbers[-1], float(numbers[:-1].filter(is_data[:-1]).sum()), rel_tol=1e-4)
        for numbers in (both.point, both.comma)
    )
