"""Coordinate reference systems, and how large their shapes are on the ground."""

import re
from typing import Any

import numpy as np

from mulsrs.case import Floats
from mulsrs.errors import Fault, InputError
from mulsrs.importers.gis.extra import library
from mulsrs.tables import quoted

WGS84 = "EPSG:4326"

# WGS 84, and the national systems in degrees that agree with it to a few metres.
_AS_WGS84 = re.compile(
    r"(CRS:?84|EPSG\W+([\d.]+\W+)?(4326|4979|4490|4269|4258|4283|7844|4674|4612|6668))$",
    re.IGNORECASE,
)
_POLAR_RADIUS_KM = 6356.752314
_ECCENTRICITY_SQUARED = 0.00669438
# Over which a projection is as good as linear, and yet its rounding does not show.
_STEP_IN_DEGREES = 1e-3
_STEP_IN_METRES = 100.0


class Projection:
    """Between a file's coordinates and WGS 84, both with east first. A failed point is NaN."""

    def __init__(self, crs: str | None, file: str) -> None:
        if not crs:
            remedy = "Name the one that its publisher gives, as in --crs EPSG:4326 for degrees."
            raise InputError(Fault("has no coordinate reference system (CRS)", remedy, file))
        self.name = "WGS 84"
        self.x_is_north = False  # as surveyors have it in Japan, China, Korea or Poland
        self._transformer: Any = None
        self._step = _STEP_IN_DEGREES
        if _AS_WGS84.search(crs):
            return
        pyproj = library("pyproj", file, f"has coordinates in {quoted(crs)}")
        try:
            system = pyproj.CRS.from_user_input(crs)
            self._transformer = pyproj.Transformer.from_crs(system, WGS84, always_xy=True)
        except (pyproj.exceptions.ProjError, ValueError) as error:
            problem = f"the CRS {quoted(crs)} cannot be converted to longitude and latitude"
            remedy = "Name the right one by its code, as in --crs EPSG:32723."
            raise InputError(Fault(problem, remedy, file)) from error
        self.name = system.name
        self._step = _STEP_IN_DEGREES if system.is_geographic else _STEP_IN_METRES
        self.x_is_north = any(
            axis.abbrev.upper() == "X" and axis.direction == "north" for axis in system.axis_info
        )

    def to_degrees(self, points: Floats) -> Floats:
        return self._converted(points, "FORWARD")

    def from_degrees(self, points: Floats) -> Floats:
        return self._converted(points, "INVERSE")

    def km2_per_unit(self, points: Floats) -> Floats:
        """The ground that one square unit of the coordinates covers at each point."""
        halves = np.eye(2) * self._step / 2
        east, north = (self.to_degrees(points + by) - self.to_degrees(points - by) for by in halves)
        square_degrees = np.abs(east[:, 0] * north[:, 1] - east[:, 1] * north[:, 0])
        lat = np.radians(self.to_degrees(points)[:, 1])
        radius_km = _POLAR_RADIUS_KM / (1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
        km2 = square_degrees * np.radians(radius_km) ** 2 * np.cos(lat)
        return np.asarray(km2 / self._step**2)

    def _converted(self, points: Floats, direction: str) -> Floats:
        if self._transformer is None:
            return points
        east, north = points.T.tolist() if len(points) == 1 else points.T
        converted = np.column_stack(self._transformer.transform(east, north, direction=direction))
        return np.where(np.isfinite(converted), converted, np.nan)
