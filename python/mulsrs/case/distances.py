"""Road distances between the places of a case, by row index."""

from typing import Literal

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from mulsrs.case.geometry import Floats, coordinates, in_space, project, rows_of, straight_km
from mulsrs.case.model import Case

Kind = Literal["depots", "stations", "customers"]
Indices = NDArray[np.int64]


def road_km(
    case: Case, kind_a: Kind, index_a: ArrayLike, kind_b: Kind, index_b: ArrayLike
) -> Floats:
    """The measured road distance where there is one, else the straight one times the detour. Indices broadcast."""
    a, b = np.asarray(index_a, dtype=np.int64), np.asarray(index_b, dtype=np.int64)
    points_a, points_b = coordinates(_places(case, kind_a)), coordinates(_places(case, kind_b))
    km = straight_km(points_a[a], points_b[b], case.geographic) * case.settings.costs.detour
    keys, measured_km = _measured(case, kind_a, kind_b)
    if not len(keys):
        return km
    wanted = a * len(points_b) + b
    found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[found] == wanted, measured_km[found], km)


def customers_within(case: Case, km: float) -> tuple[Indices, Indices, Floats]:
    """All ordered pairs (i, j, road km) of customers at most `km` apart by road, i = j included, sorted."""
    from scipy.spatial import KDTree

    count = case.customers.height
    tree = KDTree(in_space(coordinates(case.customers), case.geographic))
    slack_km = 1e-6  # the tree only proposes; road_km decides
    low, high = (
        tree.query_pairs(km / case.settings.costs.detour + slack_km, output_type="ndarray")
        .astype(np.int64)
        .T
    )
    keys = np.sort(
        np.concatenate([low * count + high, high * count + low, np.arange(count) * (count + 1)])
    )
    measured, measured_km = _measured(case, "customers", "customers")
    if len(measured):
        keys = np.union1d(keys, measured[measured_km <= km])
    i, j = np.divmod(keys, max(count, 1))
    distance = road_km(case, "customers", i, "customers", j)
    near = distance <= km
    return i[near], j[near], distance[near]


def plane_km(case: Case, kind: Kind) -> Floats:
    """Places as n × 2 km east and north, in one equal-area projection for the whole case."""
    points = coordinates(_places(case, kind))
    return project(points, coordinates(case.stations)) if case.geographic else points


def _places(case: Case, kind: Kind) -> pl.DataFrame:
    return {"depots": case.depots, "stations": case.stations, "customers": case.customers}[kind]


def _measured(case: Case, kind_a: Kind, kind_b: Kind) -> tuple[Indices, Floats]:
    """The measured roads between two kinds of place: sorted keys (a × number of b's + b), and their km."""
    if case.roads.is_empty():
        return np.empty(0, dtype=np.int64), np.empty(0)
    ids_a, ids_b = _places(case, kind_a)["id"], _places(case, kind_b)["id"]
    keys, km = [], []
    for a, b in (("from", "to"), ("to", "from")):
        roads = case.roads.filter(
            pl.col(f"{a}_kind") == kind_a[:-1], pl.col(f"{b}_kind") == kind_b[:-1]
        )
        keys.append(rows_of(roads[a], ids_a) * len(ids_b) + rows_of(roads[b], ids_b))
        km.append(roads["km"].to_numpy())
    distinct, first = np.unique(np.concatenate(keys), return_index=True)
    return distinct, np.concatenate(km)[first]
