"""The case as plain records, with the checker's own road distances."""

import math
from typing import Any

import polars as pl

from mulsrs.case import Case

Record = dict[str, Any]
Place = tuple[str, str]
"""The table that lists a place, and its id."""

_EARTH_RADIUS_KM = 6371.0088


class World:
    def __init__(self, case: Case) -> None:
        self.settings = case.settings
        self.stations = _records_by("id", case.stations)
        self.depots = _records_by("id", case.depots)
        self.customers = _records_by("id", case.customers)
        self.lines = _records_by("id", case.lines)
        self.hubs = _records_by("station", case.hubs)

        pairs = case.demand.select("depot", "customer", "parcels").iter_rows()
        self.demand: dict[tuple[str, str], float] = {
            (depot, customer): parcels for depot, customer, parcels in pairs
        }
        self.tracks: dict[tuple[str, str, str], Record] = {}
        for link in case.links.iter_rows(named=True):
            self.tracks[link["line"], link["from"], link["to"]] = link
            self.tracks[link["line"], link["to"], link["from"]] = link
        self.stops = {(line, station) for line, station, _ in self.tracks}

        self._geographic = case.geographic
        self._positions = _positions(case)
        self._measured_km = _measured_km(case)

    def entry_of(self, depot: str) -> Place:
        """The station at which a depot's parcels enter the metro."""
        return ("stations", self.depots[depot]["station"])

    def road_km(self, start: Place, end: Place) -> float:
        measured = self._measured_km.get((start, end))
        if measured is None:
            measured = self._measured_km.get((end, start))
        if measured is None:
            return self.straight_km(start, end) * self.settings.costs.detour
        return measured

    def straight_km(self, start: Place, end: Place) -> float:
        distance = _great_circle_km if self._geographic else math.dist
        return distance(self._positions[start], self._positions[end])


def _records_by(key: str, table: pl.DataFrame) -> dict[str, Record]:
    return {row[key]: row for row in table.iter_rows(named=True)}


def _positions(case: Case) -> dict[Place, tuple[float, float]]:
    axes = ("lon", "lat") if case.geographic else ("x_km", "y_km")
    tables = {"depots": case.depots, "stations": case.stations, "customers": case.customers}
    return {
        (kind, name): (x, y)
        for kind, table in tables.items()
        for name, x, y in table.select("id", *axes).iter_rows()
    }


def _measured_km(case: Case) -> dict[tuple[Place, Place], float]:
    """Each road in the direction in which it is listed."""
    roads = case.roads.select("from_kind", "from", "to_kind", "to", "km")
    return {
        ((f"{start_kind}s", start), (f"{end_kind}s", end)): km
        for start_kind, start, end_kind, end, km in roads.iter_rows()
    }


def _great_circle_km(start: tuple[float, float], end: tuple[float, float]) -> float:
    start_lon, start_lat = map(math.radians, start)
    end_lon, end_lat = map(math.radians, end)
    northward = math.sin((end_lat - start_lat) / 2) ** 2
    eastward = math.sin((end_lon - start_lon) / 2) ** 2
    half_chord = math.sqrt(northward + math.cos(start_lat) * math.cos(end_lat) * eastward)
    return 2 * _EARTH_RADIUS_KM * math.asin(min(half_chord, 1.0))
