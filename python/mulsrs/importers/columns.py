"""Which column of a published table plays which role: one way for every importer.

    roles = [Role(Column("name", "text", required=True), "name *name", is_text, is_names), ...]
    choice = choose_columns(grid, [*position_roles(), *roles], columns, where)
    table = choice.table(options)  # typed, with a column for each role that was found
    choice.notes()  # which was taken for what

The evidence, from the strongest: the user's `--column`; a header that is the role's name; one of
its synonyms; one of its words within a header, over cells that fit; the cells alone.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
import polars as pl

from mulsrs.case import LAT, LON
from mulsrs.errors import Fault, InputError
from mulsrs.importers.contents import (
    TableField,
    is_counts,
    is_degrees,
    is_few_values,
    is_filled,
    is_in_degree_range,
    is_two_numbers,
    is_wkt,
    is_years,
)
from mulsrs.importers.words import items
from mulsrs.tables import (
    MOST_ROWS,
    Column,
    Grid,
    Header,
    InputTable,
    ReadOptions,
    did_you_mean,
    file_grid,
    fold,
    header_at,
    header_names,
    header_rows,
    listed,
    quoted,
    table_under,
)

Test = Callable[[TableField], bool]
Named = Mapping[str, str | None]  # a header by role; an empty one says that no column plays it
Values = str | int | Iterable[str | int]
Where = Mapping[str, Values]  # by header, the values of the rows to keep

_MOST_SHOWN = 12
_FULL_ROW = 0.6  # of the usual number of cells: a row with fewer is a title
_NEAR_DEGREES = 2
_FIRST_UNSPACED_SCRIPT = "\u0e00"  # from Thai on, headers have no spaces between their words


@dataclass(frozen=True)
class Role:
    """What an importer looks for. `column` has its name, its type and its whole headers."""

    column: Column
    words: str = ""  # that tell it within a header, with spaces between; * stands for any letters
    fits: Test = is_filled  # what its cells must be like for such a word to count
    tells: Test | None = None  # what cells are like that show it under any header
    never: str = ""  # words that rule a header out, unless it is one of the whole ones
    unless: tuple[str, ...] = ()  # roles that, once found, leave no need to guess at this one
    any_will_do: bool = False  # of several that fit, as names in two languages do
    is_ambiguous: bool = False  # its whole headers have other senses too, so its cells must fit

    @property
    def name(self) -> str:
        return self.column.name


class AmbiguousColumnError(InputError):
    """Two columns fit a role equally."""

    role = ""


class Evidence(Enum):
    NAMED = auto()
    OWN_NAME = auto()
    SYNONYM = auto()
    WORD = auto()
    CONTENT = auto()


@dataclass(frozen=True)
class ColumnChoice:
    """The columns that were taken, and the rest. `grid` has only the rows that were asked for."""

    grid: Grid
    header: Header
    taken: dict[str, TableField]  # by role
    evidence: dict[str, Evidence]
    spare: list[TableField]

    def table(self, options: ReadOptions, most_rows: int = MOST_ROWS) -> InputTable:
        """The typed cells by role, with their faults."""
        return table_under(self.header, self.grid, options, most_rows)

    def notes(self) -> list[str]:
        """Which column was taken for what, unless each has the name of its role."""
        told = [
            f"{quoted(self.taken[role].header)} as {role}"
            + (" (by its cells)" if evidence is Evidence.CONTENT else "")
            for role, evidence in self.evidence.items()
            if evidence is not Evidence.OWN_NAME
        ]
        if not told:
            return []
        return [f"Columns: took {', '.join(told)}. To choose others, give --column ROLE=HEADER."]

    def cells_by_row(self, field: TableField) -> dict[int, str | None]:
        """By the number that a table gives the row."""
        numbers = self.grid.cells["row"].slice(self.header.index + 1)
        return dict(zip(numbers, field.cells, strict=True))

    def spare_like(self, role: Role) -> list[TableField]:
        """The unused columns that could play the role, and that differ from row to row."""
        return [
            field
            for field in self.spare
            if _evidence(role, field) and role.fits(field) and len(field.values) > 1
        ]

    def spare_behind(self, rows: Sequence[int], groups: Sequence[int]) -> TableField | None:
        """The unused column of fewest values that has none in two groups: their city, say."""
        frame = self._frame(rows, pl.Series(groups))
        apart = [
            field
            for field in self.spare
            if is_few_values(field)
            and len(field.values) > 1
            and _pairs(frame, field) == len(field.cells.gather(frame["index"]).unique())
        ]
        return min(apart, key=lambda field: len(field.values), default=None)

    def spare_between(self, rows: Sequence[int], keys: pl.Series) -> TableField | None:
        """The unused column of fewest values that parts the rows of one key: their year, say."""
        frame = self._frame(rows, keys)
        if keys.is_unique().all():
            return None
        parting = [
            field
            for field in self.spare
            if is_few_values(field) and _pairs(frame, field) == len(frame)
        ]
        return min(parting, key=lambda field: len(field.values), default=None)

    def mixed(self, field: TableField, things: str) -> InputError:
        """The refusal of a table that holds several `things`, such as "years"."""
        problem = f"holds several {things}: {listed(field.values, _MOST_SHOWN)}"
        remedy = f"Choose with {where_option(field.header, field.values[0])}."
        return InputError(Fault(problem, remedy, self.grid.file, None, field.header))

    def _frame(self, rows: Sequence[int], keys: pl.Series) -> pl.DataFrame:
        """Each of a table's rows, given by its number, with its index among a field's cells."""
        numbers = self.grid.cells["row"].slice(self.header.index + 1).to_numpy()
        return pl.DataFrame({"index": np.searchsorted(numbers, rows), "key": keys})


# Columns that no importer needs, but that could change its answer.
CITY = Role(
    Column("city", "id"),
    "city town municipality network system stadt ville ciudad cidade citta miasto sehir город "
    "城市 都市 도시",
    is_few_values,
)
YEAR = Role(
    Column("year", "id"), "year yr jahr annee ano anno rok yil год 年 연도 년도", is_years, is_years
)
QUANTITY = Role(
    Column("quantity", "count"),
    "quantity qty num count amount pieces pcs items units parcels packages anzahl menge stuck "
    "quantite colis cantidad quantidade bultos количество 数量 件数 个数 個数 수량",
    is_counts,
    never="id order",
)

_LON_WORDS = (
    "lon lng long longitud* lange langengrad laenge laengengrad lengtegraad boylam dlugosc "
    "bujur долгота довгота 经度 經度 経度 경도 ลองจิจูด"
)
_LAT_WORDS = (
    "lat latitud* breite breitengrad breedtegraad enlem szerokosc lintang широта "
    "纬度 緯度 위도 ละติจูด"
)


def position_roles(near: tuple[float, float] | None = None) -> list[Role]:
    """`lon` and `lat`; both in one cell, as `lon_lat`, `lat_lon` or `position`; and `geometry`.

    Under headers that say nothing, longitudes are told from latitudes by lying beyond 90, or by
    `near`, the longitude and latitude of the city.
    """

    def middle(field: TableField) -> float:
        return float(np.median(field.numbers))

    def is_lon(field: TableField) -> bool:
        if near is None:
            return is_degrees(field) and abs(middle(field)) > 90
        return is_degrees(field) and abs(middle(field) - near[0]) < _NEAR_DEGREES

    def is_lat(field: TableField) -> bool:
        if near is None:
            return is_degrees(field) and abs(middle(field)) <= 90
        return is_degrees(field) and abs(middle(field) - near[1]) < _NEAR_DEGREES

    elsewhere = ("lon_lat", "lat_lon", "position", "geometry", "x", "x_km")
    lon_lat = Column("lon_lat", "text", ("lng_lat", "long_lat", "经纬度"))
    lat_lon = Column("lat_lon", "text", ("lat_lng", "lat_long", "geo_point_2d", "緯度経度"))
    position = Column("position", "text")
    return [
        Role(LON, _LON_WORDS, is_in_degree_range, is_lon, never="name", unless=elsewhere),
        Role(LAT, _LAT_WORDS, is_in_degree_range, is_lat, unless=elsewhere),
        Role(lon_lat, unless=("lon",)),
        Role(lat_lon, unless=("lon",)),
        Role(
            Column("geometry", "text"),
            "geom* wkt shape",
            is_wkt,
            is_wkt,
            unless=("lon",),
            is_ambiguous=True,
        ),
        Role(
            position,
            "",
            is_two_numbers,
            is_two_numbers,
            unless=("lon", *elsewhere),
            is_ambiguous=True,
        ),
    ]


def table_grid(
    path: Path, file: str, roles: Sequence[Role], named: Named | None, options: ReadOptions
) -> Grid:
    """The grid of a text file, or of the one sheet of a workbook that has these roles."""
    known = [*(role.column for role in roles), *_user_columns((named or {}).values())]
    return file_grid(path, file, known, options, lambda grid: has_roles(grid, roles, named))


def has_roles(grid: Grid, roles: Sequence[Role], named: Named | None = None) -> bool:
    """Whether the grid has the required roles, and more than one in all."""
    try:
        return len(choose_columns(grid, roles, named).taken) > 1
    except InputError:
        return False


def choose_columns(
    grid: Grid, roles: Sequence[Role], named: Named | None = None, where: Where | None = None
) -> ColumnChoice:
    """Gives each role its column, among the rows that `where` keeps. Earlier roles choose first.

    An InputError asks where two columns fit equally, or none fits a required role.
    """
    named = named or {}
    check_roles(named, roles)
    index, cells = _header_row(grid, roles, [*named.values(), *(where or {})])
    for header, values in (where or {}).items():
        grid = _keeping(grid, index, _named_field(grid, index, cells, header), values)
    spare = _fields(grid, index, cells)
    taken: dict[str, TableField] = {}
    evidence: dict[str, Evidence] = {}
    for level in Evidence:
        for role in roles:
            if role.name in taken or (role.name in named) != (level is Evidence.NAMED):
                continue
            if level is Evidence.NAMED:
                asked = named[role.name]
                field = _named_field(grid, index, cells, asked) if asked else None
            elif level in (Evidence.WORD, Evidence.CONTENT) and taken.keys() & role.unless:
                continue
            else:
                fitting = [field for field in spare if _evidence(role, field) is level]
                field = _the_one(role, fitting, grid, index)
            if field:
                taken[role.name], evidence[role.name] = field, level
                spare = [other for other in spare if other.position != field.position]
    _check_required(roles, taken, grid, index, cells)
    spare = [field for field in spare if fold(field.header) not in map(fold, where or {})]
    return ColumnChoice(grid, _header(grid, index, cells, roles, taken), taken, evidence, spare)


def check_roles(named: Named, roles: Sequence[Role]) -> None:
    known = [role.name for role in roles]
    for name in named:
        if name not in known:
            remedy = f"{did_you_mean(name, known)}The roles are {', '.join(known)}."
            raise InputError(Fault(f"--column has no role {quoted(name)}", remedy))


def chosen_values(values: Values, known: Sequence[str], place: Fault) -> list[str]:
    """Those of the known values that `--where` asks for. `place` says what lacks the others."""
    by_key: dict[str, list[str]] = {}
    for value in known:
        by_key.setdefault(value.casefold(), []).append(value)
    is_one_value = isinstance(values, str) and values.casefold() in by_key  # commas and all
    asked = [str(values)] if is_one_value else items(values)
    for value in asked:
        if value.casefold() not in by_key:
            remedy = f"{did_you_mean(value, known)}It has {listed(known, _MOST_SHOWN) or 'none'}."
            problem = f"{place.problem} {quoted(value)}"
            raise InputError(replace(place, problem=problem, remedy=remedy))
    return [each for value in asked for each in by_key[value.casefold()]]


def where_option(header: str, value: str) -> str:
    """As it is typed in a shell."""
    return f"--where {_typed(header)}={_typed(value)}"


def _typed(text: str) -> str:
    return text if text.replace("_", "").isalnum() else f'"{text}"'


def _user_columns(headers: Iterable[str | None]) -> list[Column]:
    return [Column(header, "text") for header in headers if header]


def _header_row(
    grid: Grid, roles: Sequence[Role], asked: Sequence[str | None]
) -> tuple[int, list[str]]:
    """The row that names the most columns; or, in a language that we lack, the first full one."""
    columns = [*(role.column for role in roles), *_user_columns(asked)]
    rows = header_rows(grid, columns)
    if not rows:
        raise InputError(Fault("is empty", "Give it a row of column names, and data.", grid.file))
    if grid.row_number(0) == 0:  # a frame's or a layer's own names
        return 0, rows[0]
    spellings = {spelling for column in columns for spelling in column.spellings}
    known = [len({cell for cell in row if header_names(cell) & spellings}) for row in rows]
    filled = np.array([sum(map(bool, row)) for row in rows])
    is_full = filled >= max(_FULL_ROW * np.median(filled), min(2, filled.max()))
    index = int(np.argmax(known) if max(known) > 1 else np.argmax(is_full))
    for lower in rows[index + 1 : index + 2]:  # of a header in two rows
        if known[index + 1] > known[index] and not any(cell[:1].isdigit() for cell in lower):
            return index + 1, lower
    if known[index] == 0 and any(_is_fraction(cell) for cell in rows[index]):
        problem = f"has no header that names its columns (this row has {listed(rows[index])})"
        remedy = "Start it with a row of column names."
        raise InputError(Fault(problem, remedy, grid.file, grid.row_number(index)))
    return index, rows[index]


def _is_fraction(cell: str) -> bool:
    whole, _, decimals = cell.lstrip("+-").replace(",", ".").partition(".")
    return whole.isdigit() and decimals.isdigit()


def _fields(grid: Grid, index: int, cells: list[str]) -> list[TableField]:
    body = grid.cells.slice(index + 1)
    return [TableField(cell, at, body[str(at)]) for at, cell in enumerate(cells) if cell]


def _named_field(grid: Grid, index: int, cells: list[str], header: str) -> TableField:
    fields = _fields(grid, index, cells)
    found = [field for field in fields if field.header == header]
    found = found or [field for field in fields if fold(header) == fold(field.header)]
    found = found or [field for field in fields if fold(header) in header_names(field.header)]
    if len(found) == 1:
        return found[0]
    headers = [field.header for field in fields]
    problem = f"has {'several columns' if found else 'no column'} {quoted(header)}"
    hint = "Rename one. " if found else did_you_mean(header, headers)
    remedy = f"{hint}It has {listed(headers, _MOST_SHOWN)}."
    raise InputError(Fault(problem, remedy, grid.file, grid.row_number(index)))


def _keeping(grid: Grid, index: int, field: TableField, values: Values) -> Grid:
    place = Fault("no row has", file=grid.file, column=field.header)
    is_asked = field.cells.is_in(chosen_values(values, field.values, place)).fill_null(False)
    is_kept = pl.concat([pl.repeat(True, index + 1, eager=True), is_asked])
    lengths = None if grid.fields is None else grid.fields.filter(is_kept)
    return replace(grid, cells=grid.cells.filter(is_kept), fields=lengths)


def _evidence(role: Role, field: TableField) -> Evidence | None:
    names = header_names(field.header)
    if not names.isdisjoint(role.column.spellings):
        if role.is_ambiguous and not role.fits(field):
            return None
        return Evidence.OWN_NAME if role.column.spellings[0] in names else Evidence.SYNONYM
    if _has_word(field, role.never):
        return None
    if _has_word(field, role.words) and role.fits(field):
        return Evidence.WORD
    return Evidence.CONTENT if role.tells and role.tells(field) else None


def _has_word(field: TableField, words: str) -> bool:
    return any(fnmatchcase(own, word) for word in _patterns(words) for own in field.words)


def _patterns(words: str) -> Iterator[str]:
    for word in words.split():
        pattern = "*".join(map(fold, word.split("*")))
        yield f"*{pattern}*" if word[0] >= _FIRST_UNSPACED_SCRIPT else pattern


def _the_one(role: Role, fields: list[TableField], grid: Grid, index: int) -> TableField | None:
    """Cells settle between headers that fit equally. If they cannot, the user must."""
    for test in (role.fits, role.tells):
        if test and len(fields) > 1:
            fields = [field for field in fields if test(field)] or fields
    if not fields:
        return None
    if role.any_will_do or all(_say_the_same(role, fields[0], other) for other in fields[1:]):
        return fields[0]
    headers = [field.header for field in fields]
    problem = f"{listed(headers)} could each be the column {role.name}"
    remedy = f"Choose one, as in --column {role.name}={_typed(headers[0])}."
    error = AmbiguousColumnError(Fault(problem, remedy, grid.file, grid.row_number(index)))
    error.role = role.name
    raise error


def _say_the_same(role: Role, a: TableField, b: TableField) -> bool:
    """Ids do if they group the rows alike, as a line's number and its name do."""
    if role.column.kind != "id":
        return a.cells.equals(b.cells)
    pairs = pl.DataFrame({"a": a.cells, "b": b.cells}).n_unique()
    return pairs == a.cells.n_unique() == b.cells.n_unique()


def _pairs(frame: pl.DataFrame, field: TableField) -> int:
    return frame.select("key", value=field.cells.gather(frame["index"])).n_unique()


def _check_required(
    roles: Sequence[Role], taken: Mapping[str, TableField], grid: Grid, index: int, cells: list[str]
) -> None:
    headers = listed([cell for cell in cells if cell], _MOST_SHOWN)
    faults = [
        Fault(
            f"has no column {role.name}",
            f"Add it, or give --column {role.name}=HEADER with one of {headers}.",
            grid.file,
            grid.row_number(index),
        )
        for role in roles
        if role.column.required and role.name not in taken
    ]
    if faults:
        raise InputError(faults)


def _header(
    grid: Grid, index: int, cells: list[str], roles: Sequence[Role], taken: Mapping[str, TableField]
) -> Header:
    columns = [(taken[role.name].position, role.column) for role in roles if role.name in taken]
    return header_at(grid, index, cells, columns)
