"""A list's coordinates: lon and lat, x and y in degrees, or both in one cell."""

import re
from collections.abc import Collection
from dataclasses import replace

import polars as pl

from mulsrs.case import LAT, LON
from mulsrs.tables import Column, Range, Table, quoted

_ANY_NUMBER = Range(-1e9, 1e9)
POSITION_COLUMNS = (
    replace(LON, synonyms=(*LON.synonyms, "station_lon", "wgs84_lon", "wgs84_lng", "lon_wgs84")),
    replace(LAT, synonyms=(*LAT.synonyms, "station_lat", "wgs84_lat", "lat_wgs84")),
    Column("x", "measure", ("point_x", "x坐标"), range=_ANY_NUMBER),
    Column("y", "measure", ("point_y", "y坐标"), range=_ANY_NUMBER),
    Column("lon_lat", "text", ("lng_lat", "location", "coordinates", "经纬度", "坐标")),
    Column("lat_lon", "text", ("lat_lng", "lat_long")),
)

_FORMS = (("lon", "lat"), ("x", "y"), ("lon_lat",), ("lat_lon",))
_TWO_NUMBERS = r"^[^\d-]*(-?\d+\.\d+)[,;\s\x{ff0c}]+(-?\d+\.\d+)\D*$"
_DATUM_WORDS = {"gcj02": r"gcj|高德|火星", "bd09": r"bd-?09|百度"}
# Numbers that spread wider than a city, or lie about the origin, are a plane's and not degrees.
_WIDEST_CITY_DEGREES = 2
_LEAST_DEGREES = 5


def position_form(columns: Collection[str]) -> tuple[str, ...] | None:
    """The best columns among these that give a position."""
    return next((form for form in _FORMS if set(form) <= set(columns)), None)


def place(table: Table) -> None:
    """Gives the table the columns lon and lat, or the faults that stand in the way."""
    form = position_form(table.frame.columns)
    if form is None:
        missing = " and ".join(name for name in ("lon", "lat") if name not in table.frame)
        remedy = "Give each stop its longitude and latitude, in degrees."
        table.faults.append(table.fault(f"has no column {missing}", remedy))
        return
    if table.faults:
        return
    for column in form:
        empty = table.frame.filter(pl.col(column).is_null())
        table.faults += table.faults_at(empty, column, lambda _: ("is empty", "Fill it in."))
    if form == ("x", "y"):
        _from_x_and_y(table)
    elif len(form) == 1:
        _from_one_cell(table, form[0])
    if not table.faults:
        _check_degrees(table, form[-1])


def stated_datum(table: Table) -> str | None:
    """That which the header names, as "经度 (GCJ-02)" does."""
    headers = " ".join(table.headers[name] for name in position_form(table.headers) or ())
    named = (datum for datum, words in _DATUM_WORDS.items() if re.search(words, headers.lower()))
    return next(named, None)


def _from_x_and_y(table: Table) -> None:
    points = table.frame.select("x", "y").drop_nulls().to_numpy()
    if len(points):
        span = (points.max(axis=0) - points.min(axis=0)).max()
        if span > _WIDEST_CITY_DEGREES or not _LEAST_DEGREES < abs(points).max() <= 180:
            remedy = "Give longitude and latitude in degrees, and call the columns lon and lat."
            table.faults.append(table.fault("x and y do not look like degrees", remedy, None, "x"))
    table.frame = table.frame.with_columns(lon="x", lat="y")


def _from_one_cell(table: Table, column: str) -> None:
    """A header such as "location" leaves the order open, unless one number is beyond 90."""
    numbers = pl.col(column).str.extract_groups(_TWO_NUMBERS)
    first, second = (numbers.struct[index].cast(pl.Float64, strict=False) for index in range(2))
    frame = table.frame.with_columns(lon=first, lat=second)
    table.faults += table.faults_at(
        frame.filter(pl.col("lon").is_null(), pl.col(column).is_not_null()),
        column,
        lambda row: (f"{quoted(row[column])} is no position", "Write it as 118.78,32.04."),
    )
    names_its_order = re.search("lat|经纬", table.headers[column].lower())
    is_lon_first = (frame["lon"].abs() > 90).any()
    is_lat_first = column == "lat_lon" or (frame["lat"].abs() > 90).all()
    if not (names_its_order or is_lon_first or is_lat_first):
        remedy = "Call the column lon_lat or lat_lon."
        table.faults.append(
            table.fault("the order of its numbers is unclear", remedy, None, column)
        )
    table.frame = frame.with_columns(lon="lat", lat="lon") if is_lat_first else frame


def _check_degrees(table: Table, column: str) -> None:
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
