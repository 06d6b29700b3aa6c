"""The checks of coordinates: one kind per case, none missing, none swapped."""

from dataclasses import replace

import numpy as np
import polars as pl

from mulsrs.case.geometry import coordinate_columns, coordinates, straight_km
from mulsrs.tables import InputTable, Row, fold, quoted

PLACES = ("stations", "depots", "customers")

_DEGREES = coordinate_columns(geographic=True)
_PLANE = coordinate_columns(geographic=False)
_POLE = 90
_CITY_KM = 150  # a place farther from the stations, and nearer once swapped, is taken to be swapped
_LEAST_SPAN_KM = 2  # a metro whose plain x and y span less, or far more, is not given in km
_MOST_SPAN_KM = 1000

Axes = tuple[str, str]  # the two columns of one kind of coordinates


def check_places(tables: dict[str, InputTable]) -> None:
    """Keeps the case's kind of coordinates in each table of places, and adds their faults to it."""
    places = {name: tables[name] for name in PLACES if name in tables}
    own_axes = {name: _axes_of(table) for name, table in places.items()}
    axes = _shared_axes([own for own in own_axes.values() if own])
    other_axes = _PLANE if axes == _DEGREES else _DEGREES
    usable = []
    for name, table in places.items():
        if axes in own_axes[name]:
            table.frame = table.frame.drop(other_axes, strict=False)
            _check_filled(table, axes)
            usable.append(table)
        elif own_axes[name]:
            problem = f"has {' and '.join(other_axes)}, but another table has {' and '.join(axes)}"
            table.faults.append(table.fault(problem, "Use one kind of coordinates in the case."))
        else:
            missing = " or ".join(column for column in axes if column not in table.frame.columns)
            remedy = "Give each place lon and lat, or x_km and y_km."
            table.faults.append(table.fault(f"has no column {missing}", remedy))
    if axes == _DEGREES:
        _check_swaps(usable)
    elif _PLANE in own_axes.get("stations", ()):
        _check_unit(places["stations"])


def check_own_coordinates(table: InputTable, needs_them: pl.Expr, stations: InputTable) -> None:
    """For a table in which only some rows need coordinates. They are of the stations' kind."""
    axes = _DEGREES if "lon" in stations.frame.columns else _PLANE
    if not set(axes) <= set(stations.frame.columns):
        return
    absent = [axis for axis in axes if axis not in table.frame.columns]
    table.frame = table.frame.with_columns(
        pl.Series(axis, dtype=pl.Float64).clear(table.frame.height) for axis in absent
    )
    reported = [fault.row for fault in table.faults]
    lacks_one = pl.any_horizontal(pl.col(axes).is_null()) & ~pl.col("row").is_in(reported)

    def describe(row: Row) -> tuple[str, str]:
        remedy = f"Give it a station, a customer, or {' and '.join(axes)}."
        return f"{quoted(row['id'])} stands nowhere", remedy

    table.report(table.frame.filter(needs_them, lacks_one), None, describe)
    if axes == _DEGREES:
        _check_swaps([replace(stations, faults=[]), table])


def _axes_of(table: InputTable) -> list[Axes]:
    """The kinds of coordinates that a table fills, or else those that it has columns for."""
    present = [axes for axes in (_DEGREES, _PLANE) if set(axes) <= set(table.frame.columns)]
    return [axes for axes in present if table.frame[axes[0]].count()] or present


def _shared_axes(own_axes: list[list[Axes]]) -> Axes:
    """The kind that all tables have, or else that of the first."""
    for axes in (_DEGREES, _PLANE):
        if all(axes in own for own in own_axes):
            return axes
    return own_axes[0][0]


def _check_filled(table: InputTable, axes: Axes) -> None:
    for name in axes:
        if not table.frame[name].has_nulls():
            continue
        reported = [fault.row for fault in table.faults if fault.column == table.headers[name]]
        if None in reported:
            continue  # too many of its cells are faulty to tell which are empty
        empty = table.frame.filter(pl.col(name).is_null() & ~pl.col("row").is_in(reported))
        table.report(empty, name, lambda _: ("the coordinate is missing", "Fill it in."))


def _check_swaps(tables: list[InputTable]) -> None:
    """A swap shows in a latitude beyond 90, or in a place that only a swap brings to the city."""
    centre = None
    for table in tables:
        points = coordinates(table.frame)
        exchanged = points[:, ::-1]
        is_beyond_pole = np.abs(points[:, 1]) > _POLE
        is_swapped = is_beyond_pole & (np.abs(points[:, 0]) <= _POLE)
        righted = np.where(is_swapped[:, None], exchanged, points)
        sound = righted[~np.isnan(righted).any(axis=1)]
        if centre is None and len(sound):
            centre = np.median(sound, axis=0)
        if centre is not None:
            is_far = straight_km(points, centre, geographic=True) > _CITY_KM
            would_be_near = straight_km(exchanged, centre, geographic=True) < _CITY_KM / 2
            is_swapped |= is_far & would_be_near
        if is_swapped.any():
            _report_swaps(table, table.frame.filter(is_swapped))
        table.report(table.frame.filter(is_beyond_pole & ~is_swapped), "lat", _beyond_pole)


def _beyond_pole(row: Row) -> tuple[str, str]:
    return f"{row['lat']:g} is out of range", "Give a latitude from -90 to 90."


def _report_swaps(table: InputTable, rows: pl.DataFrame) -> None:
    remedy = "Exchange them."
    if rows.height == table.frame.height > 1:
        rows = rows.head(1)
        remedy = (
            "So are all rows. Exchange the two headers, here or, if this table is right, "
            "in the others."
        )

    def describe(row: Row) -> tuple[str, str]:
        return f"latitude {row['lat']} and longitude {row['lon']} are swapped", remedy

    table.report(rows, "lat", describe)


def states_no_unit(table: InputTable) -> bool:
    """Headers that say only x and y may stand over degrees or metres."""
    return fold(table.headers.get("x_km", "")) in ("x", "easting", "x坐标")


def _check_unit(stations: InputTable) -> None:
    points = coordinates(stations.frame.drop_nulls(_PLANE))
    if not states_no_unit(stations) or len(points) < 2:
        return
    span_km = np.ptp(points, axis=0).max()
    may_be_degrees = span_km < _LEAST_SPAN_KM and np.abs(points).max() <= 2 * _POLE
    if may_be_degrees or span_km > _MOST_SPAN_KM:
        problem = f"the unit is ambiguous: as km, the stations would span {span_km:,.2f} km"
        remedy = (
            "In every table, call the coordinates lon and lat, x_km and y_km, or x (m) and y (m)."
        )
        stations.faults.append(stations.fault(problem, remedy, column="x_km"))
