"""Which pairs of places a plan may drive between."""

from typing import NamedTuple

import numpy as np
import polars as pl
from scipy.spatial import KDTree

from mulsrs.case import Case, Floats, rows_of
from mulsrs.errors import Fault
from mulsrs.importers.streets.area import Flags, Ints, PlaceList
from mulsrs.tables import MAX_ROWS, LimitError

_ROW_BUDGET = 1_000_000
"""A spreadsheet opens no more. Only the pairs that a plan needs may pass it."""
_ROWS_FOR_WIDER_RADII = _ROW_BUDGET // 4
_WIDER_RADIUS = 2.0
"""In terminal radii, so that the radius can be varied without measuring again."""
_FEWEST_STATIONS = 12
_SLACK_KM = 1e-6


class PlacePairs(NamedTuple):
    """Of places. The root comes first in the list of places, and its searches measure the pair."""

    root: Ints
    other: Ints

    def where(self, chosen: Flags | Ints) -> "PlacePairs":
        return PlacePairs(self.root[chosen], self.other[chosen])

    def keys(self) -> Ints:
        """A number for each pair, the same in every list."""
        return (self.root << 32) + self.other

    def is_among(self, others: "PlacePairs") -> Flags:
        return pl.Series(self.keys()).is_in(pl.Series(others.keys()).implode()).to_numpy()


def united(*lists: PlacePairs) -> PlacePairs:
    """Each pair once, in order."""
    keys = np.sort(np.concatenate([pairs.keys() for pairs in lists]))
    distinct = keys[np.diff(keys, prepend=-1) > 0]
    return PlacePairs(*np.divmod(distinct, 1 << 32))


def usable_pairs(case: Case, places: PlaceList) -> PlacePairs:
    """Depots with their customers and stations, and customers with near customers and stations."""
    settings = case.settings
    direct = _direct(case, places)
    access = PlacePairs(
        places.depots, places.stations[rows_of(case.depots["station"], case.stations["id"])]
    )
    neighbours = _neighbours(places, settings.terminals.radius_km)

    spare_rows = _ROW_BUDGET - len(direct.root) - len(access.root) - len(neighbours.root)
    count = max(_FEWEST_STATIONS, spare_rows // len(places.customers))
    reach_km = np.full(len(places.customers), settings.stations.reach_km)
    pairs = united(
        direct,
        access,
        neighbours,
        _nearest_stations(places, count),
        stations_within(places, reach_km),
    )
    refuse_too_many(len(pairs.root))
    return pairs


def stations_within(places: PlaceList, straight_km: Floats) -> PlacePairs:
    """Each customer with the stations that are no farther from it than its own distance."""
    tree = KDTree(places.in_space(places.stations))
    points = places.in_space(places.customers)
    counts = tree.query_ball_point(points, straight_km + _SLACK_KM, return_length=True)
    refuse_too_many(int(counts.sum()))
    found = tree.query_ball_point(points, straight_km + _SLACK_KM)
    stations = np.array([station for near in found for station in near], dtype=np.int64)
    return PlacePairs(places.stations[stations], np.repeat(places.customers, counts))


def refuse_too_many(count: int) -> None:
    if count > MAX_ROWS["roads"]:
        problem = (
            f"The case needs {count:,} road distances or more, "
            f"and the limit is {MAX_ROWS['roads']:,}"
        )
        remedy = "Merge small customers, as `mulsrs demand --merge-below` does."
        raise LimitError(Fault(problem, remedy))


def _direct(case: Case, places: PlaceList) -> PlacePairs:
    """Those without demand too if there is room, so that demand can be edited."""
    if len(places.depots) * len(places.customers) <= _ROW_BUDGET // 2:
        depots, customers = np.meshgrid(places.depots, places.customers)
        return PlacePairs(depots.ravel(), customers.ravel())
    return PlacePairs(
        places.depots[rows_of(case.demand["depot"], case.depots["id"])],
        places.customers[rows_of(case.demand["customer"], case.customers["id"])],
    )


def _neighbours(places: PlaceList, radius_km: float) -> PlacePairs:
    """A pair that is farther apart than the radius in a straight line is so by any road."""
    tree = KDTree(places.in_space(places.customers))

    def count_within(km: float) -> int:
        return (int(tree.count_neighbors(tree, km)) - len(places.customers)) // 2

    if count_within(_WIDER_RADIUS * radius_km) <= _ROWS_FOR_WIDER_RADII:
        radius_km *= _WIDER_RADIUS
    refuse_too_many(count_within(radius_km))
    first, second = tree.query_pairs(radius_km + _SLACK_KM, output_type="ndarray").T
    return PlacePairs(places.customers[first], places.customers[second])


def _nearest_stations(places: PlaceList, count: int) -> PlacePairs:
    count = min(count, len(places.stations))
    tree = KDTree(places.in_space(places.stations))
    _, nearest = tree.query(places.in_space(places.customers), np.arange(1, count + 1))
    return PlacePairs(places.stations[np.ravel(nearest)], np.repeat(places.customers, count))
