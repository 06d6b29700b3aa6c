"""Geometry on points in three dimensions, in km. Within a city, a chord is as long as its arc to a few centimetres."""

import numpy as np

from mulsrs.case import Floats


def on_earth(points: Floats) -> Floats:
    """The longitude and latitude above each point in space."""
    x, y, z = points.T
    return np.asarray(np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).T)


def steps_km(points: Floats) -> Floats:
    """The distance from each point to the next."""
    return np.asarray(np.linalg.norm(np.diff(points, axis=0), axis=1))


def nearest_spots(points: Floats, polyline: Floats) -> tuple[Floats, Floats]:
    """For each point and each piece of the polyline: km along the polyline to the nearest spot, and km from it."""
    pieces = np.diff(polyline, axis=0)
    lengths = steps_km(polyline)
    relative = points[:, None] - polyline[:-1]
    share = np.clip(np.einsum("psk,sk->ps", relative, pieces) / np.maximum(lengths**2, 1e-18), 0, 1)
    along = np.cumsum(lengths) - (1 - share) * lengths
    return along, np.linalg.norm(relative - share[..., None] * pieces, axis=2)
