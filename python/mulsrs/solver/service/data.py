"""Optimal service as the core takes it."""

from dataclasses import dataclass, replace

import numpy as np

from mulsrs.model import (
    Capital,
    Facilities,
    Floats,
    Ints,
    LastMiles,
    Legs,
    Pairs,
    Ways,
    rows_of_groups,
    totals,
)

# A client that no terminal can hold is cut into fragments, of which so many fill one.
_FRAGMENTS_PER_TERMINAL = 3
_MAX_FRAGMENTS = 30


@dataclass(frozen=True, kw_only=True)
class ServiceData:
    clients: int
    sites: int
    pairs: Pairs
    last_miles: LastMiles
    feeders: Legs
    stations: Facilities
    station_capacity: Floats
    hubs: Facilities
    depot_cost: Floats
    intake: Floats
    terminal_cost: float
    terminal_capacity: float
    max_terminals: int
    min_relief: float
    capital: Capital | None


def service_data(ways: Ways) -> tuple[ServiceData, Ints]:
    """With each client that overfills a terminal cut into equal fragments; and whose each is.

    The search gives a client one terminal, so only its fragments can use several.
    """
    parcels = totals(ways.pairs.client, ways.pairs.parcels, len(ways.keys))
    wanted = np.ceil(_FRAGMENTS_PER_TERMINAL * parcels / ways.terminal_capacity)
    is_too_large = parcels > ways.terminal_capacity
    count = np.where(is_too_large, np.minimum(wanted, _MAX_FRAGMENTS), 1).astype(np.int64)
    owner = np.repeat(np.arange(len(count)), count)

    fragment, at = rows_of_groups(ways.pairs.client, owner)
    pairs = ways.pairs.at(at)
    pairs = replace(pairs, client=fragment, parcels=pairs.parcels / count[pairs.client])
    fragment, at = rows_of_groups(ways.last_miles.client, owner)
    problem = ways.problem
    data = ServiceData(
        clients=len(owner),
        sites=ways.sites,
        pairs=pairs,
        last_miles=LastMiles(ways.last_miles.site[at], fragment, ways.last_miles.legs.at(at)),
        feeders=ways.feeders,
        stations=problem.stations,
        station_capacity=problem.station_capacity,
        hubs=problem.hubs,
        depot_cost=ways.depot_cost,
        intake=problem.intake,
        terminal_cost=problem.terminal_rules.fixed_cost,
        terminal_capacity=ways.terminal_capacity,
        max_terminals=ways.max_terminals,
        min_relief=problem.min_relief,
        capital=problem.capital,
    )
    return data, owner
