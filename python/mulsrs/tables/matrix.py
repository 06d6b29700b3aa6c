"""Demand laid out as a matrix of depots and customers, either way round."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.tables.cells import type_cells
from mulsrs.tables.columns import Column, fold
from mulsrs.tables.grid import Grid, tidied
from mulsrs.tables.headers import Heading, other_scale
from mulsrs.tables.limits import MAX_ROWS, refuse_beyond
from mulsrs.tables.options import ReadOptions
from mulsrs.tables.rows import TOTAL
from mulsrs.tables.table import Table

_MOST_LABEL_COLUMNS = 4  # of names and the like, at the left or right edge


@dataclass(frozen=True)
class Axis:
    """The column of the demand list that one side of the matrix stands for, and the ids that it may hold."""

    column: Column
    ids: dict[str, int]  # with the position of each in its own table

    @cached_property
    def _by_lower_case(self) -> dict[str, str]:
        counts = Counter(name.lower() for name in self.ids)
        return {name.lower(): name for name in self.ids if counts[name.lower()] == 1}

    def id_of(self, header: str) -> str | None:
        """The id that a header means: like any header, it may be in another letter case."""
        return header if header in self.ids else self._by_lower_case.get(header.lower())


@dataclass(frozen=True)
class Corner:
    """The cell with one kind of id beside it and the other below."""

    index: int
    position: int
    across: range  # the positions beside it


def find_corner(grid: Grid, depots: Axis, customers: Axis) -> Corner | None:
    """The first row, and in it the column, from which known ids run across and down."""
    width = len(grid.columns)
    sides = [(left, range(left + 1, width)) for left in range(min(width, _MOST_LABEL_COLUMNS))]
    sides += [(right, range(right)) for right in range(max(width - _MOST_LABEL_COLUMNS, 0), width)]
    for index, row in enumerate(grid.head):
        best, most = None, 0
        for position, span in sides:
            if row[position] in depots.ids or row[position] in customers.ids:
                continue
            across = [row[at] for at in span if row[at]]
            for top, side in ((depots, customers), (customers, depots)):
                above = sum(top.id_of(cell) is not None for cell in across)
                below = above and sum(
                    lower[position] in side.ids for lower in grid.head[index + 1 :]
                )
                if below and 3 * above >= len(across) and above + below > most:
                    best, most = Corner(index, position, span), above + below
        if best:
            return best
    return None


def matrix_table(
    grid: Grid, corner: Corner, axes: tuple[Axis, Axis], parcels: Column, options: ReadOptions
) -> Table:
    """The matrix as a list, in the order of the depots' and customers' own tables. An empty cell is no pair."""
    known = axes[0].ids | axes[1].ids
    header, label = grid.head[corner.index], str(corner.position)
    _refuse_other_scale(grid, corner)
    body = grid.cells.slice(corner.index + 1).with_columns(tidied(pl.col(label)))
    is_total = pl.col(label).str.contains(TOTAL) & ~pl.col(label).is_in(list(known))
    body = body.filter(
        ~is_total.fill_null(False)
    )  # a note needs no such care: its empty cells are no pairs
    across = {
        str(at): header[at]
        for at in corner.across
        if header[at] in known or _holds_parcels(header[at], body[str(at)])
    }
    top, side = _orient(
        grid, header[corner.position], list(across.values()), body[label], axes, options
    )
    across = {name: top.id_of(cell) or cell for name, cell in across.items()}
    refuse_beyond(
        sum(body[name].count() for name in across), MAX_ROWS["demand"], "pairs", grid.file
    )

    pairs = body.select("row", *across, **{side.column.name: label})
    pairs = pairs.unpivot(list(across), index=["row", side.column.name], value_name=parcels.name)
    pairs = pairs.filter(~pl.col(parcels.name).str.contains("^[-–—]$"))
    ids = pl.col("variable").replace_strict(
        {name: cell or None for name, cell in across.items()}, return_dtype=pl.String
    )
    pairs = pairs.with_columns(**{top.column.name: ids, "header": ids}).drop("variable")
    ranks = [
        pl.col(axis.column.name).replace_strict(axis.ids, default=None, return_dtype=pl.Int64)
        for axis in axes
    ]
    pairs = pairs.sort(ranks, maintain_order=True)
    table = Table(grid.file, pairs, {}, warnings=list(grid.warnings))
    headings = [
        Heading(column, 0, column.name, "") for column in (top.column, side.column, parcels)
    ]
    type_cells(table, headings, grid.separator, options)
    return table


def _holds_parcels(header: str, cells: pl.Series) -> bool:
    """Whether a column under no known id is meant as demand, so that its id is at fault, and not as totals or names."""
    return not re.search(TOTAL, header) and cells.str.contains(r"^\W*\d[\d\W]*$").any()


def _refuse_other_scale(grid: Grid, corner: Corner) -> None:
    for row, cells in zip(grid.cells["row"], grid.head[: corner.index + 1], strict=False):
        for unit in re.findall(
            r"[(\uff08]([^()]*)[)\uff09]|(?:单位|[Uu]nits?)\W(.*)", " ".join(cells)
        ):
            if other_scale(text := "".join(unit)) and not re.search(r"(19|20)\d\d", text):
                remedy = "Convert the numbers to parcels a day, and remove the unit."
                raise InputError(
                    Fault(f"the unit {text.strip()!r} is not parcels a day", remedy, grid.file, row)
                )


def _orient(
    grid: Grid,
    corner: str,
    across: list[str],
    down: pl.Series,
    axes: tuple[Axis, Axis],
    options: ReadOptions,
) -> tuple[Axis, Axis]:
    """The axes along the top and down the side: as declared, as the ids show, or as the corner cell names them."""
    depots, customers = axes
    ways = {"columns": (depots, customers), "rows": (customers, depots)}
    if options.depots_in:
        return ways[options.depots_in]
    labels = set(down.drop_nulls())
    fits = {
        way: sum(top.id_of(cell) is not None for cell in across) + len(side.ids.keys() & labels)
        for way, (top, side) in ways.items()
    }
    if fits["columns"] != fits["rows"]:
        return ways[max(fits, key=fits.__getitem__)]
    named = [
        way
        for way, (_, side) in ways.items()
        if fold(corner.partition("\\")[0]) == side.column.name
    ]
    if named:
        return ways[named[0]]
    problem = (
        "is a matrix whose ids fit either way round, so it is ambiguous which side has the depots"
    )
    remedy = f"If they run across the top, {options.how('depots_in', 'columns')}; if down the side, say rows."
    raise InputError(Fault(problem, remedy, grid.file))
