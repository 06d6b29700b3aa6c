"""Demand laid out as a matrix of depots and customers, either way round."""

import re
from dataclasses import dataclass

import polars as pl

from mulsrs.case.limits import MAX_ROWS, refuse_beyond
from mulsrs.case.reading.cells import type_cells
from mulsrs.case.reading.columns import Column, fold
from mulsrs.case.reading.grid import Grid, tidied
from mulsrs.case.reading.headers import Heading, other_scale
from mulsrs.case.reading.options import ReadOptions
from mulsrs.case.reading.rows import NOTE, TOTAL
from mulsrs.case.reading.table import Table
from mulsrs.errors import Fault, InputError


@dataclass(frozen=True)
class Axis:
    """The column of the demand list that one side of the matrix stands for, and the ids that it may hold."""

    column: Column
    ids: frozenset[str]


@dataclass(frozen=True)
class Corner:
    """The cell with one kind of id to its right and the other below."""

    index: int
    position: int


def find_corner(grid: Grid, depots: Axis, customers: Axis) -> Corner | None:
    """The first row, and in it the column, from which known ids run across and down."""
    best, most = None, 0
    for index, row in enumerate(grid.head[:-1]):
        for position in range(min(len(row) - 1, 4)):
            across = [cell for cell in row[position + 1 :] if cell]
            down = [below[position] for below in grid.head[index + 1 :] if below[position]]
            for top, side in ((depots, customers), (customers, depots)):
                above, beside = sum(cell in top.ids for cell in across), sum(cell in side.ids for cell in down)
                if above and beside and 3 * above >= len(across) and above + beside > most:
                    best, most = Corner(index, position), above + beside
        if best:
            return best
    return None


def matrix_table(grid: Grid, corner: Corner, axes: tuple[Axis, Axis], parcels: Column, options: ReadOptions) -> Table:
    """The matrix as a list, depot by depot. An empty cell is no pair."""
    known = axes[0].ids | axes[1].ids
    header, label = grid.head[corner.index], str(corner.position)
    _refuse_other_scale(grid, corner)
    body = grid.cells.slice(corner.index + 1).with_columns(tidied(pl.col(label)))
    is_aside = pl.col(label).str.contains(f"{TOTAL}|{NOTE}") & ~pl.col(label).is_in(list(known))
    body = body.filter(~is_aside.fill_null(False))
    across = {
        str(position): cell
        for position, cell in enumerate(header)
        if position > corner.position and (cell in known or _holds_parcels(cell, body[str(position)]))
    }
    top, side = _orient(grid, header[corner.position], list(across.values()), body[label], axes, options)
    refuse_beyond(sum(body[name].count() for name in across), MAX_ROWS["demand"], "pairs", grid.file)

    pairs = body.select("row", *across, **{side.column.name: label})
    pairs = pairs.unpivot(list(across), index=["row", side.column.name], value_name=parcels.name)
    pairs = pairs.filter(~pl.col(parcels.name).str.contains("^[-–—]$"))
    ids = pl.col("variable").replace_strict(
        {name: cell or None for name, cell in across.items()}, return_dtype=pl.String
    )
    pairs = pairs.with_columns(**{top.column.name: ids, "header": ids}).drop("variable")
    if side is axes[0]:
        pairs = pairs.sort("row", maintain_order=True)
    table = Table(grid.file, pairs, {}, warnings=list(grid.warnings))
    headings = [Heading(column, 0, column.name, "") for column in (top.column, side.column, parcels)]
    type_cells(table, headings, grid.separator, options)
    return table


def _holds_parcels(header: str, cells: pl.Series) -> bool:
    """Whether a column under no known id is meant as demand, so that its id is at fault, and not as totals or names."""
    return not re.search(TOTAL, header) and cells.str.contains(r"^\W*\d[\d\W]*$").any()


def _refuse_other_scale(grid: Grid, corner: Corner) -> None:
    for row, cells in zip(grid.cells["row"], grid.head[: corner.index + 1], strict=False):
        for unit in re.findall(r"[(\uff08]([^()]*)[)\uff09]|(?:单位|[Uu]nits?)\W(.*)", " ".join(cells)):
            if other_scale(text := "".join(unit)) and not re.search(r"(19|20)\d\d", text):
                remedy = "Convert the numbers to parcels a day, and remove the unit."
                raise InputError(Fault(f"the unit {text.strip()!r} is not parcels a day", remedy, grid.file, row))


def _orient(
    grid: Grid, corner: str, across: list[str], down: pl.Series, axes: tuple[Axis, Axis], options: ReadOptions
) -> tuple[Axis, Axis]:
    """The axes along the top and down the side: as declared, as the ids show, or as the corner cell names them."""
    depots, customers = axes
    ways = {"columns": (depots, customers), "rows": (customers, depots)}
    if options.depots_in:
        return ways[options.depots_in]
    labels = set(down.drop_nulls())
    fits = {way: len(top.ids.intersection(across)) + len(side.ids & labels) for way, (top, side) in ways.items()}
    if fits["columns"] != fits["rows"]:
        return ways[max(fits, key=fits.__getitem__)]
    named = [way for way, (_, side) in ways.items() if fold(corner.partition("\\")[0]) in side.column.spellings[:1]]
    if named:
        return ways[named[0]]
    problem = "is a matrix whose ids fit either way round, so it is ambiguous which side has the depots"
    remedy = f"If they run across the top, {options.how('depots_in', 'columns')}; if down the side, say rows."
    raise InputError(Fault(problem, remedy, grid.file))
