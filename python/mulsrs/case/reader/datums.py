"""The shifted coordinates of Chinese maps, GCJ-02 and BD-09, back to WGS 84.

Neither shift is officially published. These are the formulas in common use, inverted by
iteration; their coefficients have no meaning but to blur the map.
"""

import numpy as np

from mulsrs.case.geometry import Floats

DATUMS = ("wgs84", "gcj02", "bd09")

_KRASOVSKY_RADIUS_M = 6_378_245.0
_KRASOVSKY_ECCENTRICITY_SQUARED = 0.006693421622965943
_ROUNDS = 6  # the shift changes by under 3% of a step, so each round gains more than a digit
_CHINA_SOUTH_WEST = (72.004, 0.8293)
_CHINA_NORTH_EAST = (137.8347, 55.8271)
_CHINA_CENTRE = (105, 35)


def to_wgs84(points: Floats, datum: str) -> Floats:
    """Converts n × 2 longitudes and latitudes."""
    if datum == "wgs84":
        return points
    guess = points
    for _ in range(_ROUNDS):
        shifted = _gcj02(guess)
        if datum == "bd09":
            shifted = _bd09(shifted)
        guess = guess + points - shifted
    return guess


def _waves(along: Floats, *amplitudes_and_half_periods: tuple[float, float]) -> Floats:
    terms = [size * np.sin(np.pi * along / length) for size, length in amplitudes_and_half_periods]
    return np.asarray(np.sum(terms, axis=0) * 2 / 3)


def _gcj02(points: Floats) -> Floats:
    x, y = (points - _CHINA_CENTRE).T
    ripple = _waves(x, (20, 1 / 6), (20, 1 / 2))
    east_m = 300 + x + 2 * y + 0.1 * (x * x + x * y + np.sqrt(np.abs(x))) + ripple
    east_m += _waves(x, (20, 1), (40, 3), (150, 12), (300, 30))
    north_m = -100 + 2 * x + 3 * y + 0.2 * y * y + 0.1 * x * y + 0.2 * np.sqrt(np.abs(x)) + ripple
    north_m += _waves(y, (20, 1), (40, 3), (160, 12), (320, 30))

    lat = np.radians(points[:, 1])
    flattening = 1 - _KRASOVSKY_ECCENTRICITY_SQUARED * np.sin(lat) ** 2
    parallel_m = _KRASOVSKY_RADIUS_M / np.sqrt(flattening) * np.cos(lat)
    meridian_m = _KRASOVSKY_RADIUS_M * (1 - _KRASOVSKY_ECCENTRICITY_SQUARED) / flattening**1.5
    shift = np.degrees(np.column_stack([east_m / parallel_m, north_m / meridian_m]))
    is_in_range = (points >= _CHINA_SOUTH_WEST) & (points <= _CHINA_NORTH_EAST)
    return np.where(is_in_range.all(axis=1, keepdims=True), points + shift, points)


def _bd09(points: Floats) -> Floats:
    lon, lat = points.T
    radius = np.hypot(lon, lat) + 2e-5 * np.sin(np.radians(lat) * 3000)
    angle = np.arctan2(lat, lon) + 3e-6 * np.cos(np.radians(lon) * 3000)
    return np.column_stack([radius * np.cos(angle) + 0.0065, radius * np.sin(angle) + 0.006])
