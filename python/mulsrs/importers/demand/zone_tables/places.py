"""Where each row of a table or a layer is, and how large its zone."""

import numpy as np
import polars as pl

from mulsrs.case import Case, Floats, check_places, coordinates, to_wgs84
from mulsrs.errors import InputError
from mulsrs.importers.contents import TWO_NUMBERS
from mulsrs.importers.demand.nearness import StationFinder
from mulsrs.importers.demand.request import ZoneRequest
from mulsrs.importers.demand.zone_tables.roles import POSITIONS, km2_in_unit
from mulsrs.importers.demand.zone_tables.rows import ZoneRows
from mulsrs.importers.gis import WGS84, Projection, on_ground, text_outlines
from mulsrs.tables import MARKS, InputTable, fold, listed, quoted, readings

_MOST_DEGREES = 180
_CLEARLY_NEARER = 3  # times, for one reading of two coordinates to be taken without asking
_PAIRS = ("lon_lat", "lat_lon", "position")


def add_places(rows: ZoneRows, case: Case, request: ZoneRequest) -> None:
    """Gives the table coordinates of the case's kind, if it has any such, and `area_km2`."""
    table = rows.table
    table.frame = table.frame.with_columns(area_km2=pl.lit(None, pl.Float64))
    if features := rows.sheet.features:
        rows.notes.append(
            f"Took the centre of each feature, from coordinates in {features.crs_name}."
        )
        indices = table.frame["row"].to_numpy() - 1
        _put(table, features.centres[indices], "geometry")
        _put_areas(table, features.areas_km2[indices])
    elif case.geographic:
        _place_on_globe(rows, case, request)
    _check_has_places(rows)
    add_stated_areas(rows, request)
    if (datum := request.datum_of(rows.sheet.source)) != "wgs84" and case.geographic:
        rows.notes.append(f"Took the coordinates to be in {datum}.")


def check_and_convert(table: InputTable, case: Case, datum: str) -> None:
    """Checks the coordinates, keeps those of the case's kind, and converts them to WGS 84."""
    headers = {name: name for name in case.stations.columns}
    stations = InputTable("stations", case.stations.with_row_index("row"), headers)
    check_places({"stations": stations, "customers": table})
    if table.faults:
        raise InputError(table.faults)
    if case.geographic:
        _put(table, to_wgs84(coordinates(table.frame), datum), "geometry")


def add_stated_areas(rows: ZoneRows, request: ZoneRequest) -> None:
    """A column of areas goes before the shapes. Its cells may be anything: it is not needed."""
    taken = rows.choice.taken.get("area_km2")
    field = taken and rows.sheet.field(taken.header)
    if not field:
        return
    both = readings(field.stored)
    mark = request.options.decimal or max(MARKS, key=both.votes)
    numbers = both.by(mark) if request.options.decimal or both.votes(mark) else both.smaller()
    km2 = rows.cells(numbers) * (km2_in_unit(field.header) or 1.0)
    area = pl.when(km2.is_finite() & (km2 > 0)).then(km2).otherwise("area_km2")
    rows.table.frame = rows.table.frame.with_columns(area_km2=area)


def _check_has_places(rows: ZoneRows) -> None:
    if not {"lon", "lat", "x_km", "y_km"} & set(rows.table.frame.columns):
        headers = listed([field.header for field in rows.sheet.fields], most=12)
        remedy = (
            "If its places or shapes are in another file, give that as --boundaries. "
            f"If they are among {headers}, give --column lon=HEADER --column lat=HEADER."
        )
        raise InputError(rows.table.fault("has no column lon or lat", remedy))


def _place_on_globe(rows: ZoneRows, case: Case, request: ZoneRequest) -> None:
    table = rows.table
    present = set(table.frame.columns)
    if named := {role for role in POSITIONS if request.columns.get(role)}:
        is_axis = [{"lon", "lat"}, {"x_km", "y_km"}]
        present &= named.union(*(axes for axes in is_axis if axes & named))
    has_degrees = {"lon", "lat"} <= present
    pair = next((role for role in _PAIRS if role in present), None)
    has_points = True
    if {"x_km", "y_km"} <= present and (request.crs or not (has_degrees or pair)):
        _from_x_and_y(rows, case, request)
    elif has_degrees:
        points = Projection(request.crs or WGS84, table.file).to_degrees(coordinates(table.frame))
        _put(table, points, "geometry")
    elif pair:
        _from_pairs(rows, pair, case)
    else:
        has_points = False
    if "geometry" in table.frame.columns:
        _from_shapes(rows, request, has_points)


def _from_x_and_y(rows: ZoneRows, case: Case, request: ZoneRequest) -> None:
    """They are in the CRS that the user names, or in degrees."""
    table = rows.table
    x, y = table.headers["x_km"], table.headers["y_km"]
    points = table.frame.select("x_km", "y_km").to_numpy()
    has_unit = bool(rows.choice.header.headings["x_km"].unit) or fold(x).endswith("km")
    if request.crs:
        projection = Projection(request.crs, table.file)
        degrees = projection.to_degrees(points)
        if projection.x_is_north and "x" in fold(x) and not request.columns.get("x_km"):
            exchanged = projection.to_degrees(points[:, ::-1])
            remedy = (
                f"Say which is east, as in --column lon={y} --column lat={x}: "
                f"surveyors call north X in {projection.name}, and GIS programs call it Y."
            )
            is_exchanged = _is_second_nearer(degrees, exchanged, table, case, remedy)
            degrees = exchanged if is_exchanged else degrees
            east, north = (y, x) if is_exchanged else (x, y)
            rows.notes.append(
                f"Took {quoted(east)} as east and {quoted(north)} as north, "
                "which puts the zones nearer to the metro."
            )
    elif not has_unit and not (np.abs(points) > _MOST_DEGREES).any():
        degrees = points
        rows.notes.append("Took x and y for longitude and latitude.")
    else:
        problem = "has x and y that are not degrees, and the case has lon and lat"
        remedy = "Name their coordinate reference system, as in --crs EPSG:32723."
        raise InputError(table.fault(problem, remedy))
    table.frame = table.frame.drop("x_km", "y_km")
    table.headers |= {"lon": x, "lat": y}
    _put(table, degrees, x)


def _from_pairs(rows: ZoneRows, role: str, case: Case) -> None:
    table = rows.table
    numbers = table.frame[role].str.extract_groups(TWO_NUMBERS).struct.unnest()
    points = numbers.cast(pl.Float64, strict=False).to_numpy()
    is_exchanged = role == "lat_lon"
    if role == "position":
        remedy = f"Say which, as in --column lat_lon={table.headers[role]}, or lon_lat."
        is_exchanged = _is_second_nearer(points, points[:, ::-1], table, case, remedy)
    _put(table, points[:, ::-1] if is_exchanged else points, table.headers[role])


def _is_second_nearer(
    first: Floats, second: Floats, table: InputTable, case: Case, remedy: str
) -> bool:
    """Which of two readings of the coordinates is clearly the nearer to the stations."""
    finder = StationFinder(case)
    sound = (points[~np.isnan(points).any(axis=1)] for points in (first, second))
    km = [np.quantile(finder.km(points), 0.1) if len(points) else np.inf for points in sound]
    if max(km) < _CLEARLY_NEARER * min(km):
        raise InputError(table.fault("does not show which of its coordinates is east", remedy))
    return bool(km[1] < km[0])


def _from_shapes(rows: ZoneRows, request: ZoneRequest, has_points: bool) -> None:
    """Beside coordinates, they give only the areas, and are passed over if they cannot."""
    table = rows.table
    header = table.headers["geometry"]
    try:
        outlines, crs = text_outlines(table.frame["geometry"].to_list(), table.file)
        projection = Projection(request.crs or crs or WGS84, table.file)
        centres, km2 = on_ground(outlines, projection)
        if (np.abs(centres) > _MOST_DEGREES).any():
            remedy = "Name their coordinate reference system, as in --crs EPSG:32723."
            raise InputError(table.fault("the shapes are not in degrees", remedy, None, "geometry"))
    except InputError as error:
        if not has_points:
            raise
        rows.notes.append(f"Took no areas from {quoted(header)}: {error}")
        return
    _put_areas(table, km2)
    if not has_points:
        _put(table, centres, header)
        rows.notes.append(f"Took the centre of each shape, from coordinates in {projection.name}.")


def _put(table: InputTable, points: Floats, header: str) -> None:
    for name, degrees in zip(("lon", "lat"), points.T, strict=True):
        table.frame = table.frame.with_columns(pl.Series(name, degrees).fill_nan(None))
        table.headers.setdefault(name, header)


def _put_areas(table: InputTable, km2: Floats) -> None:
    table.frame = table.frame.with_columns(pl.Series("area_km2", km2).fill_nan(None))
