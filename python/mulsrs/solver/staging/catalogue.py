"""All that can be built, in one list: the depots, then the stations, then the hubs."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from mulsrs.model import Facilities, Flags, Floats, Ints
from mulsrs.solver.instance import Instance

T = TypeVar("T", bound=np.generic)

# Capital keeps a budget if it is over by no more than this share.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Terms:
    """What one search may build. The arrays are by entry of the catalogue."""

    must: Flags
    may: Flags
    capital_limit: float = np.inf
    """For what it builds beyond `must`."""
    surcharge: Floats | float = 0.0
    """Added to each cost a day."""


class Catalogue:
    """It does not depend on the demand, so all stages share one."""

    def __init__(self, instance: Instance) -> None:
        case = instance.case
        prices = instance.prices
        stations = instance.stations
        hubs = instance.hubs
        depot_count = case.depots.height
        first_hub = depot_count + case.stations.height
        self._starts = [depot_count, first_hub]
        tables = (case.depots, case.stations, case.hubs)
        self.capital: Floats = np.concatenate([rows["capital_cost"].to_numpy() for rows in tables])
        self.per_day: Floats = np.concatenate(
            [prices.depot_per_day, prices.station_per_day, prices.hub_per_day]
        )
        self.forced: Flags = np.concatenate(
            [np.zeros(depot_count, bool), stations.must_open, hubs.must_open]
        )
        self.allowed: Flags = np.concatenate(
            [np.ones(depot_count, bool), stations.may_open, hubs.may_open]
        )
        self.hubs: Ints = first_hub + np.arange(case.hubs.height)
        self.stations_of_hubs: Ints = depot_count + instance.railway.layout.hub_station

    def split(self, values: NDArray[T]) -> tuple[NDArray[T], NDArray[T], NDArray[T]]:
        """Those of the depots, of the stations, and of the hubs."""
        depots, stations, hubs = np.split(values, self._starts)
        return depots, stations, hubs

    def compatible_with(self, built: Flags) -> Flags:
        """What may stand beside `built`: no station is both a hub and open for freight."""
        may = self.allowed.copy()
        may[self.hubs] &= ~built[self.stations_of_hubs]
        may[self.stations_of_hubs] &= ~built[self.hubs]
        return may

    def is_affordable(self, added: Flags, capital_limit: float) -> bool:
        return bool(self.capital @ added <= capital_limit * (1 + _ROUNDING))

    def within_reach(self, terms: Terms) -> Flags:
        """What the terms allow, but for what would break their limit on its own."""
        is_affordable = self.capital <= terms.capital_limit * (1 + _ROUNDING)
        return terms.must | (terms.may & self.compatible_with(terms.must) & is_affordable)

    def restrict(self, instance: Instance, terms: Terms) -> Instance:
        _, station_cost, hub_cost = self.split(self.per_day + terms.surcharge)
        _, may_station, may_hub = self.split(self.within_reach(terms))
        must_connect, must_station, must_hub = self.split(terms.must)
        stations = Facilities(station_cost, may_station, must_station)
        return instance.with_sites(stations, Facilities(hub_cost, may_hub, must_hub), must_connect)
