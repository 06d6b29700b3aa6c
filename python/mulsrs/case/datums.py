"""The shifted coordinates of Chinese maps, GCJ-02 and BD-09, back to WGS 84.

Neither shift is officially published. These are the formulas in common use, inverted by iteration.
"""

import numpy as np

from mulsrs.case.geometry import Floats

DATUMS = ("wgs84", "gcj02", "bd09")

_KRASOVSKY_RADIUS_M = 6_378_245.0
_KRASOVSKY_ECCENTRICITY_SQUARED = 0.006693421622965943


def to_wgs84(points: Floats, datum: str) -> Floats:
    """Converts n × 2 longitudes and latitudes."""
    if datum == "wgs84":
        return points
    guess = points
    for _ in range(
        6
    ):  # the shift changes by under 3% of a step, so each round gains more than a digit
        shifted = _gcj02(guess)
        guess = guess + points - (_bd09(shifted) if datum == "bd09" else shifted)
    return guess


def _gcj02(points: Floats) -> Floats:
    lon, lat = points.T
    x, y = lon - 105, lat - 35

    def waves(along: Floats, *amplitudes_and_half_periods: tuple[float, float]) -> Floats:
        terms = [
            size * np.sin(np.pi * along / length) for size, length in amplitudes_and_half_periods
        ]
        return np.asarray(np.sum(terms, axis=0) * 2 / 3)

    ripple = waves(x, (20, 1 / 6), (20, 1 / 2))
    east_m = 300 + x + 2 * y + 0.1 * (x * x + x * y + np.sqrt(np.abs(x))) + ripple
    east_m += waves(x, (20, 1), (40, 3), (150, 12), (300, 30))
    north_m = -100 + 2 * x + 3 * y + 0.2 * y * y + 0.1 * x * y + 0.2 * np.sqrt(np.abs(x)) + ripple
    north_m += waves(y, (20, 1), (40, 3), (160, 12), (320, 30))

    flattening = 1 - _KRASOVSKY_ECCENTRICITY_SQUARED * np.sin(np.radians(lat)) ** 2
    parallel_m = _KRASOVSKY_RADIUS_M / np.sqrt(flattening) * np.cos(np.radians(lat))
    meridian_m = _KRASOVSKY_RADIUS_M * (1 - _KRASOVSKY_ECCENTRICITY_SQUARED) / flattening**1.5
    shift = np.degrees(np.column_stack([east_m / parallel_m, north_m / meridian_m]))
    around_china = (lon >= 72.004) & (lon <= 137.8347) & (lat >= 0.8293) & (lat <= 55.8271)
    return np.where(around_china[:, None], points + shift, points)


def _bd09(points: Floats) -> Floats:
    lon, lat = points.T
    radius = np.hypot(lon, lat) + 2e-5 * np.sin(np.radians(lat) * 3000)
    angle = np.arctan2(lat, lon) + 3e-6 * np.cos(np.radians(lon) * 3000)
    return np.column_stack([radius * np.cos(angle) + 0.0065, radius * np.sin(angle) + 0.006])
