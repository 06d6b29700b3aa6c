"""Each pair's exit: the station nearest to its customer at which its parcels may come up."""

from dataclasses import dataclass

import numpy as np

from mulsrs.model import Flags, Floats, Problem

# Limits the station × customer matrix that is in memory at once.
_CUSTOMERS_AT_ONCE = 2000


@dataclass(frozen=True)
class Exits:
    """By pair."""

    road_km: Floats
    """From the exit to the customer; infinite where there is no exit."""
    rail_km: Floats
    """From the depot to the exit."""
    is_within_reach: Flags


def find_exits(problem: Problem) -> Exits:
    by_id = problem.case.stations["id"].arg_sort().to_numpy()  # so that ties go by id
    tunnel_km = problem.case.depots["tunnel_km"].to_numpy()
    rail_km = problem.railway.rail_km(problem.hubs.may_open, tunnel_km)[by_id]
    is_usable = np.isfinite(rail_km) & problem.stations.may_open[by_id, None]
    # Depots that can use the same stations have the same exits, so they go as one group.
    usable_by_group, group_of_depot = np.unique(is_usable, axis=1, return_inverse=True)

    customer_count = problem.case.customers.height
    shape = (usable_by_group.shape[1], customer_count)
    exit_station = np.zeros(shape, np.int64)
    exit_km = np.zeros(shape)
    for first in range(0, customer_count, _CUSTOMERS_AT_ONCE):
        customers = np.arange(first, min(first + _CUSTOMERS_AT_ONCE, customer_count))
        km = problem.station_km(customers)[by_id]
        for group, usable in enumerate(usable_by_group.T):
            usable_km = np.where(usable[:, None], km, np.inf)
            exit_station[group, customers] = usable_km.argmin(axis=0)
            exit_km[group, customers] = usable_km.min(axis=0)

    group_of_pair = group_of_depot.ravel()[problem.pairs.depot]
    road_km = exit_km[group_of_pair, problem.pairs.customer]
    return Exits(
        road_km=road_km,
        rail_km=rail_km[exit_station[group_of_pair, problem.pairs.customer], problem.pairs.depot],
        is_within_reach=np.isfinite(road_km) & (road_km <= problem.distribution.reach_km),
    )
