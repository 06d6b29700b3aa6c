"""The part of an unfinished or faulty case that is sound, for a map of it."""

from dataclasses import replace

import polars as pl

from mulsrs.case.data import CaseData
from mulsrs.case.reader.resolution import resolve
from mulsrs.case.reader.sources import Source
from mulsrs.case.reader.steps import check_together, read_tables
from mulsrs.case.schema import SCHEMAS
from mulsrs.errors import Fault, InputError
from mulsrs.tables import InputTable

# A check names only so many rows at a time. A table that is still faulty after this is left out.
_MOST_ROUNDS = 8
_NEEDS = {
    "lines": ("links",),
    "hubs": ("links",),
    "depots": ("links",),
    "demand": ("depots", "customers"),
    "roads": ("depots", "customers"),
    "trains": ("links",),
    "entries": ("depots",),
}


def read_sound_part(source: Source) -> tuple[CaseData, list[Fault]]:
    """Without each row that has a fault, or refers to one that has. It needs some stations."""
    names = [name for name in SCHEMAS if name == "stations" or source.has_table(name)]
    tables, faults = read_tables(source, names)
    faults += check_together(_copies(tables), source.config)
    tables = {name: _without_faulty_cells(name, table) for name, table in tables.items()}
    rounds = 0
    while "stations" in tables:
        tables = _with_all_they_need(tables)
        checked = _copies(tables)
        if not check_together(checked, source.config):
            return resolve(checked, source), faults
        rounds += 1
        for name, table in checked.items():
            rows = [fault.row for fault in table.faults if fault.row]
            rest = tables[name].frame.filter(~pl.col("row").is_in(rows))
            if 0 < rest.height < tables[name].frame.height and rounds <= _MOST_ROUNDS:
                tables[name].frame = rest
            elif table.faults:
                del tables[name]
    raise InputError(faults)


def _copies(tables: dict[str, InputTable]) -> dict[str, InputTable]:
    """The checks change the tables that they are given."""
    return {
        name: replace(table, faults=list(table.faults), warnings=list(table.warnings))
        for name, table in tables.items()
    }


def _without_faulty_cells(name: str, table: InputTable) -> InputTable:
    """Such a cell is empty by now. Its row stays, unless it cannot do without."""
    required = [column.name for column in SCHEMAS[name].columns if column.required]
    return replace(table, frame=table.frame.drop_nulls(required), faults=[])


def _with_all_they_need(tables: dict[str, InputTable]) -> dict[str, InputTable]:
    kept: dict[str, InputTable] = {}
    for name, table in tables.items():
        if all(needed in kept for needed in _NEEDS.get(name, ())):
            kept[name] = table
    return kept
