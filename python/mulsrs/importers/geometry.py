"""Geometry on points in three dimensions, in km.

Within a city, a chord is as long as its arc to a few centimetres.
"""

import numpy as np

from mulsrs.case import Floats

_TINY = 1e-18  # stands in for the squared length of a piece that has none


def on_earth(points: Floats) -> Floats:
    """The longitude and latitude above each point in space."""
    x, y, z = points.T
    return np.asarray(np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).T)


def apart_km(a: Floats, b: Floats) -> float:
    """The distance between two points."""
    return float(np.linalg.norm(a - b))


def steps_km(points: Floats) -> Floats:
    """The distance from each point to the next."""
    return np.asarray(np.linalg.norm(np.diff(points, axis=0), axis=1))


def nearest_shares(points: Floats, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """For each point and straight piece: how far along it (0 to 1) it is nearest, and km off it."""
    pieces = ends - starts
    relative = points[:, None] - starts
    squares = np.maximum((pieces**2).sum(axis=1), _TINY)
    share = np.clip(np.einsum("psk,sk->ps", relative, pieces) / squares, 0, 1)
    return share, np.linalg.norm(relative - share[..., None] * pieces, axis=2)


def nearest_spots(points: Floats, polyline: Floats) -> tuple[Floats, Floats]:
    """For each point and piece of the polyline: km along it to the nearest spot, and km off it."""
    lengths = steps_km(polyline)
    share, off_km = nearest_shares(points, polyline[:-1], polyline[1:])
    return np.cumsum(lengths) - (1 - share) * lengths, off_km


def farthest_km(points: Floats, polyline: Floats) -> float:
    """How far from the polyline the farthest of the points lies."""
    _, off_km = nearest_spots(points, polyline)
    return float(off_km.min(axis=1).max())
