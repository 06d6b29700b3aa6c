"""The typed rows of a table or a layer: their people or parcels, and what else they say."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.importers.columns import ColumnChoice, Evidence, Role, Where, choose_columns
from mulsrs.importers.contents import is_numbers
from mulsrs.importers.demand.request import ZoneRequest
from mulsrs.importers.demand.zone_tables.roles import AREA_KM2, POSITIONS
from mulsrs.importers.demand.zone_tables.sheets import ZoneSheet
from mulsrs.importers.gis import NODATA_ADVICE, is_no_data
from mulsrs.tables import STORED_NUMBER, Column, InputTable, header_names, listed, quoted
from mulsrs.words import counted

_MOST_COLUMNS_LISTED = 12
_BETWEEN_ID_PARTS = ("", "-", " | ")


@dataclass
class ZoneRows:
    """`table` has a column for each role that was found. `population` is what a row counts."""

    sheet: ZoneSheet
    choice: ColumnChoice
    table: InputTable
    notes: list[str]

    def raise_faults(self) -> None:
        if self.table.faults:
            raise InputError(self.table.faults)

    def cells(self, cells: pl.Series) -> pl.Series:
        """Those of one of the sheet's fields that are in the table's rows."""
        return self.sheet.at(self.table.frame["row"], cells)

    def findings(self) -> list[str]:
        return [*self.notes, *(f"Warning: {warning}" for warning in self.table.warnings)]


def id_parts(request: ZoneRequest) -> list[str]:
    """The names in a table of the columns of --id-columns."""
    return [f"id {number}" for number in range(1, len(request.id_columns) + 1)]


def joined_id(parts: pl.DataFrame) -> pl.Series:
    """The parts run together, unless two zones would then have one id, as 1, 12 and 11, 2 do."""
    distinct = parts.drop_nulls().n_unique()
    for between in _BETWEEN_ID_PARTS:
        ids = parts.select(id=pl.concat_str(pl.all(), separator=between)).to_series()
        if ids.drop_nulls().n_unique() == distinct:
            break
    return ids


def chosen(
    sheet: ZoneSheet, roles: Sequence[Role], request: ZoneRequest, where: Where
) -> ColumnChoice:
    """The sheet's columns. The first role is that of the count, if --population-column is given."""
    if sheet.features:
        roles = [role for role in roles if role.name not in POSITIONS]
        if (sheet.features.areas_km2 > 0).any():  # its shapes leave no need to guess at a column
            roles = [replace(role, words="") if role is AREA_KM2 else role for role in roles]
    named = {
        role.name: request.columns[role.name] for role in roles if role.name in request.columns
    }
    counts = [replace(roles[0].column, name=name) for name in _count_names(roles[0], request)]
    parts = [Column(name, "id", required=not request.per_parcel) for name in id_parts(request)]
    for columns, headers in ((counts, request.count_columns), (parts, request.id_columns)):
        named |= {column.name: header for column, header in zip(columns, headers, strict=False)}
    choice = choose_columns(sheet.grid, [*roles, *map(Role, counts[1:] + parts)], named, where)
    headings = choice.header.headings
    for role in roles:  # a part of the id may be the zone's name, or the parcel's depot, as well
        for part in parts:
            is_too = header_names(headings[part.name].typed) & set(role.column.spellings)
            if is_too and role.name not in (*named, *headings):
                headings[role.name] = replace(headings[part.name], column=role.column)
    guessed: dict[str, Evidence] = {
        name: how for name, how in choice.evidence.items() if how is not Evidence.NAMED
    }
    return replace(choice, evidence=guessed)


def counted_rows(
    sheet: ZoneSheet, choice: ColumnChoice, count: Role, request: ZoneRequest
) -> ZoneRows:
    """With the faults of their cells. Records without a count have one parcel a row."""
    names = [name for name in _count_names(count, request) if name in choice.taken]
    notes = choice.notes()
    if not request.per_parcel:
        if not names:
            raise InputError(_no_population(sheet, choice))
        choice = _with_no_data_as_zero(sheet, choice, names, request, notes)
    table = choice.table(request.options)
    headers = [table.headers[name] for name in names]
    table.faults = [_with_nodata_advice(fault, headers, request) for fault in table.faults]
    is_stated = pl.any_horizontal(pl.lit(False), pl.col(names).is_not_null())
    total = pl.when(is_stated).then(pl.sum_horizontal(pl.lit(0.0), pl.col(names)))
    others = [name for name in names if name != "population"]
    unstated = 1.0 if request.per_parcel else 0.0
    table.frame = table.frame.with_columns(population=total.otherwise(unstated)).drop(others)
    if len(names) > 1:
        _check_distinct(headers, sheet)
        notes.append(f"Added up the columns {listed(headers, _MOST_COLUMNS_LISTED)}.")
    return ZoneRows(sheet, choice, table, notes)


def _count_names(count: Role, request: ZoneRequest) -> list[str]:
    more = range(2, len(request.count_columns) + 1)
    return [count.name, *(f"{count.name} {number}" for number in more)]


def _check_distinct(headers: list[str], sheet: ZoneSheet) -> None:
    for header in headers:
        if headers.count(header) > 1:
            problem = f"--population-column names {quoted(header)} twice"
            raise InputError(Fault(problem, "Give each column once.", sheet.grid.file))


def _no_population(sheet: ZoneSheet, choice: ColumnChoice) -> Fault:
    numeric = [field.header for field in choice.spare if is_numbers(field)]
    remedy = "Add it"
    if numeric:
        remedy = (
            f"Its columns of numbers are {listed(numeric, _MOST_COLUMNS_LISTED)}: "
            "name it with --population-column"
        )
    remedy += (
        "; or, if each row is a parcel, give --per-parcel. If the people are in another table, "
        "give that as --zones, and this file as --boundaries."
    )
    row = None if sheet.features else sheet.grid.row_number(choice.header.index)
    return Fault("has no column population", remedy, sheet.grid.file, row)


def _with_no_data_as_zero(
    sheet: ZoneSheet, choice: ColumnChoice, names: list[str], request: ZoneRequest, notes: list[str]
) -> ColumnChoice:
    """Any other empty cell of people is a fault."""
    cells = choice.grid.cells
    headings = dict(choice.header.headings)
    is_below = cells["row"] > choice.grid.row_number(choice.header.start - 1)
    has_no_data = pl.repeat(False, len(cells), eager=True)
    for name in names:
        heading = headings[name]
        headings[name] = replace(heading, column=replace(heading.column, required=True))
        people = cells[str(heading.position)]
        empty_is_no_data = sheet.features is not None or "" in request.nodata
        is_missing = is_below & _is_missing(people, request.nodata, empty_is_no_data)
        cells = cells.with_columns(people.set(is_missing, f"{STORED_NUMBER}0"))
        has_no_data |= is_missing
    if has_no_data.any():
        extent = " in a column" if len(names) > 1 else ""
        notes.append(
            f"Took {counted(int(has_no_data.sum()), 'zone')} with no data as empty{extent}."
        )
    header = replace(choice.header, headings=headings)
    return replace(choice, grid=replace(choice.grid, cells=cells), header=header)


def _is_missing(cells: pl.Series, declared: list[str], empty_is_no_data: bool) -> pl.Series:
    text = cells.str.strip_prefix(STORED_NUMBER)
    numbers = text.cast(pl.Float64, strict=False)
    is_missing = pl.Series(is_no_data(numbers.to_numpy(), declared))
    if declared:
        is_missing |= text.is_in(declared).fill_null(False)
    if empty_is_no_data:
        is_missing |= cells.is_null() | numbers.is_nan().fill_null(False)
    return is_missing


def _with_nodata_advice(fault: Fault, headers: list[str], request: ZoneRequest) -> Fault:
    if request.per_parcel or fault.column not in headers or "ambiguous" in fault.problem:
        return fault
    return replace(fault, remedy=f"{fault.remedy} {NODATA_ADVICE}")
