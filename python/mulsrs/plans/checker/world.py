"""The case as plain records, with the checker's own road distances."""

import math
from typing import Any

import polars as pl

from mulsrs.case import Case

Record = dict[str, Any]
Place = tuple[str, str]
"""The table that lists a place, and its id."""

_EARTH_RADIUS_KM = 6371.0088


def _by(key: str, table: pl.DataFrame) -> dict[str, Record]:
    return {row[key]: row for row in table.iter_rows(named=True)}


class World:
    def __init__(self, case: Case) -> None:
        self.settings = case.settings
        self.stations = _by("id", case.stations)
        self.depots = _by("id", case.depots)
        self.customers = _by("id", case.customers)
        self.lines = _by("id", case.lines)
        self.hubs = _by("station", case.hubs)
        self.demand: dict[tuple[str, str], float] = {
            (depot, customer): parcels
            for depot, customer, parcels in case.demand.select(
                "depot", "customer", "parcels"
            ).iter_rows()
        }
        self.tracks: dict[tuple[str, str, str], Record] = {}
        for link in case.links.iter_rows(named=True):
            self.tracks[link["line"], link["from"], link["to"]] = link
            self.tracks[link["line"], link["to"], link["from"]] = link
        self.stops = {(line, station) for line, station, _ in self.tracks}

        self._geographic = case.geographic
        x, y = ("lon", "lat") if case.geographic else ("x_km", "y_km")
        tables = {"depots": self.depots, "stations": self.stations, "customers": self.customers}
        self._position = {
            (kind, id_): (row[x], row[y])
            for kind, rows in tables.items()
            for id_, row in rows.items()
        }
        self._measured: dict[tuple[Place, Place], float] = {}
        for road in case.roads.iter_rows(named=True):
            start, end = (
                (road["from_kind"] + "s", road["from"]),
                (road["to_kind"] + "s", road["to"]),
            )
            self._measured[start, end] = self._measured[end, start] = road["km"]

    def road_km(self, start: Place, end: Place) -> float:
        measured = self._measured.get((start, end))
        return (
            self.straight_km(start, end) * self.settings.costs.detour
            if measured is None
            else measured
        )

    def straight_km(self, start: Place, end: Place) -> float:
        a, b = self._position[start], self._position[end]
        if not self._geographic:
            return math.dist(a, b)
        east, north = math.radians(b[0] - a[0]), math.radians(b[1] - a[1])
        narrowing = math.cos(math.radians(a[1])) * math.cos(math.radians(b[1]))
        half_chord = math.sqrt(math.sin(north / 2) ** 2 + narrowing * math.sin(east / 2) ** 2)
        return 2 * _EARTH_RADIUS_KM * math.asin(min(half_chord, 1.0))
