"""The optimal service of an instance: its data, and its solutions in the instance's terms."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from mulsrs.case import road_km
from mulsrs.model import Flags, Floats, Ints, flags_at, totals
from mulsrs.plans import Scenario
from mulsrs.solver.instance import UNFED, Instance, Solution, Terminals
from mulsrs.solver.service.data import LastMiles, Legs, Pairs, ServiceData


@dataclass(frozen=True)
class Design:
    """What is built. A station is open if it must be, or if it feeds a site."""

    hubs: Flags
    feeds: Ints
    """By site: its station, or UNFED."""


@dataclass(frozen=True)
class Shares:
    """So much of each `client` goes through a `site`. A client's amounts need not add up to 1."""

    client: Ints
    site: Ints
    amount: Floats


class ServiceProblem(ABC):
    """The pairs that are `eligible`, within a limit on terminals and with no floor on relief."""

    def __init__(self, instance: Instance, eligible: Flags, max_terminals: int | None) -> None:
        self.instance = instance
        rows = np.flatnonzero(eligible)
        self.keys, client = np.unique(self._client_keys(rows), return_inverse=True)
        by_client = np.argsort(client, kind="stable")
        last_miles, feeders = self._ways()
        nearest_first = np.lexsort((last_miles.legs.km, last_miles.client))
        sites = len(feeders.km) // instance.case.stations.height
        has_terminals = instance.scenario.has_terminals
        prices = instance.prices
        self.data = ServiceData(
            clients=len(self.keys),
            sites=sites,
            pairs=self._pairs(rows[by_client], client[by_client]),
            last_miles=LastMiles(
                last_miles.site[nearest_first],
                last_miles.client[nearest_first],
                last_miles.legs.at(nearest_first),
            ),
            feeders=feeders,
            stations=instance.stations,
            station_capacity=instance.station_capacity,
            hubs=instance.hubs,
            depot_cost=np.where(instance.must_connect, 0.0, prices.depot_per_day),
            intake=instance.intake,
            terminal_cost=prices.terminal_per_day if has_terminals else 0.0,
            terminal_capacity=instance.terminal_capacity if has_terminals else np.inf,
            max_terminals=sites if max_terminals is None else min(max_terminals, sites),
            min_relief=-np.inf,
            may_split=has_terminals,
        )

    def _pairs(self, rows: Ints, client: Ints) -> Pairs:
        instance = self.instance
        depot = instance.depot[rows]
        direct_km = instance.direct_km[rows]
        road = Legs(
            price=instance.prices.direct.price * direct_km,
            km=direct_km - instance.prices.access_road_km[depot],
        )
        return Pairs(rows, client, depot, instance.parcels[rows], road)

    def solution(self, design: Design, served: Flags, shares: Shares) -> Solution:
        """`served` is by row of the demand. The shares of clients that send nothing are dropped."""
        pairs = self.data.pairs
        is_active = flags_at(pairs.client[served[pairs.row]], self.data.clients)
        kept = is_active[shares.client] & (shares.amount > 0)
        cells, cell = np.unique(
            shares.client[kept] * self.data.sites + shares.site[kept], return_inverse=True
        )
        client, site = np.divmod(cells, self.data.sites)
        amount = totals(cell, shares.amount[kept], len(cells))
        share = amount / totals(client, amount, self.data.clients)[client]
        terminals, feeds = self._distribution(design, Shares(client, site, share))
        return Solution(served, terminals, feeds, design.hubs)

    @abstractmethod
    def design_of(self, solution: Solution) -> Design: ...

    @abstractmethod
    def _client_keys(self, rows: Ints) -> Ints:
        """For each of some pairs, a number that those of one client share."""

    @abstractmethod
    def _ways(self) -> tuple[LastMiles, Legs]:
        """The last miles, in any order, and the feeders."""

    @abstractmethod
    def _distribution(self, design: Design, shares: Shares) -> tuple[Terminals, Ints]:
        """A solution's terminals and feeds, from shares that add up to 1."""


class _ViaTerminals(ServiceProblem):
    """A client is a customer, and a site is any customer's."""

    def design_of(self, solution: Solution) -> Design:
        sites = solution.terminals.sites
        feeds = np.full(self.data.sites, UNFED)
        feeds[sites] = solution.feeding(self.instance, sites).feeds[sites]
        return Design(solution.hubs, feeds)

    def _client_keys(self, rows: Ints) -> Ints:
        return self.instance.customer[rows]

    def _ways(self) -> tuple[LastMiles, Legs]:
        instance = self.instance
        prices = instance.prices
        near = instance.neighbours.among(np.isin(instance.neighbours.client, self.keys))
        km = near.price
        legs = Legs(prices.last_mile.price * km + prices.terminal_handling, km)
        last_miles = LastMiles(near.site, np.searchsorted(self.keys, near.client), legs)
        sites = np.arange(instance.case.customers.height)
        feeder_price = instance.client_prices(sites).T.ravel()
        return last_miles, Legs(feeder_price, instance.station_km(sites).T.ravel())

    def _distribution(self, design: Design, shares: Shares) -> tuple[Terminals, Ints]:
        sites = np.unique(shares.site)
        terminals = Terminals(sites, shares.site, self.keys[shares.client], shares.amount)
        return terminals, np.where(flags_at(sites, self.data.sites), design.feeds, UNFED)


class _FromStations(ServiceProblem):
    """A client is a customer's parcels on one line, and a site is a station."""

    def design_of(self, solution: Solution) -> Design:
        stations = np.arange(self.data.sites)
        return Design(solution.hubs, np.where(np.isin(stations, solution.feeds), stations, UNFED))

    def _client_keys(self, rows: Ints) -> Ints:
        return self.instance.consignments(rows, Terminals.none()).key

    def _ways(self) -> tuple[LastMiles, Legs]:
        instance = self.instance
        price = instance.client_prices(self.keys)
        station, client = np.nonzero(np.isfinite(price))
        customer = instance.distribution.place_of(self.keys)[client]
        km = road_km(instance.case, "stations", station, "customers", customer)
        is_itself = np.eye(instance.case.stations.height, dtype=bool).ravel()
        feeders = Legs(np.where(is_itself, 0.0, np.inf), np.zeros(len(is_itself)))
        return LastMiles(station, client, Legs(price[station, client], km)), feeders

    def _distribution(self, design: Design, shares: Shares) -> tuple[Terminals, Ints]:
        feeds = np.full(self.instance.distribution.key_count, UNFED)
        feeds[self.keys[shares.client]] = shares.site
        return Terminals.none(), feeds


def can_distribute(instance: Instance, max_terminals: int | None) -> bool:
    """Whether any parcel could get from a station to its customer."""
    if not instance.scenario.has_terminals:
        return True
    return max_terminals != 0 and instance.terminal_capacity > 0


def service_problem(
    instance: Instance, eligible: Flags, max_terminals: int | None
) -> ServiceProblem:
    match instance.scenario:
        case Scenario.NETWORKED:
            return _ViaTerminals(instance, eligible, max_terminals)
        case Scenario.INDEPENDENT:
            return _FromStations(instance, eligible, None)
