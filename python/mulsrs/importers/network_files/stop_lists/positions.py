"""A list's coordinates: lon and lat, x and y in degrees, or both in one cell."""

import re
from collections.abc import Collection

import polars as pl

from mulsrs.case import Floats
from mulsrs.importers.contents import TWO_NUMBERS
from mulsrs.importers.gis import Projection
from mulsrs.tables import InputTable, quoted

_FORMS = (("lon", "lat"), ("x", "y"), ("lon_lat",), ("lat_lon",), ("geometry",), ("position",))
_POINT = r"(?i)^(?:srid=\d+;\s*)?(?:multi)?point[\szm(]*(-?[\d.]+)\s+(-?[\d.]+)"
_DATUM_WORDS = {"gcj02": r"gcj|高德|火星", "bd09": r"bd-?09|百度"}
# Numbers that spread wider than a city, or lie about the origin, are a plane's and not degrees.
_WIDEST_CITY_DEGREES = 2
_LEAST_DEGREES = 5


def position_form(columns: Collection[str]) -> tuple[str, ...] | None:
    """The best columns among these that give a position."""
    return next((form for form in _FORMS if set(form) <= set(columns)), None)


def place(table: InputTable, positions: Floats | None, crs: str | None) -> list[str]:
    """Gives the table the columns lon and lat, or the faults that stand in the way. Returns notes.

    `positions` are those of a layer's features, by row from 1.
    """
    if positions is not None:
        _put(table, positions[table.frame["row"].to_numpy() - 1])
        unplaced = table.frame.filter(pl.col("lon").is_null())
        table.report(unplaced, None, lambda _: ("has no geometry", "Place the stop."))
        return []
    form = ("x", "y") if crs and {"x", "y"} <= {*table.headers} else position_form(table.headers)
    if form is None:
        missing = [name for name in ("lon", "lat") if name not in table.frame]
        remedy = (
            "Give each stop its longitude and latitude in degrees, or name their columns with "
            f"--column {missing[0]}=HEADER. For x and y in metres, give --crs, as in EPSG:32723."
        )
        table.faults.append(table.fault(f"has no column {' and '.join(missing)}", remedy))
    if table.faults or form is None:
        return []
    for column in form:
        empty = table.frame.filter(pl.col(column).is_null())
        table.report(empty, column, lambda _: ("is empty", "Fill it in."))
    notes = []
    if form == ("x", "y"):
        notes = _from_x_and_y(table, crs)
    elif len(form) == 1:
        _from_one_cell(table, form[0], has_crs=bool(crs))
    if crs and not table.faults:
        points = table.frame.select("lon", "lat").to_numpy()
        _put(table, Projection(crs, table.file).to_degrees(points))
        lost = table.frame.filter(pl.col("lon").is_null())
        table.report(lost, form[0], lambda _: (f"is no position in {crs}", "Check --crs."))
    if not table.faults:
        _check_degrees(table, form[-1])
    return notes


def stated_datum(table: InputTable) -> str | None:
    """That which the header names, as "经度 (GCJ-02)" does."""
    headers = " ".join(table.headers[name] for name in position_form(table.headers) or ())
    named = (datum for datum, words in _DATUM_WORDS.items() if re.search(words, headers.lower()))
    return next(named, None)


def _put(table: InputTable, positions: Floats) -> None:
    lon, lat = (pl.Series(degrees, dtype=pl.Float64).fill_nan(None) for degrees in positions.T)
    table.frame = table.frame.with_columns(lon=lon, lat=lat)


def _from_x_and_y(table: InputTable, crs: str | None) -> list[str]:
    points = table.frame.select("x", "y").drop_nulls().to_numpy()
    is_x_north = False
    if crs and Projection(crs, table.file).x_is_north and table.headers["x"].lower() == "x":
        problem = f"may be north, as {crs} has it, or east, as most programs do"
        remedy = "Call the columns easting and northing."
        table.faults.append(table.fault(problem, remedy, None, "x"))
    elif len(points) and not crs:
        span = (points.max(axis=0) - points.min(axis=0)).max()
        if span > _WIDEST_CITY_DEGREES or not _LEAST_DEGREES < abs(points).max() <= 180:
            remedy = "If they are, give --column lon=HEADER and lat=HEADER; if not, give --crs."
            table.faults.append(table.fault("x and y do not look like degrees", remedy, None, "x"))
        is_x_north = bool((abs(points[:, 1]) > 90).all())
    if is_x_north:
        table.frame = table.frame.with_columns(lon="y", lat="x")
        return ["Took x for the latitude, since y is beyond 90."]
    table.frame = table.frame.with_columns(lon="x", lat="y")
    return []


def _from_one_cell(table: InputTable, column: str, has_crs: bool) -> None:
    """A header such as "location" leaves the order open, unless one number is beyond 90."""
    is_shape = column == "geometry" and table.frame[column].str.contains("(?i)point").any()
    numbers = pl.col(column).str.extract_groups(_POINT if is_shape else TWO_NUMBERS)
    first, second = (numbers.struct[index].cast(pl.Float64, strict=False) for index in range(2))
    frame = table.frame.with_columns(lon=first, lat=second)
    remedy = "Write it as POINT (118.78 32.04)." if is_shape else "Write it as 118.78,32.04."
    table.report(
        frame.filter(pl.col("lon").is_null() | pl.col("lat").is_null()).drop_nulls(column),
        column,
        lambda row: (f"{quoted(row[column])} is no position", remedy),
    )
    is_lat_first = column == "lat_lon"
    if column in ("position", "geometry") and not (is_shape or has_crs):
        header = table.headers[column]
        named = re.findall("lat|lon|lng", header.lower())
        is_lat_first = named[:1] == ["lat"] or bool((frame["lat"].abs() > 90).all())
        if not (len(named) == 2 or is_lat_first or (frame["lon"].abs() > 90).any()):
            remedy = f"Give --column lon_lat={header} or --column lat_lon={header}."
            problem = "the order of its numbers is unclear"
            table.faults.append(table.fault(problem, remedy, None, column))
    table.frame = frame.with_columns(lon="lat", lat="lon") if is_lat_first else frame


def _check_degrees(table: InputTable, column: str) -> None:
    frame = table.frame
    beyond = frame.filter((pl.col("lat").abs() > 90) | (pl.col("lon").abs() > 180))
    remedy = "Check whether longitude and latitude are swapped."
    table.faults += table.faults_at(
        beyond.head(1) if len(beyond) == len(frame) else beyond,
        column,
        lambda row: (f"longitude {row['lon']:g}, latitude {row['lat']:g} is not on Earth", remedy),
    )
    nowhere = frame.filter(pl.col("lon") == 0, pl.col("lat") == 0)
    table.faults += table.faults_at(nowhere, column, lambda _: ("is at 0, 0", "Place the stop."))
