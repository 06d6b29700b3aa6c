"""Loading a case: read each table, check them together, and fill in the defaults."""

import math
from collections.abc import Iterable, Sequence

from mulsrs.case.data import CaseData
from mulsrs.case.reader import later_names
from mulsrs.case.reader.config import Config
from mulsrs.case.reader.places import check_places
from mulsrs.case.reader.resolution import resolve
from mulsrs.case.reader.roads import check_roads
from mulsrs.case.reader.sources import Source
from mulsrs.case.reader.terminals import check_terminals
from mulsrs.case.reader.trains import check_trains
from mulsrs.case.reader.validation import check_tables
from mulsrs.case.schema import CUSTOMER, DEPOT, PARCELS, Schema, schemas_of
from mulsrs.errors import Fault, InputError
from mulsrs.tables import (
    MAX_ROWS,
    Column,
    InputTable,
    LimitError,
    MatrixSide,
    find_corner,
    find_header,
    grid_table,
    matrix_table,
)


def read_case(source: Source, names: Iterable[str]) -> CaseData:
    """The case made of the named tables, as far as its format has them."""
    tables, faults = read_tables(source, names)
    faults += check_together(tables, source.config)
    if faults:
        raise InputError(faults)
    return resolve(tables, source)


def read_tables(source: Source, names: Iterable[str]) -> tuple[dict[str, InputTable], list[Fault]]:
    """Those that can be read at all, and the faults of the others and of the settings."""
    tables: dict[str, InputTable] = {}
    faults = list(source.config.faults)
    schemas = schemas_of(source.config.format)
    for name in filter(schemas.__contains__, names):
        try:
            if table := _read(source, schemas[name], tables):
                tables[name] = table
        except InputError as error:
            if name == "trains" and later_names.trains_may_be_own(source.config):
                source.config.warnings.append(later_names.ignored_table(list(error.faults)))
            elif isinstance(error, LimitError):
                raise
            else:
                faults += error.faults
    return tables, faults


def check_together(tables: dict[str, InputTable], config: Config) -> list[Fault]:
    """Readies the tables to be resolved, and returns all their faults."""
    check_places(tables)
    check_tables(tables, config)
    check_roads(tables)
    check_trains(tables)
    check_terminals(tables)
    if config.format == 1:
        later_names.excuse_later_columns(tables)
    if "trains" in tables and tables["trains"].faults and later_names.trains_may_be_own(config):
        config.warnings.append(later_names.ignored_table(tables.pop("trains").faults))
    return [fault for table in tables.values() for fault in sorted(table.faults, key=_by_row)]


def _by_row(fault: Fault) -> float:
    return math.inf if fault.row is None else fault.row


def _read(source: Source, schema: Schema, earlier: dict[str, InputTable]) -> InputTable | None:
    if schema.name == "demand":
        return _read_demand(source, schema, earlier)
    grid = source.grid(schema)
    if grid is None:
        return None
    columns: Sequence[Column] = schema.columns
    if source.config.format == 1:
        columns, warnings = later_names.readable_columns(schema.name, schema.columns, grid)
        source.config.warnings += warnings
    options = source.config.read_options(schema.name)
    return grid_table(grid, columns, options, MAX_ROWS[schema.name])


def _axis(column: Column, places: InputTable | None) -> MatrixSide:
    ids = places.frame["id"].drop_nulls().to_list() if places else []
    return MatrixSide(column, {name: position for position, name in enumerate(ids)})


def _read_demand(
    source: Source, schema: Schema, earlier: dict[str, InputTable]
) -> InputTable | None:
    """Demand as a list, or as a matrix, which only the ids of depots and customers can reveal."""
    depots = _axis(DEPOT, earlier.get("depots"))
    customers = _axis(CUSTOMER, earlier.get("customers"))
    grid = source.grid(schema, lambda sheet: bool(find_corner(sheet, depots, customers)))
    if grid is None:
        return None
    options = source.config.read_options(schema.name)
    named = find_header(grid, schema.columns).headings.keys()
    is_list = {"depot", "customer"} <= named
    if not is_list and (corner := find_corner(grid, depots, customers)):
        return matrix_table(grid, corner, (depots, customers), PARCELS, options)
    if len(named) > 1 or not grid.head:
        return grid_table(grid, schema.columns, options, MAX_ROWS[schema.name])
    if not (depots.ids and customers.ids):
        return None  # it may be a sound matrix: the fault lies in those tables
    problem = "is neither a list of pairs nor a matrix of the known depots and customers"
    remedy = (
        "Give it the columns depot, customer and parcels; or ids across the top and down the side."
    )
    raise InputError(Fault(problem, remedy, grid.file))
