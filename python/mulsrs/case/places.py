"""The checks of coordinates: one kind per case, none missing, none swapped."""

import numpy as np
import polars as pl

from mulsrs.case.geometry import coordinate_columns, coordinates, straight_km
from mulsrs.tables import Table, fold

PLACES = ("stations", "depots", "customers")

_CITY_KM = 150  # a place farther than this from the stations, and nearer once swapped, is taken to be swapped
_LEAST_SPAN_KM = 2  # a metro whose plain x and y span less, or far more, is not given in km
_MOST_SPAN_KM = 1000


def check_places(tables: dict[str, Table]) -> None:
    """Keeps the case's kind of coordinates in each table of places, and adds their faults to it."""
    places = {name: tables[name] for name in PLACES if name in tables}
    kinds = {name: _kinds(table) for name, table in places.items()}
    shared = [kind for kind in (True, False) if all(kind in own for own in kinds.values() if own)]
    geographic = (shared or next(own for own in kinds.values() if own))[0]
    for name, table in places.items():
        if geographic in kinds[name]:
            table.frame = table.frame.drop(coordinate_columns(not geographic), strict=False)
            _check_filled(table, geographic)
        else:
            _report_kind(table, geographic, bool(kinds[name]))
    usable = [table for name, table in places.items() if geographic in kinds[name]]
    if geographic:
        _check_swaps(usable)
    elif False in kinds.get("stations", ()):
        _check_unit(places["stations"])


def _kinds(table: Table) -> list[bool]:
    """Whether each pair of coordinates that the table has, and fills, is geographic."""
    present = [
        kind for kind in (True, False) if set(coordinate_columns(kind)) <= set(table.frame.columns)
    ]
    return [kind for kind in present if table.frame[coordinate_columns(kind)[0]].count()] or present


def _report_kind(table: Table, geographic: bool, has_other: bool) -> None:
    wanted, other = (
        " and ".join(coordinate_columns(kind)) for kind in (geographic, not geographic)
    )
    if has_other:
        problem, remedy = (
            f"has {other}, but another table has {wanted}",
            "Use one kind of coordinates in the case.",
        )
    else:
        missing = [
            name for name in coordinate_columns(geographic) if name not in table.frame.columns
        ]
        problem, remedy = (
            f"has no column {' or '.join(missing)}",
            "Give each place lon and lat, or x_km and y_km.",
        )
    table.faults.append(table.fault(problem, remedy))


def _check_filled(table: Table, geographic: bool) -> None:
    for name in coordinate_columns(geographic):
        if table.frame[name].has_nulls():
            header = table.headers[name]
            if any(fault.row is None and fault.column == header for fault in table.faults):
                continue  # too many of its cells are faulty to tell which are empty
            reported = [fault.row for fault in table.faults if fault.column == header]
            empty = table.frame.filter(pl.col(name).is_null() & ~pl.col("row").is_in(reported))
            table.faults += table.faults_at(
                empty, name, lambda _: ("the coordinate is missing", "Fill it in.")
            )


def _check_swaps(tables: list[Table]) -> None:
    """A swap shows in a latitude beyond 90, or in a place that only a swap brings back to the city."""
    centre = None
    for table in tables:
        points = coordinates(table.frame)
        beyond = np.abs(points[:, 1]) > 90
        swapped = beyond & (np.abs(points[:, 0]) <= 90)
        righted = np.where(swapped[:, None], points[:, ::-1], points)
        sound = righted[~np.isnan(righted).any(axis=1)]
        if centre is None and len(sound):
            centre = np.median(sound, axis=0)
        if centre is not None:
            as_given, if_swapped = (
                straight_km(each, centre, True) for each in (points, points[:, ::-1])
            )
            swapped |= (as_given > _CITY_KM) & (if_swapped < _CITY_KM / 2)
        if swapped.any():
            _report_swaps(table, table.frame.filter(swapped))
        table.faults += table.faults_at(
            table.frame.filter(beyond & ~swapped),
            "lat",
            lambda row: (f"{row['lat']:g} is out of range", "Give a latitude from -90 to 90."),
        )


def _report_swaps(table: Table, rows: pl.DataFrame) -> None:
    whole = rows.height == table.frame.height > 1
    remedy = (
        "So are all rows. Exchange the two headers, here or, if this table is right, in the others."
        if whole
        else "Exchange them."
    )
    table.faults += table.faults_at(
        rows.head(1) if whole else rows,
        "lat",
        lambda row: (f"latitude {row['lat']} and longitude {row['lon']} are swapped", remedy),
    )


def _check_unit(stations: Table) -> None:
    """Headers that say only x and y may stand over degrees or metres."""
    points = coordinates(stations.frame.drop_nulls(["x_km", "y_km"]))
    if fold(stations.headers["x_km"]) not in ("x", "easting", "x坐标") or len(points) < 2:
        return
    span = np.ptp(points, axis=0).max()
    if span > _MOST_SPAN_KM or (span < _LEAST_SPAN_KM and np.abs(points).max() <= 180):
        problem = f"the unit is ambiguous: as km, the stations would span {span:,.2f} km"
        remedy = (
            "In every table, call the coordinates lon and lat, x_km and y_km, or x (m) and y (m)."
        )
        stations.faults.append(stations.fault(problem, remedy, None, "x_km"))
