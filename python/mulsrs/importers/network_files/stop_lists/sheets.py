"""From a text file, the sheets of a workbook or the layers of a map to the rows of a list."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from mulsrs.case import Floats
from mulsrs.errors import Fault, InputError
from mulsrs.importers.columns import (
    AmbiguousColumnError,
    ColumnChoice,
    Named,
    Role,
    Where,
    choose_columns,
    table_grid,
)
from mulsrs.importers.contents import TableField, is_few_values
from mulsrs.importers.network_files.request import NetworkRequest
from mulsrs.importers.network_files.stop_lists import doubts
from mulsrs.importers.network_files.stop_lists.codes import in_best_order
from mulsrs.importers.network_files.stop_lists.line_names import (
    lines_in,
    routes_of,
    usual_spellings,
)
from mulsrs.importers.network_files.stop_lists.positions import place, position_form, stated_datum
from mulsrs.importers.network_files.stop_lists.roles import stop_roles
from mulsrs.importers.network_files.stop_lists.rows import StopRow, StopRows
from mulsrs.tables import Grid, InputTable, Workbook, is_workbook, listed, quoted, read_bytes
from mulsrs.words import counted

MAX_ROWS = 20_000

_MOST_HEADERS_SHOWN = 12
_LEAST_BLOCKS_SHARE = 0.7  # of a column of lines: its values, to its blocks of equal cells


@dataclass(frozen=True)
class Sheet:
    """One list, and the user's options that apply to it."""

    grid: Grid
    columns: Named
    where: Where
    line: str | None = None  # of all its rows, if it has no column for that; empty if unknown
    positions: Floats | None = None  # by row from 1, where they are not among its cells


@dataclass
class _Listing:
    sheet: Sheet
    choice: ColumnChoice
    table: InputTable
    lines: dict[int, list[str]]  # by row


def file_sheets(
    path: Path, file: str, request: NetworkRequest, notes: list[str], line: str | None = None
) -> list[Sheet]:
    """Each list in the file. A workbook may have a sheet for each line."""
    roles = _roles(None, request)
    data = read_bytes(path, file)
    if is_workbook(data) and not request.options.sheet:
        book = Workbook(data, file)
        grids = {name: book.grid(name) for name in book.sheets}
        taken = {name: _roles_in(grid, roles, request.columns) for name, grid in grids.items()}
        lists = [name for name in grids if "name" in taken[name] and position_form(taken[name])]
        with_lines = [name for name in lists if "line" in taken[name]]
        if lists and (others := [name for name in grids if name not in (with_lines or lists)]):
            notes.append(f"Sheets left out, for lack of a list's columns: {listed(others)}.")
        if with_lines or len(lists) > 1:
            return [
                Sheet(grids[name], request.columns, request.where, name)
                for name in with_lines or lists
            ]
    grid = table_grid(path, file, roles, request.columns, request.options)
    if "line" in request.columns and not request.columns["line"] and line is None:
        line = Path(file).stem
    return [Sheet(grid, request.columns, request.where, line)]


def read_rows(sheets: Sequence[Sheet], file: str, request: NetworkRequest) -> StopRows:
    """The rows of the chosen lines. The faults of other lines do not count."""
    listings = [_listing(sheet, request) for sheet in sheets]
    notes = [note for listing in listings for note in listing.choice.notes()]
    notes += _respell(listings)
    stops: dict[str, set[str]] = defaultdict(set)
    colors = {}
    for listing in listings:
        for cells in listing.table.frame.iter_rows(named=True):
            lines = listing.lines[cells["row"]]
            for line in filter(None, lines):
                stops[line].update(filter(None, [cells["name"]]))
                if cells.get("color") and len(lines) == 1:
                    colors[line] = cells["color"]
    routes = routes_of(stops, colors)
    if routes:
        chosen = set(request.chosen(list(routes.values()), file))
        routes = {line: route for line, route in routes.items() if route in chosen}
    found = StopRows([], routes, stated_datum(listings[0].table), notes, [])
    for listing in listings:
        _add_rows(found, listing, request)
    if not found.rows:
        raise InputError(Fault("lists no stops", "Give it a row for each stop of each line.", file))
    return found


def _roles(sheet: Sheet | None, request: NetworkRequest) -> list[Role]:
    has_positions = sheet is not None and sheet.positions is not None
    return stop_roles(has_positions=has_positions, is_projected=bool(request.crs))


def _roles_in(grid: Grid, roles: Sequence[Role], columns: Named) -> set[str]:
    """None of a sheet that is no list. If no sheet is one, reading the likeliest says why."""
    try:
        return set(choose_columns(grid, roles, columns).taken)
    except AmbiguousColumnError as error:
        if error.role != "lat":  # any sheet of fractions may have two such
            raise
        return set()
    except InputError:
        return set()


def _listing(sheet: Sheet, request: NetworkRequest) -> _Listing:
    roles = _roles(sheet, request)
    choice = choose_columns(sheet.grid, roles, sheet.columns, sheet.where)
    if "name" not in choice.taken:
        raise _missing("name", "--column name=HEADER", choice)
    if "line" not in choice.taken and sheet.line is None:
        field = _lines_by_their_blocks(choice)
        if field is None:
            raise _missing("line", "--line-column", choice)
        choice = choose_columns(
            sheet.grid, roles, {**sheet.columns, "line": field.header}, sheet.where
        )
    table = choice.table(request.options, MAX_ROWS)
    if "line" in table.frame:
        cells = table.frame["line"]
        if cells.drop_nulls().is_unique().all() and sheet.positions is None:
            cells = cells.forward_fill()  # a merged cell has its text in its first row alone
    else:
        cells = pl.repeat(sheet.line, table.frame.height, dtype=pl.String, eager=True)
    lines_of = lines_in(cells.drop_nulls()) | {None: [""] if sheet.line == "" else []}
    lines = {row: lines_of[cell] for row, cell in zip(table.frame["row"], cells, strict=True)}
    return _Listing(sheet, choice, table, lines)


def _missing(role: str, flag: str, choice: ColumnChoice) -> InputError:
    headers = listed([cell for cell in choice.header.cells if cell], _MOST_HEADERS_SHOWN)
    remedy = f"Add it, or give {flag} with one of {headers}."
    if role == "line":
        remedy += " If all is one line, give --column line=. If the lines are drawn, give --track."
    return InputError(Fault(f"has no column {role}", remedy, choice.grid.file))


def _lines_by_their_blocks(choice: ColumnChoice) -> TableField | None:
    """The one column that comes in blocks of rows, and differs between an interchange's rows."""
    names = choice.taken["name"].cells
    likely = [
        field
        for field in filter(is_few_values, choice.spare)
        if len(field.values) >= _LEAST_BLOCKS_SHARE * len(field.cells.rle())
        and 2 * pl.DataFrame([names.alias("name"), field.cells]).n_unique()
        > names.n_unique() + len(names)
    ]
    groupings = {tuple(field.cells.rle_id()) for field in likely}
    return likely[0] if len(groupings) == 1 else None


def _respell(listings: Sequence[_Listing]) -> Iterator[str]:
    rows = [lines for listing in listings for lines in listing.lines.values()]
    usual = usual_spellings(line for lines in rows for line in lines)
    for listing in listings:
        listing.lines = {row: [usual[line] for line in own] for row, own in listing.lines.items()}
    for line, kept in usual.items():
        if line != kept:
            yield f"Took the line {quoted(line)} to be {quoted(kept)}."
    if shared := sum(len(lines) > 1 for lines in rows):
        yield f"Several lines in one cell: {counted(shared, 'row')}, each put on all its lines."


def _add_rows(found: StopRows, listing: _Listing, request: NetworkRequest) -> None:
    table = _checked_table(found, listing, request)
    rows = [
        StopRow(
            table.file,
            cells["row"],
            line,
            cells["name"],
            cells["lon"],
            cells["lat"],
            (cells.get("branch"), cells.get("direction")),
            cells.get("order"),
            cells.get("code"),
            cells.get("distance"),
            is_shared=len(listing.lines[cells["row"]]) > 1,
        )
        for cells in table.frame.iter_rows(named=True)
        for line in listing.lines[cells["row"]]
        if line in found.routes or not line
    ]
    if not rows:
        return
    choice = listing.choice
    if found.routes or not request.is_narrowed:  # or else the drawn lines may yet narrow it
        doubts.check_is_one_city(rows, request.is_narrowed, choice)
    if not {"order", "distance"} & {*choice.taken} and "order" not in request.columns:
        fields = [*filter(None, [choice.taken.get("code")]), *choice.spare]
        rows, header = in_best_order(rows, {f.header: choice.cells_by_row(f) for f in fields})
        if header:
            found.notes.append(
                f"Sorted the stops by {quoted(header)}, which fits the map better than the rows' "
                "own order. To keep that, give --column order=."
            )
    found.rows.extend(rows)
    found.notes.extend(doubts.other_cities(choice))
    found.warnings.extend(table.warnings)
    if not request.unopened:
        found.warnings.extend(doubts.unopened_rows(rows, choice))


def _checked_table(found: StopRows, listing: _Listing, request: NetworkRequest) -> InputTable:
    """With the rows of the chosen lines alone, each with a line, a name and a position."""
    table = listing.table
    unchosen = {
        row
        for row, lines in listing.lines.items()
        if request.routes and lines != [""] and found.routes.keys().isdisjoint(lines)
    }
    table.frame = table.frame.filter(~pl.col("row").is_in(unchosen))
    table.faults = [fault for fault in table.faults if fault.row not in unchosen]
    if unchosen and not any(fault.row for fault in table.faults):
        table.faults = []  # the count of more faults like those
    if listing.sheet.positions is not None and table.frame["name"].count():
        if unnamed := table.frame["name"].null_count():
            found.notes.append(f"Left out {counted(unnamed, 'point')} without a name.")
        table.frame = table.frame.drop_nulls("name")
    lineless = [row for row, lines in listing.lines.items() if not lines]
    has_no_line = table.frame.filter(pl.col("row").is_in(lineless))
    table.report(has_no_line, "line", lambda _: ("names no line", "Fill it in."))
    has_no_name = table.frame.filter(pl.col("name").is_null())
    table.report(has_no_name, "name", lambda _: ("the cell is empty", "Fill it in."))
    found.notes.extend(place(table, listing.sheet.positions, request.crs))
    if table.faults:
        raise InputError(table.faults)
    return table
