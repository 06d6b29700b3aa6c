"""How far places are from the metro."""

import numpy as np

from mulsrs.case import Case, Floats, coordinates, in_space


class StationFinder:
    def __init__(self, case: Case) -> None:
        from scipy.spatial import KDTree

        self._geographic = case.geographic
        self._stations = KDTree(in_space(coordinates(case.stations), case.geographic))

    def km(self, points: Floats) -> Floats:
        """From each point to its nearest station, in a straight line."""
        return np.asarray(self._stations.query(in_space(points, self._geographic))[0])
