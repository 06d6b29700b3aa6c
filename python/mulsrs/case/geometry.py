"""Straight distances between coordinates, on the sphere or in the plane."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

Floats = NDArray[np.float64]

EARTH_RADIUS_KM = 6371.0088


def coordinate_columns(geographic: bool) -> tuple[str, str]:
    return ("lon", "lat") if geographic else ("x_km", "y_km")


def coordinates(places: pl.DataFrame) -> Floats:
    """The n × 2 coordinates of a table of places."""
    return np.column_stack(
        [places[name].to_numpy() for name in coordinate_columns("lon" in places.columns)]
    )


def straight_km(a: Floats, b: Floats, geographic: bool) -> Floats:
    """The distances between points whose last axis holds the two coordinates; the other axes broadcast."""
    if not geographic:
        return np.asarray(np.hypot(a[..., 0] - b[..., 0], a[..., 1] - b[..., 1]))
    a, b = np.radians(a), np.radians(b)
    across = np.cos(a[..., 1]) * np.cos(b[..., 1]) * np.sin((b[..., 0] - a[..., 0]) / 2) ** 2
    haversine = np.sin((b[..., 1] - a[..., 1]) / 2) ** 2 + across
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1.0))))


def in_space(points: Floats, geographic: bool) -> Floats:
    """Points in km for a k-d tree: their distances keep the order of `straight_km` and never exceed it."""
    if not geographic:
        return points
    lon, lat = np.radians(points).T
    directions = np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )
    return np.asarray(EARTH_RADIUS_KM * directions)


def project(points: Floats, around: Floats) -> Floats:
    """Longitudes and latitudes as km east and north, in the equal-area azimuthal projection centred on `around`."""
    up = in_space(around, True).mean(axis=0)
    lon, lat = np.arctan2(up[1], up[0]), np.arctan2(up[2], np.hypot(up[0], up[1]))
    axes = np.array(
        [
            [-np.sin(lon), np.cos(lon), 0.0],
            [-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)],
            [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)],
        ]
    )
    local = in_space(points, True) @ axes.T
    stretch = np.sqrt(2 / np.maximum(1 + local[:, 2] / EARTH_RADIUS_KM, 1e-12))
    return np.asarray(local[:, :2] * stretch[:, None])


def rows_of(ids: pl.Series, known: pl.Series) -> NDArray[np.int64]:
    """The position of each id among the known ones, which are distinct and include them all."""
    return ids.cast(pl.Enum(known)).to_physical().to_numpy().astype(np.int64)
