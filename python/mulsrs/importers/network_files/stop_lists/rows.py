"""The rows of a list of stops, from a text file or from the sheets of a workbook."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from mulsrs.case import SCHEMAS
from mulsrs.errors import Fault, InputError
from mulsrs.importers.network_files.stop_lists.positions import (
    POSITION_COLUMNS,
    place,
    position_form,
    stated_datum,
)
from mulsrs.tables import (
    Column,
    Grid,
    Range,
    ReadOptions,
    Table,
    Workbook,
    did_you_mean,
    file_grid,
    find_header,
    fold,
    grid_table,
    is_workbook,
    listed,
    quoted,
    read_bytes,
)

MAX_ROWS = 20_000


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


_ANY_NUMBER = Range(-1e9, 1e9)
_LENGTH_UNITS = next(each.units for each in SCHEMAS["links"].columns if each.name == "km")
_NAME = Column(
    "name",
    "text",
    _names(
        "station_name stop_name station stop stations station_names estacion estacao haltestelle "
        "nom nombre nome 站名 站点名称 车站名称 站点名 站点 车站 名称 地铁站 駅名 역명"
    ),
    required=True,
)
# In order of preference, where a list has several.
_LINES = (
    Column(
        "line", "id", _names("metro_line subway_line linie ligne linea linha 线路 地铁线路 路線")
    ),
    Column("line_name", "id", _names("route_name 线路名称 线路名 所属线路 路線名 노선명")),
    Column("line_id", "id", _names("line_no line_number route route_id 线路编号 线路号")),
)
_OTHERS = (
    *POSITION_COLUMNS,
    Column(
        "sequence",
        "measure",
        _names("seq order stop_sequence stop_order station_order 站序 顺序 序号 站点序号"),
        range=_ANY_NUMBER,
    ),
    Column(
        "distance",
        "measure",
        _names(
            "km distance_km dist chainage distance_from_start distance_from_start_km "
            "distance_from_first_station distance_along_line cumulative_distance cumulative_km "
            "distance_from_previous distance_to_next 里程 累计里程 距离 站间距"
        ),
        range=_ANY_NUMBER,
        units=_LENGTH_UNITS,
    ),
    Column("branch", "id", _names("variant 支线")),
    Column("direction", "id", _names("direction_id 方向 上下行")),
    Column("color", "text", _names("colour line_color line_colour 颜色")),
)
_LIKE_A_LINE = re.compile(r"[线線]|호선|\b(line|linie|ligne|l[ií]nea|linha)\b", re.IGNORECASE)
_MOST_CELLS_SHOWN = 12
_SURE_SHARE = 0.8


@dataclass(frozen=True)
class StopRow:
    file: str
    number: int
    line: str
    part: tuple[str | None, str | None]  # its branch and direction
    name: str
    lon: float
    lat: float
    sequence: float | None
    distance: float | None
    color: str | None
    datum: str | None  # as its header states it


@dataclass(frozen=True)
class Rows:
    rows: list[StopRow]
    notes: list[str]
    warnings: list[Fault]


def read_rows(path: Path, file: str, options: ReadOptions, line_column: str | None) -> Rows:
    found = Rows([], [], [])
    columns = _columns(line_column)
    for grid, sheet in _grids(path, file, columns, options, found.notes):
        own_columns = columns
        if sheet is None and not _has_line(grid, columns):
            header = _line_header(grid, columns, line_column)
            own_columns = _columns(header)
            found.notes.append(f"Read the lines from the column {quoted(header)}.")
        table = grid_table(grid, own_columns, options, MAX_ROWS)
        lines = _lines(table, own_columns, sheet)
        place(table)
        if table.faults:
            raise InputError(table.faults)
        found.warnings.extend(table.warnings)
        found.rows.extend(_rows(table, lines))
    if not found.rows:
        raise InputError(Fault("lists no stops", "Give it a row for each stop of each line.", file))
    return _with_one_spelling_a_line(found)


def _with_one_spelling_a_line(found: Rows) -> Rows:
    """Red, RED and Red. are one line, which keeps its commonest spelling."""
    usual: dict[str, str] = {}
    spelling = {}
    for line, _ in Counter(row.line for row in found.rows).most_common():
        key = "".join(unicodedata.normalize("NFKC", line).casefold().split()).rstrip(".")
        spelling[line] = usual.setdefault(key, line)
    notes = [
        f"Took the line {quoted(line)} to be {quoted(kept)}."
        for line, kept in spelling.items()
        if line != kept
    ]
    rows = [replace(row, line=spelling[row.line]) for row in found.rows]
    return Rows(rows, [*found.notes, *notes], found.warnings)


def _columns(line_column: str | None) -> list[Column]:
    if line_column is None:
        return [_NAME, *_LINES, *_OTHERS]
    taken = fold(line_column)
    name = replace(_NAME, synonyms=tuple(each for each in _NAME.synonyms if fold(each) != taken))
    if taken == "name":
        name = replace(name, name="station")
    others = [column for column in _OTHERS if taken not in column.spellings]
    return [name, Column("chosen_line", "id", (line_column,)), *others]


def _line_columns(columns: Sequence[Column]) -> list[str]:
    return [column.name for column in columns if "line" in column.name]


def _is_list(grid: Grid, columns: Sequence[Column]) -> bool:
    header = find_header(grid, columns)
    return not header.faults and position_form(header.headings) is not None


def _has_line(grid: Grid, columns: Sequence[Column]) -> bool:
    return not find_header(grid, columns).headings.keys().isdisjoint(_line_columns(columns))


def _grids(
    path: Path, file: str, columns: Sequence[Column], options: ReadOptions, notes: list[str]
) -> list[tuple[Grid, str | None]]:
    """Each list in the file and, where each line has a sheet of its own, the sheet's name."""
    data = read_bytes(path, file)
    if is_workbook(data) and not options.sheet:
        book = Workbook(data, file)
        grids = {sheet: book.grid(sheet) for sheet in book.sheets}
        lists = {sheet: grid for sheet, grid in grids.items() if _is_list(grid, columns)}
        with_lines = {sheet: grid for sheet, grid in lists.items() if _has_line(grid, columns)}
        if lists and (others := [sheet for sheet in grids if sheet not in (with_lines or lists)]):
            notes.append(f"Sheets left out, for lack of a list's columns: {listed(others)}.")
        if with_lines:
            return [(grid, None) for grid in with_lines.values()]
        if len(lists) > 1:
            return [(grid, sheet) for sheet, grid in lists.items()]
    return [(file_grid(path, file, columns, options), None)]


def _line_header(grid: Grid, columns: Sequence[Column], asked: str | None) -> str:
    """That of the one spare column whose cells read like the names of lines."""
    header = find_header(grid, columns)
    if header.faults:
        raise InputError(header.faults)
    used = {heading.position for heading in header.headings.values()}
    spare = {at: cell for at, cell in enumerate(header.cells) if cell and at not in used}
    body = grid.head[header.start :]
    likely = [cell for at, cell in spare.items() if _are_lines([row[at] for row in body])]
    if len(likely) == 1 and asked is None:
        return likely[0]
    cells = [cell for cell in header.cells if cell]
    if asked is None:
        problem = "has no column line"
        remedy = "Add it, or give --line-column with one of"
    else:
        problem = f"has no column {quoted(asked)}"
        remedy = f"{did_you_mean(asked, cells)}Give --line-column one of"
    raise InputError(Fault(problem, f"{remedy} {listed(cells, _MOST_CELLS_SHOWN)}.", grid.file))


def _are_lines(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    alike = sum(bool(_LIKE_A_LINE.search(cell)) for cell in filled)
    return alike > _SURE_SHARE * len(filled) and len(set(filled)) < len(cells) / 2


def _lines(table: Table, columns: Sequence[Column], sheet: str | None) -> pl.Series:
    """A merged cell holds its line's name in its first row alone."""
    if sheet is not None:
        return pl.repeat(sheet, table.frame.height, eager=True)
    column = next(name for name in _line_columns(columns) if name in table.frame)
    lines = table.frame[column]
    if lines.drop_nulls().is_unique().all():
        lines = lines.forward_fill()
    table.faults += table.faults_at(
        table.frame.filter(lines.is_null()), column, lambda _: ("names no line", "Fill it in.")
    )
    return lines


def _rows(table: Table, lines: pl.Series) -> list[StopRow]:
    datum = stated_datum(table)
    return [
        StopRow(
            table.file,
            cells["row"],
            line,
            (cells.get("branch"), cells.get("direction")),
            cells.get("name") or cells["station"],
            cells["lon"],
            cells["lat"],
            cells.get("sequence"),
            cells.get("distance"),
            cells.get("color"),
            datum,
        )
        for line, cells in zip(lines, table.frame.iter_rows(named=True), strict=True)
    ]
