"""From a file to a table."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from mulsrs.errors import Fault, InputError
from mulsrs.tables.cells import type_cells
from mulsrs.tables.columns import Column
from mulsrs.tables.forks import refuse_forked
from mulsrs.tables.grids.delimited import text_grid
from mulsrs.tables.grids.encodings import read_bytes
from mulsrs.tables.grids.grid import Grid
from mulsrs.tables.grids.workbook import Workbook, is_workbook
from mulsrs.tables.headers import Header, count_known, find_header
from mulsrs.tables.hints import listed
from mulsrs.tables.limits import MOST_ROWS, refuse_beyond
from mulsrs.tables.options import ReadOptions
from mulsrs.tables.rows import data_rows
from mulsrs.tables.table import InputTable

AlsoFits = Callable[[Grid], bool]  # knows a sheet that holds the table, but not under its header


def read_table(
    path: Path, columns: Sequence[Column], options: ReadOptions | None = None
) -> InputTable:
    """Reads the columns from a text file or a workbook. An InputError lists every fault."""
    options = options or ReadOptions()
    table = grid_table(file_grid(path, str(path), columns, options), columns, options)
    if table.faults:
        raise InputError(table.faults)
    return table


def file_grid(
    path: Path,
    file: str,
    columns: Sequence[Column],
    options: ReadOptions,
    also_fits: AlsoFits | None = None,
) -> Grid:
    """The grid of a text file, or of the one sheet of a workbook that holds these columns."""
    refuse_forked()
    data = read_bytes(path, file)
    if not is_workbook(data):
        return text_grid(data, file, options, partial(count_known, columns=columns))
    book = Workbook(data, file)
    if options.sheet:
        return book.grid(book.sheet_named(options.sheet))
    grids = {sheet: book.grid(sheet) for sheet in book.sheets}
    if not grids:
        raise InputError(Fault("has no sheets", "Save it again as xlsx or CSV.", file))
    headers = {sheet: find_header(grid, columns) for sheet, grid in grids.items()}
    fitting = [
        sheet for sheet, header in headers.items() if len(header.headings) > 1 and not header.faults
    ]
    if also_fits:
        fitting += [sheet for sheet in grids if sheet not in fitting and also_fits(grids[sheet])]
    if len(fitting) > 1:
        problem = f"the sheets {listed(fitting)} could each be the table"
        remedy = f"To choose one, {options.how('sheet', fitting[0])}."
        raise InputError(Fault(problem, remedy, file))
    if fitting:
        return grids[fitting[0]]
    return grids[max(grids, key=lambda sheet: len(headers[sheet].headings))]


def grid_table(
    grid: Grid, columns: Sequence[Column], options: ReadOptions, most_rows: int = MOST_ROWS
) -> InputTable:
    """The table in a grid, with the faults of its cells. A faulty header raises an InputError."""
    return table_under(find_header(grid, columns), grid, options, most_rows)


def table_under(
    header: Header, grid: Grid, options: ReadOptions, most_rows: int = MOST_ROWS
) -> InputTable:
    """The same, for a header that is already known."""
    if header.faults:
        raise InputError(header.faults)
    refuse_beyond(grid.cells.height - header.start, most_rows, "rows", grid.file)
    table = data_rows(grid, header)
    type_cells(table, list(header.headings.values()), grid.separator, options)
    return table
