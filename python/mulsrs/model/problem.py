"""The one statement of what is solved, in row numbers. `build` makes it, and `restrict` narrows it.

Its commodities are the pairs, and its facilities the depots, stations, hubs and terminals. Its legs
and resources are those of the railway and of the distribution.
"""

from dataclasses import dataclass

import numpy as np

from mulsrs.case import Case, road_km
from mulsrs.model.arrays import Flags, Floats, Ints, flags_at, rows_of_groups, totals
from mulsrs.model.distribution import Distribution, Legs, TerminalRules
from mulsrs.model.facilities import Facilities
from mulsrs.model.railway import Railway
from mulsrs.model.terminals import Terminals
from mulsrs.plans import Scenario

# A load fits if it is over its capacity by no more than this share.
_ROUNDING = 1e-9
# A customer's shares may miss 1 by this much, as in the checker.
_SHARE_ROUNDING = 1e-6


@dataclass(frozen=True, kw_only=True)
class Pairs:
    row: Ints
    """In the case's demand."""
    depot: Ints
    customer: Ints
    line: Ints
    client: Ints
    """Pairs with one number share their way from the station. Without terminals it is a key."""
    parcels: Floats
    direct_km: Floats
    road: Legs
    """The price of staying on the road, and the km that are spared up to the depot's station."""

    def __len__(self) -> int:
        return len(self.row)

    def at(self, rows: Ints) -> "Pairs":
        arrays = {name: values[rows] for name, values in vars(self).items() if name != "road"}
        return Pairs(**arrays, road=self.road.at(rows))


@dataclass(frozen=True)
class Parts:
    """So many `parcels` of a `pair` go through the client with this `key`."""

    pair: Ints
    key: Ints
    parcels: Floats


@dataclass(frozen=True)
class Capital:
    """What each site takes of a budget, as a share. What must be open takes none."""

    depots: Floats
    stations: Floats
    hubs: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Its prices are for a parcel or a day, as its objective counts them."""

    case: Case
    """For its ids and distances."""
    scenario: Scenario
    """For its plans to state. All that it means is in the other fields."""
    pairs: Pairs
    depots: Facilities
    stations: Facilities
    hubs: Facilities
    terminal_rules: TerminalRules
    railway: Railway
    distribution: Distribution
    intake: Floats
    """By line."""
    station_capacity: Floats
    all_road_cost: float
    """In money alone, whatever the objective."""
    price_scale: float
    """What a parcel-km costs on all kinds of leg together."""

    offered: Flags
    """The pairs that may ride."""
    terminals: Terminals | None = None
    """If these are given, so are the pairs: all that are offered ride."""
    max_terminals: int | None = None
    min_relief: float = -np.inf
    capital: Capital | None = None
    has_every_site: bool = True
    """Whether it allows all the sites that its case does, so that its bounds are the case's."""

    @property
    def terminal_capacity(self) -> float:
        """A terminal is fed by one station, so it holds no more than the largest of those."""
        largest = self.station_capacity[self.stations.may_open].max(initial=0.0)
        return float(min(self.terminal_rules.capacity, largest))

    def by_customer(self, served: Flags) -> Floats:
        pairs = self.pairs
        return totals(pairs.customer[served], pairs.parcels[served], self.case.customers.height)

    def connected_depots(self, served: Flags) -> Flags:
        return self.depots.must_open | flags_at(self.pairs.depot[served], self.case.depots.height)

    def fits_terminals(self, served: Flags, terminals: Terminals) -> bool:
        fullest = terminals.loads(self.by_customer(served)).max(initial=0)
        return bool(fullest <= self.terminal_capacity * (1 + _ROUNDING))

    def is_cover(self, served: Flags, terminals: Terminals) -> bool:
        """Whether these terminals do for these pairs, with their shares as they are."""
        volume = self.by_customer(served)
        covered = totals(terminals.customer, terminals.share, len(volume))
        return not self.terminal_rules.are_needed or bool(
            np.allclose(covered[volume > 0], 1, rtol=0, atol=_SHARE_ROUNDING)
            and (terminals.last_mile_km(self.case) <= self.terminal_rules.radius_km).all()
            and self.fits_terminals(served, terminals)
        )

    def reaching(self, terminals: Terminals, customers: Ints) -> Terminals:
        """The terminals, and those that it takes to give each of these customers a client."""
        return terminals.reaching(customers) if self.terminal_rules.are_needed else terminals

    def parts(self, pairs: Ints, terminals: Terminals) -> Parts:
        """How these pairs divide among their clients. A pair that has no client has no part."""
        if not self.terminal_rules.are_needed:
            return Parts(pairs, self.pairs.client[pairs], self.pairs.parcels[pairs])
        by_customer = np.argsort(terminals.customer, kind="stable")
        index, at = rows_of_groups(terminals.customer[by_customer], self.pairs.customer[pairs])
        pair = pairs[index]
        share = by_customer[at]
        return Parts(pair, terminals.site[share], self.pairs.parcels[pair] * terminals.share[share])

    def by_depot(self, parts: Parts, group: Ints, group_count: int) -> Floats:
        """Group × depot parcels, given each part's group."""
        depot_count = self.case.depots.height
        cell = group * depot_count + self.pairs.depot[parts.pair]
        parcels = totals(cell, parts.parcels, group_count * depot_count)
        return parcels.reshape(group_count, depot_count)

    def station_km(self, customers: Ints) -> Floats:
        """Station × customer, by road."""
        stations = np.arange(self.case.stations.height)[:, None]
        return road_km(self.case, "stations", stations, "customers", customers)

    def client_prices(self, keys: Ints) -> Floats:
        """Station × client: a parcel's price from the platform; infinite where not allowed."""
        distribution = self.distribution
        customers, customer = np.unique(distribution.customer[keys], return_inverse=True)
        price = distribution.prices(self.station_km(customers))[:, customer]
        price[~self.stations.may_open] = np.inf
        price[~distribution.is_on_line(self.railway.layout, keys)] = np.inf
        return price

    @property
    def sunk_cost(self) -> float:
        """For given pairs and terminals: the cost that no stations, hubs and routes change."""
        terminals = self.terminals
        assert terminals is not None
        rules = self.terminal_rules
        parcels = self.by_customer(self.offered)[terminals.customer] * terminals.share
        last_mile = parcels @ rules.last_miles(terminals.last_mile_km(self.case)).price
        depots = self.depots.fixed_cost @ self.connected_depots(self.offered)
        return float(rules.fixed_cost * len(terminals.sites) + last_mile + depots)
