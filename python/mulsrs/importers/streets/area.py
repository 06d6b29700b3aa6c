"""A case's places, and the part of the world that is read for them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.case import Case, Floats, coordinates, in_space, straight_km

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_KM_PER_DEGREE = 111.195
_MAP_MARGIN = 0.15
"""On each side, as a share of the places' span."""
_LEAST_MAP_MARGIN_KM = 1.0
_LEAST_WIDTH_PER_HEIGHT = 0.95
_LEAST_HEIGHT_PER_WIDTH = 0.55
_DETOUR_MARGIN_KM = 10.0
"""Around the map, for drives that leave it to reach a bridge or a ring road."""


class PlaceList:
    """The depots, stations and customers in one list. A place is its index in it."""

    def __init__(self, case: Case) -> None:
        tables = {"depot": case.depots, "station": case.stations, "customer": case.customers}
        self.frame = pl.concat(
            table.select("id", "name", "lon", "lat", kind=pl.lit(kind))
            for kind, table in tables.items()
        )
        self.positions = coordinates(self.frame)
        self.depots = self._of_kind("depot")
        self.stations = self._of_kind("station")
        self.customers = self._of_kind("customer")

    def straight_km(self, start: Ints, end: Ints) -> Floats:
        return straight_km(self.positions[start], self.positions[end], geographic=True)

    def in_space(self, places: Ints) -> Floats:
        return in_space(self.positions[places], geographic=True)

    def _of_kind(self, kind: str) -> Ints:
        return np.flatnonzero((self.frame["kind"] == kind).to_numpy()).astype(np.int64)


class Extent(NamedTuple):
    """In km on an area's plane."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, points_km: Floats) -> "Extent":
        return cls(*points_km.min(axis=0).tolist(), *points_km.max(axis=0).tolist())

    def holds(self, points_km: Floats) -> Flags:
        x, y = points_km.T
        return np.asarray(
            (self.west <= x) & (x <= self.east) & (self.south <= y) & (y <= self.north)
        )

    def widened(self, across_km: float, up_km: float) -> "Extent":
        """By so much on each side."""
        return Extent(
            self.west - across_km, self.south - up_km, self.east + across_km, self.north + up_km
        )

    @property
    def width_km(self) -> float:
        return self.east - self.west

    @property
    def height_km(self) -> float:
        return self.north - self.south


@dataclass(frozen=True)
class Plane:
    """Km east and north of a centre. It is true enough to find what is near, not to measure."""

    lon: float
    lat: float

    def km(self, positions: Floats) -> Floats:
        degrees = positions - (self.lon, self.lat)
        degrees[:, 0] = _within_half_a_turn(degrees[:, 0])
        return np.asarray(degrees * self._km_per_degree)

    def positions(self, points_km: Floats) -> Floats:
        positions: Floats = points_km / self._km_per_degree + (self.lon, self.lat)
        positions[:, 0] = _within_half_a_turn(positions[:, 0])
        return positions

    @property
    def _km_per_degree(self) -> tuple[float, float]:
        return _KM_PER_DEGREE * math.cos(math.radians(self.lat)), _KM_PER_DEGREE


@dataclass(frozen=True)
class StreetArea:
    plane: Plane
    map_box: Extent
    """It covers the report's map, whatever the city's shape."""
    street_box: Extent

    @classmethod
    def around(cls, places: PlaceList) -> "StreetArea":
        middle = np.argsort(places.positions[:, 1])[len(places.positions) // 2]
        plane = Plane(*places.positions[middle].tolist())
        box = Extent.around(plane.km(places.positions))
        margin_km = max(_LEAST_MAP_MARGIN_KM, _MAP_MARGIN * max(box.width_km, box.height_km))
        box = box.widened(margin_km, margin_km)
        missing_width_km = max(0.0, _LEAST_WIDTH_PER_HEIGHT * box.height_km - box.width_km)
        missing_height_km = max(0.0, _LEAST_HEIGHT_PER_WIDTH * box.width_km - box.height_km)
        map_box = box.widened(missing_width_km / 2, missing_height_km / 2)
        return cls(plane, map_box, map_box.widened(_DETOUR_MARGIN_KM, _DETOUR_MARGIN_KM))


def _within_half_a_turn(degrees: Floats) -> Floats:
    return (degrees + 180) % 360 - 180
