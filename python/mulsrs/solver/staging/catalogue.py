"""All that can be built, in one list."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from mulsrs.model import Capital, Facilities, Flags, Floats, Ints, Problem, restrict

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


@dataclass(eq=False)
class Buildable:
    """The sites of a roadmap. They do not depend on the demand, so all stages share them."""

    capital: Floats
    """That which a budget limits."""
    per_day: Floats
    forced: Flags
    allowed: Flags
    rivals: tuple[Ints, Ints]
    """Groups and their sites. At most one site of a group is ever built."""

    def is_affordable(self, added: Flags, capital_limit: float) -> bool:
        return bool(self.capital @ added <= capital_limit * (1 + _ROUNDING))


class Catalogue(Buildable):
    """The depots, then the stations, then the hubs."""

    def __init__(self, problem: Problem) -> None:
        case = problem.case
        kinds = (problem.depots, problem.stations, problem.hubs)
        depot_count = case.depots.height
        first_hub = depot_count + case.stations.height
        self._starts = [depot_count, first_hub]
        tables = (case.depots, case.stations, case.hubs)
        self.hubs: Ints = first_hub + np.arange(case.hubs.height)
        self.stations_of_hubs: Ints = depot_count + problem.railway.layout.hub_station
        each_hub = np.arange(case.hubs.height)
        super().__init__(
            capital=np.concatenate([rows["capital_cost"].to_numpy() for rows in tables]),
            per_day=np.concatenate([kind.fixed_cost for kind in kinds]),
            forced=np.concatenate([kind.must_open for kind in kinds]),
            allowed=np.concatenate([kind.may_open for kind in kinds]),
            rivals=(np.tile(each_hub, 2), np.concatenate([self.hubs, self.stations_of_hubs])),
        )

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

    def within_reach(self, terms: Terms) -> Flags:
        """What the terms allow, but for what would break their limit on its own."""
        is_affordable = self.capital <= terms.capital_limit * (1 + _ROUNDING)
        return terms.must | (terms.may & self.compatible_with(terms.must) & is_affordable)

    def restrict(self, problem: Problem, terms: Terms) -> Problem:
        may = self.within_reach(terms)
        prices = self.split(self.per_day + terms.surcharge)
        depots, stations, hubs = map(Facilities, prices, self.split(may), self.split(terms.must))
        is_optional = may & ~terms.must
        capital = None
        if not self.is_affordable(is_optional, terms.capital_limit):
            shares = np.minimum(self.capital * is_optional / terms.capital_limit, 1.0)
            capital = Capital(*self.split(shares))
        return restrict.to_sites(problem, depots, stations, hubs, capital)
