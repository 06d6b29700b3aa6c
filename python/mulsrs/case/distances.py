"""Road distances between the places of a case, by row index."""

from itertools import product

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from mulsrs.case.data import CaseData
from mulsrs.case.geometry import Floats, Indices, coordinates, in_space, project, straight_km
from mulsrs.case.road_index import Kind

_SLACK_KM = 1e-6  # the k-d tree only proposes neighbours; road_km decides


def road_km(
    case: CaseData, kind_a: Kind, index_a: ArrayLike, kind_b: Kind, index_b: ArrayLike
) -> Floats:
    """The measured road distance, or else the straight one times the detour. Indices broadcast."""
    a = np.asarray(index_a, dtype=np.int64)
    b = np.asarray(index_b, dtype=np.int64)
    points_a = _points(case, kind_a)
    points_b = _points(case, kind_b)
    km = straight_km(points_a[a], points_b[b], case.geographic) * case.settings.costs.detour
    if case.roads.is_empty():
        return km
    ends = product(_measured_at(case, kind_a, a), _measured_at(case, kind_b, b))
    for (start_kind, start), (end_kind, end) in ends:
        measured = case._road_index.between(start_kind, end_kind)
        if len(measured.keys):
            wanted = start * getattr(case, end_kind).height + end
            found = np.minimum(np.searchsorted(measured.keys, wanted), len(measured.keys) - 1)
            is_measured = (measured.keys[found] == wanted) & (start >= 0) & (end >= 0)
            km = np.where(is_measured, measured.km[found], km)
    return km


def _measured_at(case: CaseData, kind: Kind, rows: Indices) -> list[tuple[Kind, Indices]]:
    """The places whose roads these use. A terminal uses its station's or customer's, or -1."""
    if kind != "terminals":
        return [(kind, rows)]

    def at(column: str, places: pl.DataFrame) -> Indices:
        known = case.terminals[column].cast(pl.Enum(places["id"])).to_physical()
        return np.asarray(known.cast(pl.Int64).fill_null(-1).to_numpy()[rows])

    return [
        ("stations", at("station", case.stations)),
        ("customers", at("customer", case.customers)),
    ]


def customers_within(case: CaseData, km: float) -> tuple[Indices, Indices, Floats]:
    """The sorted pairs (i, j, road km) of customers at most `km` apart, i = j included."""
    from scipy.spatial import KDTree

    count = case.customers.height
    tree = KDTree(in_space(_points(case, "customers"), case.geographic))
    radius_km = km / case.settings.costs.detour + _SLACK_KM
    low, high = tree.query_pairs(radius_km, output_type="ndarray").astype(np.int64).T
    own = np.arange(count)
    keys = np.sort(np.concatenate([low * count + high, high * count + low, own * count + own]))
    measured = case._road_index.between("customers", "customers")
    if len(measured.keys):
        keys = np.union1d(keys, measured.keys[measured.km <= km])
    i, j = np.divmod(keys, max(count, 1))
    distance = road_km(case, "customers", i, "customers", j)
    is_near = distance <= km
    return i[is_near], j[is_near], distance[is_near]


def plane_km(case: CaseData, kind: Kind) -> Floats:
    """Places as n × 2 km east and north, in one equal-area projection for the whole case."""
    points = _points(case, kind)
    return project(points, coordinates(case.stations)) if case.geographic else points


def _points(case: CaseData, kind: Kind) -> Floats:
    return coordinates(getattr(case, kind))
