"""A case as its user would give it: without the defaults that reading it has filled in."""

import math

import polars as pl

from mulsrs.case.data import CaseData
from mulsrs.case.reader.sources import Folder
from mulsrs.case.schema import SCHEMAS, Schema, schemas_of
from mulsrs.case.setting import Value
from mulsrs.case.settings import column_settings, settings_of
from mulsrs.tables import find_header, tidied

_LISTED = {"entries": "_entries", "terminals": "_terminals"}
# What an empty cell means in the tables that are too long to remember as they were given.
_PLAIN_DEFAULTS = {"profit": 1.0, "calls": True, "room": math.inf}


def given_tables(case: CaseData) -> dict[str, pl.DataFrame]:
    """The tables that read as this case, with its overrides worked in."""
    tables = {}
    for name, schema in schemas_of(case.format).items():
        table = getattr(case, _LISTED.get(name, name))
        if table is not None:
            table = _as_given(case, schema, table)
            if schema.required or table.height:
                tables[name] = table
    if case.demand.is_empty():  # a table needs a row, and one without parcels is no pair
        nothing = {"depot": case.depots["id"][:1], "customer": case.customers["id"][:1]}
        tables["demand"] = pl.DataFrame(nothing).with_columns(parcels=0.0)
    return tables


def given_settings(case: CaseData) -> dict[str, Value]:
    """What case.toml must say, by dotted key, with the overrides worked in."""
    given: dict[str, Value] = {"format": case.format, "name": case.name}
    if case.currency:
        given["currency"] = case.currency
    if case.format > 1:
        given["scenario"] = case.scenario
    given |= case._origin.texts
    for key, setting in settings_of(case.format).items():
        value = setting.get(case.settings)
        if value != setting.default or key in case._origin.keys:
            given[key] = value
    return given


def own_columns(case: CaseData, table: str) -> list[pl.Series]:
    """The columns of a table's file that reading ignores, as text, for the rows that it took."""
    grid = Folder(case.source).grid(SCHEMAS[table]) if case.source else None
    if grid is None:
        return []
    header = find_header(grid, SCHEMAS[table].columns)
    taken = {heading.position for heading in header.headings.values()}
    rows = grid.cells.filter(pl.col("row").is_in(case._origin.rows[table].implode()))
    others = {name: at for at, name in enumerate(header.cells) if name and at not in taken}
    return [tidied(rows[str(position)]).alias(name) for name, position in others.items()]


def names_in_language(case: CaseData, table: str, language: str) -> dict[str, str]:
    """By id. A column such as `name_zh` in a folder's table comes before `name`."""
    rows: pl.DataFrame = getattr(case, table)
    names = rows["name"]
    if case.source and case.source.is_dir():
        for column in own_columns(case, table):
            if column.name == f"name_{language}" and len(column) == rows.height:
                names = column.replace("", None).fill_null(names)
    return dict(zip(rows["id"], names, strict=True))


def free_text(case: CaseData, key: str) -> str:
    """What case.toml gives as its `note`, `demand_estimate` or `prices`."""
    return case._origin.texts.get(key, "")


def given_in_format_2(case: CaseData) -> list[str]:
    """The case's files and filled columns that format 1 would ignore."""
    found = []
    earlier = schemas_of(1)
    for name, table in given_tables(case).items():
        file = case._origin.files.get(name, name)
        if name not in earlier:
            found.append(file)
            continue
        known = {column.name for column in earlier[name].columns}
        found += [f"the column {each} of {file}" for each in table.columns if each not in known]
    return found


def _as_given(case: CaseData, schema: Schema, table: pl.DataFrame) -> pl.DataFrame:
    table = table.select(column.name for column in schema.columns if column.name in table.columns)
    table = table.with_columns(
        pl.when(pl.col(name) != default).then(name)
        for name, default in _PLAIN_DEFAULTS.items()
        if name in table.columns
    )
    table = _emptied_again(case, schema.name, table)
    required = [column.name for column in schema.columns if column.required]
    if schema.name in ("lines", "hubs"):  # their rows only add detail
        table = table.filter(pl.any_horizontal(pl.exclude(required).is_not_null()))
    return table.select(cells.name for cells in table if cells.name in required or cells.count())


def _emptied_again(case: CaseData, name: str, table: pl.DataFrame) -> pl.DataFrame:
    """Empties the cells that were given empty, if reading would fill them as they are now."""
    if name not in case._origin.unfilled:
        return table
    unfilled, filled = case._origin.unfilled[name], case._origin.filled[name]
    key = table.columns[0]
    if not table[key].equals(filled[key]):
        return table
    defaults = {
        setting.name: setting.held(case.settings)
        for setting in column_settings(name, table.columns)
    }
    # Such a cell, like a depot's nearest station, may follow from any other of its row.
    others = [column for column in table.columns if column not in defaults]
    is_unchanged = pl.all_horizontal(table[column].eq_missing(filled[column]) for column in others)

    def emptied(column: str) -> pl.Expr:
        is_default = pl.col(column) == defaults[column] if column in defaults else is_unchanged
        return pl.when(~(is_default & unfilled[column].is_null())).then(column).alias(column)

    return table.select(map(emptied, table.columns))
