"""Loading a case: read each table, check them together, and fill in the defaults."""

from collections.abc import Iterable
from pathlib import Path

from mulsrs.case.model import Case
from mulsrs.case.places import check_places
from mulsrs.case.resolving import resolve
from mulsrs.case.roads import check_roads
from mulsrs.case.schema import CUSTOMER, DEPOT, PARCELS, SCHEMAS, Schema
from mulsrs.case.sources import Sheets, Source, open_source, table_files
from mulsrs.case.validation import check_tables
from mulsrs.errors import Fault, InputError
from mulsrs.tables import (
    MAX_ROWS,
    Axis,
    Column,
    LimitError,
    Table,
    find_corner,
    find_header,
    grid_table,
    matrix_table,
)


def load(source: str | Path) -> Case:
    """Reads a case folder, a workbook with one sheet per table, or a bundled example by name ("nanjing").

    Raises an InputError that lists every fault.
    """
    return read_case(open_source(source), SCHEMAS)


def load_network(folder: Path) -> Case:
    """A case in the making: its network, and its depots if it has any yet, without customers or demand."""
    source = open_source(folder)
    has_depots = (
        isinstance(source, Sheets)
        or table_files(source.path or folder, "depots")
        or source.config.option("depots", "file")
    )
    return read_case(
        source, ["stations", "links", "lines", "hubs", *(["depots"] if has_depots else [])]
    )


def read_case(source: Source, names: Iterable[str]) -> Case:
    """The case made of the named tables."""
    tables: dict[str, Table] = {}
    faults = list(source.config.faults)
    for name in names:
        try:
            if table := _read(source, SCHEMAS[name], tables):
                tables[name] = table
        except LimitError:
            raise
        except InputError as error:
            faults += error.faults
    check_places(tables)
    check_tables(tables, source.config.settings)
    check_roads(tables)
    for table in tables.values():
        faults += sorted(table.faults, key=_by_row)
    if faults:
        raise InputError(faults)
    return resolve(tables, source)


def _by_row(fault: Fault) -> float:
    return float("inf") if fault.row is None else fault.row


def _read(source: Source, schema: Schema, earlier: dict[str, Table]) -> Table | None:
    if schema.name == "demand":
        return _read_demand(source, schema, earlier)
    grid = source.grid(schema, lambda _: False)
    if grid is None:
        return None
    return grid_table(
        grid, schema.columns, source.config.read_options(schema.name), MAX_ROWS[schema.name]
    )


def _axis(column: Column, places: Table | None) -> Axis:
    ids = places.frame["id"].drop_nulls().to_list() if places else []
    return Axis(column, {name: position for position, name in enumerate(ids)})


def _read_demand(source: Source, schema: Schema, earlier: dict[str, Table]) -> Table | None:
    """Demand as a list, or as a matrix, which only the ids of depots and customers can reveal."""
    depots, customers = (
        _axis(DEPOT, earlier.get("depots")),
        _axis(CUSTOMER, earlier.get("customers")),
    )
    grid = source.grid(schema, lambda sheet: bool(find_corner(sheet, depots, customers)))
    options = source.config.read_options(schema.name)
    if grid is None:
        return None
    listed_columns = find_header(grid, schema.columns).headings
    if not {"depot", "customer"} <= listed_columns.keys():
        if corner := find_corner(grid, depots, customers):
            return matrix_table(grid, corner, (depots, customers), PARCELS, options)
        if len(listed_columns) < 2 and grid.head:
            if not (depots.ids and customers.ids):
                return None  # it may be a sound matrix: the fault lies in those tables
            problem = "is neither a list of pairs nor a matrix of the known depots and customers"
            remedy = "Give it the columns depot, customer and parcels; or ids across the top and down the side."
            raise InputError(Fault(problem, remedy, grid.file))
    return grid_table(grid, schema.columns, options, MAX_ROWS[schema.name])
