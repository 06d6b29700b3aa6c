"""Telling the cities of a file apart, since each may have its own Line 1."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from mulsrs.case import Floats, in_space

APART_KM = 50

_CELL_DEGREES = 0.05


def regions_of(positions: Floats) -> NDArray[np.intp]:
    """A number for each longitude and latitude: the same where no wide gap lies between two."""
    cells, cell_of = np.unique(np.round(positions / _CELL_DEGREES), axis=0, return_inverse=True)
    tree = KDTree(in_space(cells * _CELL_DEGREES, geographic=True))
    is_near = tree.sparse_distance_matrix(tree, APART_KM, output_type="coo_matrix")
    _, regions = connected_components(is_near, directed=False)
    return np.asarray(regions[cell_of.ravel()], dtype=np.intp)
