"""A table, or a layer's attributes, before its cells are typed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.importers.columns import Role, Values, Where, choose_columns, table_grid
from mulsrs.importers.contents import TableField
from mulsrs.importers.demand.request import ZoneRequest
from mulsrs.importers.gis import Features, Format, GisFile, check_whole, read_page
from mulsrs.importers.words import items
from mulsrs.tables import Column, Grid, did_you_mean, fold, frame_grid, header_names, listed, quoted


@dataclass(frozen=True)
class ZoneSheet:
    source: GisFile
    grid: Grid
    features: Features | None  # of a layer, whose rows are numbered from 1
    known: tuple[Role, ...]  # by which its header is found

    @cached_property
    def fields(self) -> list[TableField]:
        """All its columns."""
        unasked = dict.fromkeys(role.name for role in self.known)
        return choose_columns(self.grid, self.known, unasked).spare

    @property
    def row_numbers(self) -> pl.Series:
        """Of the cells of its fields."""
        return self.grid.cells["row"].tail(len(self.fields[0].stored) if self.fields else 0)

    def field(self, header: str) -> TableField | None:
        exact = (field for field in self.fields if field.header == header)
        alike = (field for field in self.fields if fold(header) in header_names(field.header))
        return next(exact, None) or next(alike, None)

    def named_field(self, header: str) -> TableField:
        """One that the user has named, and that must be there."""
        if field := self.field(header):
            return field
        headers = [field.header for field in self.fields]
        remedy = f"{did_you_mean(header, headers)}It has {listed(headers, most=12)}."
        raise InputError(Fault(f"has no column {quoted(header)}", remedy, self.grid.file))

    def at(self, rows: pl.Series, cells: pl.Series) -> pl.Series:
        """Those of a field's cells that are in these rows."""
        return cells.gather(np.searchsorted(self.row_numbers.to_numpy(), rows.to_numpy()))


def read_sheets(
    sources: Sequence[GisFile], roles: Sequence[Role], request: ZoneRequest, needed: str = ""
) -> list[ZoneSheet]:
    """Of a workbook, the sheet that has the `needed` role."""
    headers = [*request.columns.values(), *request.id_columns, *request.count_columns]
    asked = list(dict.fromkeys(filter(None, [*headers, *request.where])))
    known = (*roles, *(Role(Column(f"'{header}'", "text")) for header in asked))
    named = {
        role.name: request.columns[role.name] for role in roles if role.name in request.columns
    }
    if needed and request.count_columns:
        named[needed] = request.count_columns[0]
    telling = [_required(role) if role.name == needed else role for role in known]
    sheets = []
    for source in sources:
        if source.format is Format.TABLE:
            features = None
            grid = table_grid(source.path, source.file, telling, named, request.options)
        else:
            features = read_page(source, request.crs, request.options)
            grid = _attribute_grid(features, asked)
        sheet = ZoneSheet(source, grid, features, known)
        sheets.append(sheet if features else _with_whole_header(sheet))
    if sheets and all(sheet.fields and sheet.row_numbers.is_empty() for sheet in sheets):
        remedy = "Give it a row for each zone, place or parcel."
        raise InputError(Fault("has no rows under its header", remedy, sheets[0].grid.file))
    check_whole([sheet.features for sheet in sheets if sheet.features])
    return sheets


def with_conditions(sheets: Sequence[ZoneSheet], where: Where) -> list[tuple[ZoneSheet, Where]]:
    """The sheets with rows that `where` keeps, each with those of the values that it has."""
    conditions: list[dict[str, Values]] = [dict(where) for _ in sheets]
    for header, values in where.items():
        fields = [sheet.field(header) for sheet in sheets]
        present = [set(map(str.casefold, field.values)) if field else set() for field in fields]
        everywhere = set().union(*present)
        is_one = isinstance(values, str) and values.casefold() in everywhere
        asked = [str(values)] if is_one else items(values)
        if all(fields) and everywhere.issuperset(map(str.casefold, asked)):
            for own, has in zip(conditions, present, strict=True):
                own[header] = [value for value in asked if value.casefold() in has]
    pairs = list(zip(sheets, conditions, strict=True))
    kept: list[tuple[ZoneSheet, Where]] = [
        (sheet, own) for sheet, own in pairs if [] not in own.values()
    ]
    return kept or [(sheets[0], where)]  # whose refusal says what it has


def _with_whole_header(sheet: ZoneSheet) -> ZoneSheet:
    """The zones' own column often has no header, or one in the upper of two rows."""
    grid = sheet.grid
    index = len(grid.cells) - len(sheet.row_numbers) - 1
    first = next((name for name in grid.columns if grid.cells[name][index + 1 :].count()), None)
    if not sheet.fields or first is None or grid.cells[first][index]:
        return sheet
    is_two_rows = index > 0 and sum(map(bool, grid.head[index - 1])) > 1
    header = (is_two_rows and grid.cells[first][index - 1]) or "first column"
    cells = grid.cells.with_columns(grid.cells[first].clone().scatter(index, header))
    return replace(sheet, grid=replace(grid, cells=cells))


def _required(role: Role) -> Role:
    return replace(role, column=replace(role.column, required=True))


def _attribute_grid(features: Features, asked: Iterable[str]) -> Grid:
    """A primary key is mostly a mere count of the features, so it is a column only on request."""
    wanted = set(map(fold, asked))
    key = {name: cells for name, cells in features.primary_key.items() if fold(name) in wanted}
    shapes = ["shape"] * len(features.centres)  # or one with empty attributes would be no row
    grid = frame_grid(features.file, {**key, **features.attributes, " ": shapes})
    return replace(grid, warnings=features.warnings)
