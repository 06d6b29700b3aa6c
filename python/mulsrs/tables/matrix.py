"""Demand laid out as a matrix of depots and customers, either way round."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.tables.cells import type_cells
from mulsrs.tables.columns import Column, fold
from mulsrs.tables.grids.grid import NO_RESULT, Grid, tidied
from mulsrs.tables.headers import Heading
from mulsrs.tables.limits import MAX_ROWS, refuse_beyond
from mulsrs.tables.options import ReadOptions
from mulsrs.tables.rows import TOTAL
from mulsrs.tables.table import InputTable
from mulsrs.tables.units import other_scale, unit_phrases

_MOST_LABEL_COLUMNS = 4  # of names and the like, at the left or right edge
_LEAST_KNOWN_SHARE = 1 / 3  # of the cells across the top
_YEAR = re.compile(r"(19|20)\d\d")
_NUMBER_OR_FORMULA = rf"^\W*\d[\d\W]*$|^{NO_RESULT}"
_DASH = "^[-–—]$"


@dataclass(frozen=True)
class MatrixSide:
    """The column of the demand list that one side of the matrix stands for, and its ids."""

    column: Column
    ids: dict[str, int]  # with the position of each in its own table

    @cached_property
    def _by_lower_case(self) -> dict[str, str]:
        counts = Counter(name.lower() for name in self.ids)
        return {name.lower(): name for name in self.ids if counts[name.lower()] == 1}

    def id_of(self, header: str) -> str | None:
        """The id that a header means: like any header, it may be in another letter case."""
        return header if header in self.ids else self._by_lower_case.get(header.lower())

    def count_in(self, headers: list[str]) -> int:
        return sum(self.id_of(header) is not None for header in headers)

    def positions(self) -> pl.Expr:
        ids = pl.col(self.column.name)
        return ids.replace_strict(self.ids, default=None, return_dtype=pl.Int64)


@dataclass(frozen=True)
class Corner:
    """The cell with one kind of id beside it and the other below."""

    index: int
    position: int
    across: range  # the positions beside it


def find_corner(grid: Grid, depots: MatrixSide, customers: MatrixSide) -> Corner | None:
    """The first row, and in it the column, from which known ids run across and down."""
    width = len(grid.columns)
    at_left = range(min(width, _MOST_LABEL_COLUMNS))
    at_right = range(max(width - _MOST_LABEL_COLUMNS, 0), width)
    for index in range(len(grid.head)):
        corners = [Corner(index, position, range(position + 1, width)) for position in at_left]
        corners += [Corner(index, position, range(position)) for position in at_right]
        counts = [_ids_around(grid, corner, depots, customers) for corner in corners]
        if any(counts):
            return corners[counts.index(max(counts))]
    return None


def _ids_around(grid: Grid, corner: Corner, depots: MatrixSide, customers: MatrixSide) -> int:
    """How many known ids run across and down from a cell; 0 if it is no corner."""
    row = grid.head[corner.index]
    if row[corner.position] in depots.ids or row[corner.position] in customers.ids:
        return 0
    across = [row[position] for position in corner.across if row[position]]
    down = [lower[corner.position] for lower in grid.head[corner.index + 1 :]]
    most = 0
    for top, side in ((depots, customers), (customers, depots)):
        above = top.count_in(across)
        below = sum(cell in side.ids for cell in down)
        if above and below and above >= _LEAST_KNOWN_SHARE * len(across):
            most = max(most, above + below)
    return most


def matrix_table(
    grid: Grid,
    corner: Corner,
    axes: tuple[MatrixSide, MatrixSide],
    parcels: Column,
    options: ReadOptions,
) -> InputTable:
    """The matrix as a list, in the order of the axes' own tables. An empty cell is no pair."""
    _refuse_other_scale(grid, corner)
    known = axes[0].ids | axes[1].ids
    header = grid.head[corner.index]
    label = str(corner.position)
    body = grid.cells.slice(corner.index + 1)
    body = body.with_columns(tidied(body[label]))
    # A note needs no such care as a total: its empty cells are no pairs.
    is_total = pl.col(label).str.contains(TOTAL) & ~pl.col(label).is_in(list(known))
    body = body.filter(~is_total.fill_null(False))
    across = {
        str(position): header[position]
        for position in corner.across
        if header[position] in known or _holds_parcels(header[position], body[str(position)])
    }
    corner_cell = header[corner.position]
    top, side = _orient(grid, corner_cell, list(across.values()), body[label], axes, options)
    id_above = {name: top.id_of(cell) or cell or None for name, cell in across.items()}
    pair_count = sum(body[name].count() for name in across)
    refuse_beyond(pair_count, MAX_ROWS["demand"], "pairs", grid.file)

    pairs = body.select("row", *across, pl.col(label).alias(side.column.name))
    pairs = pairs.unpivot(list(across), index=["row", side.column.name], value_name=parcels.name)
    pairs = pairs.filter(~pl.col(parcels.name).str.contains(_DASH))
    ids = pl.col("variable").replace_strict(id_above, return_dtype=pl.String)
    pairs = pairs.with_columns(ids.alias(top.column.name), header=ids).drop("variable")
    pairs = pairs.sort([axis.positions() for axis in axes], maintain_order=True)
    table = InputTable(grid.file, pairs, {}, warnings=list(grid.warnings))
    columns = (top.column, side.column, parcels)
    headings = [Heading(column, 0, column.name, "") for column in columns]
    type_cells(table, headings, grid.separator, options)
    return table


def _holds_parcels(header: str, cells: pl.Series) -> bool:
    """Whether a column under no known id is meant as demand, and not as totals or names."""
    return not re.search(TOTAL, header) and cells.str.contains(_NUMBER_OR_FORMULA).any()


def _refuse_other_scale(grid: Grid, corner: Corner) -> None:
    for index in range(corner.index + 1):
        for unit in unit_phrases(grid.head[index]):
            if other_scale(unit) and not _YEAR.search(unit):
                problem = f"the unit {unit!r} is not parcels a day"
                remedy = "Convert the numbers to parcels a day, and remove the unit."
                raise InputError(Fault(problem, remedy, grid.file, grid.row_number(index)))


def _orient(
    grid: Grid,
    corner: str,
    across: list[str],
    down: pl.Series,
    axes: tuple[MatrixSide, MatrixSide],
    options: ReadOptions,
) -> tuple[MatrixSide, MatrixSide]:
    """The axes along the top and down the side: as declared, or as the ids or the corner show."""
    depots, customers = axes
    ways = {"columns": (depots, customers), "rows": (customers, depots)}
    if options.depots_in:
        return ways[options.depots_in]
    labels = set(down.drop_nulls())
    fits = {
        way: top.count_in(across) + len(side.ids.keys() & labels)
        for way, (top, side) in ways.items()
    }
    if fits["columns"] != fits["rows"]:
        return ways[max(fits, key=fits.__getitem__)]
    for top, side in ways.values():
        if fold(corner.partition("\\")[0]) == side.column.name:
            return top, side
    problem = (
        "is a matrix whose ids fit either way round, so it is ambiguous which side has the depots"
    )
    how = options.how("depots_in", "columns")
    remedy = f"If they run across the top, {how}; if down the side, say rows."
    raise InputError(Fault(problem, remedy, grid.file))
