"""Reading a table or a layer of zones: where each is, and how many people live there."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from mulsrs.case import Case, Floats, check_places, coordinates, states_no_unit, to_wgs84
from mulsrs.errors import Fault, InputError
from mulsrs.importers.demand.nodata import NODATA_ADVICE, is_no_data
from mulsrs.importers.demand.request import ZoneRequest
from mulsrs.importers.demand.roles import (
    AREA,
    CENSUS_ID,
    DAY,
    DEGREES,
    DEPOT,
    DETAILS,
    ID,
    PIECES,
    PLANE,
    POPULATION,
    PROJECTED,
    Z,
)
from mulsrs.importers.gis import Format, GisFile, Projection, read_features
from mulsrs.tables import (
    STORED_NUMBER,
    Column,
    Grid,
    Row,
    Table,
    did_you_mean,
    file_grid,
    find_header,
    frame_grid,
    grid_table,
    listed,
    quoted,
)
from mulsrs.words import counted

_MOST_DEGREES = 180
# By a part of a header's fault: the option that spares the user from editing the file.
_OPTIONS = {
    "could each be the column population": "choose one with --population-column",
    "could each be the column id": "choose one with --id-columns",
    "could each be the column area": "choose one with --id-columns",
    "could each be the column day": "choose one with --day-column",
    **dict.fromkeys(
        ("has no column population", "has no header"),
        "name it with --population-column; or, if each row is a parcel, give --per-parcel",
    ),
}


def read_rows(source: GisFile, case: Case, request: ZoneRequest, findings: list[str]) -> Table:
    """The rows of the file, with coordinates of the case's kind if it has any such."""
    wanted = _wanted_columns(request)
    if source.format is Format.TABLE:
        wanted += [*DEGREES, *(PROJECTED if request.crs else PLANE)]
        grid = file_grid(source.path, source.file, wanted, request.options)
        table = _typed(grid, wanted, request, findings, empty_is_no_data=request.nodata == "")
        if case.geographic:
            _convert_x_and_y(table, request, findings)
        return table
    features = read_features(source, request.crs, request.options)
    findings.append(f"Took the centre of each feature, from coordinates in {features.crs_name}.")
    shapes = ["shape"] * len(features.centres)  # or one with empty attributes would be no row
    grid = frame_grid(source.file, {**features.attributes, "geometry": shapes})
    table = _typed(grid, wanted, request, findings, empty_is_no_data=True)
    _put_degrees(table, features.centres[table.frame["row"].to_numpy() - 1])
    _drop_unfit_ids(table, findings)
    return table


def named_column(header: str) -> str:
    """A column that the user names is known by its name in quotes, which no other column has."""
    return f"'{header}'"


def keep_matching(table: Table, where: Mapping[str, Sequence[str]]) -> None:
    everything = table.frame
    for header, values in where.items():
        column = named_column(header)
        known = everything[column].drop_nulls().unique(maintain_order=True).to_list()
        if unknown := sorted(set(values) - set(known)):
            remedy = f"{did_you_mean(unknown[0], known)}It has {listed(known)}."
            raise InputError(table.fault(f"no zone has {quoted(unknown[0])}", remedy, None, column))
        table.frame = table.frame.filter(pl.col(column).is_in(values))


def identify(table: Table, id_columns: Sequence[str]) -> None:
    """Ids from the given columns, or the usual ones; a table without any gets its row numbers."""
    filled = [column.name for column in table.frame if column.count()]
    if id_columns:
        parts = [named_column(header) for header in id_columns]
    elif "id" in filled:
        parts = ["id"]
    else:
        parts = [column.name for column in CENSUS_ID if column.name in filled]
    if not parts:
        table.frame = table.frame.with_columns(id=pl.format("row-{}", "row"))
        return
    table.frame = table.frame.with_columns(id=pl.concat_str(parts))
    remedy = "Give each zone its own, or name the columns that make it up with --id-columns."

    def describe_repeat(row: Row) -> tuple[str, str]:
        return f"the id {quoted(row['id'])} is used twice", remedy

    has_id = pl.col("id").is_not_null()
    repeats = table.frame.filter(has_id, ~pl.col("id").is_first_distinct())
    table.report(table.frame.filter(~has_id), parts[-1], lambda _: ("has no id", remedy))
    table.report(repeats, parts[-1], describe_repeat)


def locate(table: Table, case: Case, datum: str) -> None:
    """Checks the coordinates of the rows that count, and converts them to WGS 84."""
    uninhabited = table.frame.filter(pl.col("population") == 0)
    table.frame = table.frame.filter(pl.col("population") > 0)
    headers = {name: name for name in case.stations.columns}
    stations = Table("stations", case.stations.with_row_index("row"), headers)
    check_places({"stations": stations, "customers": table})
    if table.faults:
        raise InputError(table.faults)
    if case.geographic:
        _put_degrees(table, to_wgs84(coordinates(table.frame), datum))
    table.frame = pl.concat([table.frame, uninhabited.select(table.frame.columns)])


def _wanted_columns(request: ZoneRequest) -> list[Column]:
    """The column of people or parcels comes first."""
    counts = PIECES if request.per_parcel else POPULATION
    if request.population_column:
        name = named_column(request.population_column)
        counts = replace(counts, name=name, synonyms=(), required=True)
    headers = dict.fromkeys([*request.id_columns, *request.where])
    wanted = [counts, *(Column(named_column(header), "id", required=True) for header in headers)]
    if request.per_parcel:
        day = DAY
        if request.day_column:
            day = replace(day, name=named_column(request.day_column), synonyms=(), required=True)
        if day.name not in map(named_column, headers):
            wanted.append(day)
        return [*wanted, DEPOT, *([] if request.id_columns else [AREA])]
    ids = [] if request.id_columns else [ID, *CENSUS_ID]
    return [*wanted, *DETAILS, *ids]


def _typed(
    grid: Grid,
    wanted: list[Column],
    request: ZoneRequest,
    findings: list[str],
    empty_is_no_data: bool,
) -> Table:
    """The table, whose column `population` has each row's people or parcels."""
    header = find_header(grid, wanted)
    if wanted[0] == POPULATION and "population" not in header.headings:
        wanted = [Z, *wanted[1:]]
        header = find_header(grid, wanted)
    if header.faults:
        raise InputError(map(_with_option, header.faults))
    counts = wanted[0].name
    if counts in header.headings and not request.per_parcel:
        position = str(header.headings[counts].position)
        is_missing = _is_missing(grid.cells[position], request.nodata, empty_is_no_data)
        is_missing &= grid.cells["row"] > grid.row_number(header.start - 1)
        if is_missing.any():
            findings.append(f"Took {counted(int(is_missing.sum()), 'zone')} with no data as empty.")
            zeroed = grid.cells[position].set(is_missing, f"{STORED_NUMBER}0")
            grid = replace(grid, cells=grid.cells.with_columns(zeroed))
    table = grid_table(grid, wanted, request.options)
    if counts not in table.frame.columns:
        table.frame = table.frame.with_columns(population=1.0)
    else:
        table.frame = table.frame.rename({counts: "population"})
        table.headers["population"] = table.headers[counts]
    if table.faults:
        raise InputError(_with_nodata_advice(fault, table) for fault in table.faults)
    return table


def _drop_unfit_ids(table: Table, findings: list[str]) -> None:
    """GIS programs give a new layer a column `id`, which is often left at 0, or half filled."""
    ids = table.frame.get_column("id", default=None)
    if ids is not None and ids.drop_nulls().n_unique() < len(ids):
        header = quoted(table.headers["id"])
        findings.append(f"Passed over {header} as the zones' id: it repeats, or has gaps.")
        table.frame = table.frame.drop("id")


def _is_missing(cells: pl.Series, declared: str | None, empty_is_no_data: bool) -> pl.Series:
    text = cells.str.strip_prefix(STORED_NUMBER)
    numbers = text.cast(pl.Float64, strict=False)
    is_missing = pl.Series(is_no_data(numbers.to_numpy(), declared))
    if declared:
        is_missing |= text.eq_missing(declared)
    if empty_is_no_data:
        is_missing |= cells.is_null() | numbers.is_nan().fill_null(False)
    return is_missing


def _with_option(fault: Fault) -> Fault:
    for words, option in _OPTIONS.items():
        if words in fault.problem:
            return replace(fault, remedy=f"{fault.remedy} Or {option}.")
    return fault


def _with_nodata_advice(fault: Fault, table: Table) -> Fault:
    if fault.column != table.headers.get("population") or "ambiguous" in fault.problem:
        return fault
    return replace(fault, remedy=f"{fault.remedy} {NODATA_ADVICE}")


def _convert_x_and_y(table: Table, request: ZoneRequest, findings: list[str]) -> None:
    """For a case in degrees: a plain x and y are in the CRS that the user names, or in degrees."""
    present = set(table.frame.columns)
    has_degrees = {"lon", "lat"} <= present
    if not {"x_km", "y_km"} <= present or (has_degrees and not request.crs):
        if request.crs and has_degrees:
            points = coordinates(table.frame)
            _put_degrees(table, Projection(request.crs, table.file).to_degrees(points))
        return
    points = table.frame.select("x_km", "y_km").to_numpy()
    if request.crs:
        points = Projection(request.crs, table.file).to_degrees(points)
    elif states_no_unit(table) and not (np.abs(points) > _MOST_DEGREES).any():
        findings.append("Took x and y for longitude and latitude.")
    else:
        problem = "has x and y that are not degrees, and the case has lon and lat"
        remedy = "Name their coordinate reference system, as in --crs EPSG:32723."
        raise InputError(table.fault(problem, remedy))
    table.frame = table.frame.drop("x_km", "y_km")
    table.headers |= {"lon": table.headers["x_km"], "lat": table.headers["y_km"]}
    _put_degrees(table, points)


def _put_degrees(table: Table, points: Floats) -> None:
    for name, degrees in zip(("lon", "lat"), points.T, strict=True):
        table.frame = table.frame.with_columns(pl.Series(name, degrees).fill_nan(None))
        table.headers.setdefault(name, "geometry")
