"""A case in one scenario, as arrays by row number: what every stage works on."""

from collections.abc import Collection
from copy import copy
from functools import cached_property

import numpy as np

from mulsrs.case import Case, Prices, customers_within, road_km, rows_of
from mulsrs.model import Arcs, Entries, Facilities, Flags, Floats, Ints, Railway, flags_at, totals
from mulsrs.plans import Scenario
from mulsrs.solver.instance.distribution import (
    Consignments,
    Distribution,
    FromStations,
    ViaTerminals,
)
from mulsrs.solver.instance.terminals import Terminals

# A load fits if it is over its capacity by no more than this share.
_ROUNDING = 1e-9
# A customer's shares may miss 1 by this much, as in the checker.
_SHARE_ROUNDING = 1e-6


class Instance:
    """`depot`, `customer`, `line` and `parcels` are by pair. Every price comes from `prices`."""

    def __init__(self, case: Case, scenario: str, objective: str = "system") -> None:
        self.case = case
        self.scenario = Scenario(scenario)
        self.prices = Prices(case, objective)
        hubs = Facilities.with_status(self.prices.hub_per_day, case.hubs["status"])
        entries = Entries(
            depot=np.arange(case.depots.height),
            station=rows_of(case.depots["station"], case.stations["id"]),
            line=rows_of(case.depots["line"], case.lines["id"]),
            price=self.prices.access_price + self.prices.depot_handling,
        )
        self.distribution: Distribution
        match self.scenario:
            case Scenario.NETWORKED:
                self.distribution = ViaTerminals(case, self.prices)
                transfers = case.settings.hubs.max_transfers
            case Scenario.INDEPENDENT:
                self.distribution = FromStations(case, self.prices)
                transfers = 0
                hubs = hubs.without(np.ones(case.hubs.height, bool))

        self.railway = Railway(case, entries, self.prices.rail, self.prices.transfer, transfers)
        self.depot = rows_of(case.demand["depot"], case.depots["id"])
        self.customer = rows_of(case.demand["customer"], case.customers["id"])
        self.line = entries.line[self.depot]
        self.parcels: Floats = case.demand["parcels"].to_numpy()
        self.intake: Floats = np.minimum(
            case.lines["intake"].to_numpy(), case.lines["capacity"].to_numpy()
        )
        self.station_capacity: Floats = case.stations[self.scenario.station_capacity].to_numpy()

        # No station is both a hub and a freight station, so to force the one closes the other.
        stations = Facilities.with_status(self.prices.station_per_day, case.stations["status"])
        hub_station = self.railway.layout.hub_station
        self.hubs = hubs.without(stations.must_open[hub_station])
        self.stations = stations.without(
            flags_at(hub_station[self.hubs.must_open], case.stations.height)
        )
        self.must_connect: Flags = np.zeros(case.depots.height, bool)
        """The depots that are connected, and paid for, even if they send nothing."""
        self.is_restricted = False
        """Whether it allows fewer plans than its case does, so that its bounds are not those."""

    def with_only(
        self, stations: Collection[str], hubs: Collection[str], depots: Collection[str] = ()
    ) -> "Instance":
        """The instance in which just these stations and hubs are open, and these depots built."""
        case = self.case
        instance = copy(self)
        instance.stations = self.stations.only(stations, case.stations["id"], "station")
        if self.scenario is Scenario.NETWORKED:
            instance.hubs = self.hubs.only(hubs, case.hubs["station"], "hub")
        instance.must_connect = case.depots["id"].is_in(list(depots)).to_numpy()
        instance.is_restricted = True
        return instance

    def with_sites(self, stations: Facilities, hubs: Facilities, must_connect: Flags) -> "Instance":
        """The instance with narrower choices than its case allows, maybe at other prices."""
        instance = copy(self)
        instance.stations = stations
        instance.hubs = hubs
        instance.must_connect = must_connect
        instance.is_restricted = True
        return instance

    def with_objective(self, objective: str) -> "Instance":
        """The same instance at the prices of an objective: `social` adds the external costs."""
        instance = Instance(self.case, self.scenario, objective)
        instance.stations = self.stations
        instance.hubs = self.hubs
        instance.must_connect = self.must_connect
        instance.is_restricted = self.is_restricted
        return instance

    @cached_property
    def direct_km(self) -> Floats:
        """Each pair's way by road."""
        return road_km(self.case, "depots", self.depot, "customers", self.customer)

    @cached_property
    def neighbours(self) -> Arcs:
        """From each customer's site to the customers that a terminal there would reach, in km."""
        return Arcs(*customers_within(self.case, self.case.settings.terminals.radius_km))

    @property
    def terminal_capacity(self) -> float:
        """A terminal is fed by one station, so it holds no more than the largest of those."""
        largest = self.station_capacity[self.stations.may_open].max(initial=0.0)
        return float(min(self.case.settings.terminals.capacity, largest))

    def by_customer(self, served: Flags) -> Floats:
        return totals(self.customer[served], self.parcels[served], self.case.customers.height)

    def connected_depots(self, served: Flags) -> Flags:
        return self.must_connect | flags_at(self.depot[served], self.case.depots.height)

    def fits_terminals(self, served: Flags, terminals: Terminals) -> bool:
        fullest = terminals.loads(self.by_customer(served)).max(initial=0)
        return bool(fullest <= self.terminal_capacity * (1 + _ROUNDING))

    def is_cover(self, served: Flags, terminals: Terminals) -> bool:
        """Whether these terminals reach and hold these pairs, with their shares as they are."""
        volume = self.by_customer(served)
        covered = totals(terminals.customer, terminals.share, len(volume))
        km = terminals.last_mile_km(self.case)
        return bool(
            np.allclose(covered[volume > 0], 1, rtol=0, atol=_SHARE_ROUNDING)
            and (km <= self.case.settings.terminals.radius_km).all()
            and self.fits_terminals(served, terminals)
        )

    def consignments(self, pairs: Ints, terminals: Terminals) -> Consignments:
        """How these pairs divide among their clients. A pair that has no client has no part."""
        index, key, share = self.distribution.split(
            self.customer[pairs], self.line[pairs], terminals
        )
        pair = pairs[index]
        return Consignments(pair, key, self.parcels[pair] * share)

    def by_depot(self, consignments: Consignments, group: Ints, group_count: int) -> Floats:
        """Group × depot parcels, given each consignment's group."""
        depot_count = self.case.depots.height
        cell = group * depot_count + self.depot[consignments.pair]
        parcels = totals(cell, consignments.parcels, group_count * depot_count)
        return parcels.reshape(group_count, depot_count)

    def station_km(self, customers: Ints) -> Floats:
        """Station × customer, by road."""
        stations = np.arange(self.case.stations.height)[:, None]
        return road_km(self.case, "stations", stations, "customers", customers)

    def client_prices(self, keys: Ints) -> Floats:
        """Station × client: a parcel's price from the platform; infinite where not allowed."""
        places, place = np.unique(self.distribution.place_of(keys), return_inverse=True)
        handling = self.prices.station_handling[:, None]
        price = (self.distribution.road_price(self.station_km(places)) + handling)[:, place]
        price[~self.stations.may_open] = np.inf
        price[~self.distribution.may_serve(self.railway.layout, keys)] = np.inf
        return price

    def sunk_cost(self, served: Flags, terminals: Terminals) -> float:
        """The part of `cost.total` that no choice of stations, hubs and routes changes."""
        depots = float(self.prices.depot_per_day @ self.connected_depots(served))
        return self.distribution.terminal_cost(terminals, self.by_customer(served)) + depots
