"""Road km over straight km, fitted to the measured pairs for the sake of the others.

Where it must guess, it leans against the metro: the metro's vans get a detour that three in four
measured pairs stay under, and the drives that it would replace get the median.
"""

import math

import numpy as np

from mulsrs.case import Floats
from mulsrs.importers.streets.area import Flags

_CAUTIOUS_QUANTILE = 0.75
_SHORTEST_FITTED_KM = 0.2
"""Below it, the ways from the places to their streets decide the ratio."""
_MOST_BANDS = 8
_FEWEST_PAIRS_A_BAND = 30
_MOST_DETOUR = 100.0


class Detours:
    def __init__(self, straight_km: Floats, road_km: Floats) -> None:
        """Of measured pairs, of which one at least is of two places apart."""
        is_fitted = straight_km >= min(_SHORTEST_FITTED_KM, straight_km.max())
        self._straight_km = straight_km[is_fitted]
        self._ratios = road_km[is_fitted] / self._straight_km

    @property
    def median(self) -> float:
        return float(np.median(self._ratios))

    @property
    def setting(self) -> float:
        """The value of `costs.detour`, for the pairs that get no row."""
        cautious = float(np.quantile(self._ratios, _CAUTIOUS_QUANTILE))
        return min(_MOST_DETOUR, max(1.0, math.ceil(100 * cautious) / 100))

    def estimated_km(self, straight_km: Floats, is_direct: Flags) -> Floats:
        """By the measured pairs of like length, since short drives wind more than long ones."""
        if not len(straight_km):
            return straight_km
        band_count = min(_MOST_BANDS, max(1, len(self._ratios) // _FEWEST_PAIRS_A_BAND))
        bands = np.array_split(np.argsort(self._straight_km), band_count)
        band_km = [np.median(self._straight_km[band]) for band in bands]

        def detours_at(quantile: float) -> Floats:
            by_band = [np.quantile(self._ratios[band], quantile) for band in bands]
            return np.asarray(np.interp(straight_km, band_km, by_band))

        return straight_km * np.where(is_direct, detours_at(0.5), detours_at(_CAUTIOUS_QUANTILE))
