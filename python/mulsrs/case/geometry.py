"""Straight distances between coordinates, on the sphere or in the plane."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

EARTH_RADIUS_KM = 6371.0088
_NEAR_ANTIPODE = 1e-12  # where the projection would divide by 0


def coordinate_columns(geographic: bool) -> tuple[str, str]:
    return ("lon", "lat") if geographic else ("x_km", "y_km")


def coordinates(places: pl.DataFrame) -> Floats:
    """The n × 2 coordinates of a table of places."""
    names = coordinate_columns(geographic="lon" in places.columns)
    return np.column_stack([places[name].to_numpy() for name in names])


def straight_km(a: Floats, b: Floats, geographic: bool) -> Floats:
    """The distances between points whose last axis holds the coordinates. Other axes broadcast."""
    if not geographic:
        return np.asarray(np.hypot(a[..., 0] - b[..., 0], a[..., 1] - b[..., 1]))
    a = np.radians(a)
    b = np.radians(b)
    across = np.cos(a[..., 1]) * np.cos(b[..., 1]) * np.sin((b[..., 0] - a[..., 0]) / 2) ** 2
    haversine = np.sin((b[..., 1] - a[..., 1]) / 2) ** 2 + across
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1.0))))


def in_space(points: Floats, geographic: bool) -> Floats:
    """Points in km for a k-d tree. Their distances rank as `straight_km` and never exceed it."""
    if not geographic:
        return points
    lon, lat = np.radians(points).T
    directions = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    return np.asarray(EARTH_RADIUS_KM * np.column_stack(directions))


def project(points: Floats, around: Floats) -> Floats:
    """Degrees as km east and north, in the equal-area azimuthal projection centred on `around`."""
    centre = in_space(around, geographic=True).mean(axis=0)
    lon = np.arctan2(centre[1], centre[0])
    lat = np.arctan2(centre[2], np.hypot(centre[0], centre[1]))
    east = [-np.sin(lon), np.cos(lon), 0.0]
    north = [-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)]
    up = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    local = in_space(points, geographic=True) @ np.array([east, north, up]).T
    stretch = np.sqrt(2 / np.maximum(1 + local[:, 2] / EARTH_RADIUS_KM, _NEAR_ANTIPODE))
    return np.asarray(local[:, :2] * stretch[:, None])


def rows_of(ids: pl.Series, known: pl.Series) -> Indices:
    """The position of each id among the known ones, which are distinct and include them all."""
    return ids.cast(pl.Enum(known)).to_physical().to_numpy().astype(np.int64)
