"""The ways from the stations that a problem leaves to choose from.

With its pairs and terminals given, those are the `Feeds`. Otherwise they are the `Ways`.
"""

from dataclasses import dataclass, replace

import numpy as np

from mulsrs.case import road_km
from mulsrs.errors import InfeasibleError
from mulsrs.model.arrays import Flags, Floats, Ints
from mulsrs.model.distribution import Legs
from mulsrs.model.facilities import Arcs
from mulsrs.model.problem import Pairs, Problem
from mulsrs.model.program import Axis

UNFED = -1


@dataclass(frozen=True)
class Siting:
    """What is built. A station is open if it must be, or if it feeds something."""

    hubs: Flags
    feeds: Ints
    """The station, or UNFED, of each client of the `Feeds` or each site of the `Ways`."""

    def as_lists(self) -> tuple[list[bool], list[int]]:
        """As the core takes it."""
        return self.hubs.tolist(), self.feeds.tolist()


class Feeds:
    """The clients of at least one given pair, and the stations that may feed each."""

    def __init__(self, problem: Problem) -> None:
        assert problem.terminals is not None
        self.problem = problem
        parts = problem.parts(np.flatnonzero(problem.offered), problem.terminals)
        self.keys, client = np.unique(parts.key, return_inverse=True)
        self.parcels = problem.by_depot(parts, client, len(self.keys))
        """Client × depot."""
        self.demand: Floats = self.parcels.sum(axis=1)
        self.price = problem.client_prices(self.keys)
        """Station × client."""
        is_allowed = np.isfinite(self.price)
        self.arcs = Arcs.where(is_allowed, self.price)

        stranded = problem.distribution.customer[self.keys[~is_allowed.any(axis=0)]]
        if len(stranded):
            customer = problem.case.customers["id"][int(stranded[0])]
            raise InfeasibleError(
                f"The kept pairs cannot be carried: no station may serve customer {customer}."
            )


@dataclass(frozen=True)
class LastMiles:
    """In the order of their clients, and for each the nearest first."""

    site: Ints
    client: Ints
    legs: Legs

    @classmethod
    def sorted(cls, site: Ints, client: Ints, legs: Legs) -> "LastMiles":
        order = np.lexsort((legs.km, client))
        return cls(site[order], client[order], legs.at(order))


@dataclass(frozen=True, eq=False, kw_only=True)
class Ways:
    """From a station by a feeder to a terminal's site, and from there by a last mile to a client.

    Here a client is the offered pairs that share their way. Without terminals, each station stands
    in for one: it feeds itself alone, for nothing.
    """

    problem: Problem
    keys: Ints
    """By client: its number in the problem's pairs."""
    pairs: Pairs
    """In the order of their clients."""
    site_axis: Axis
    feeders: Legs
    """By site, then station. The price is infinite where the station may not feed the site."""
    last_miles: LastMiles
    terminal_capacity: float

    @classmethod
    def of(cls, problem: Problem) -> "Ways":
        rows = np.flatnonzero(problem.offered)
        keys, client = np.unique(problem.pairs.client[rows], return_inverse=True)
        by_client = np.argsort(client, kind="stable")
        pairs = replace(problem.pairs.at(rows[by_client]), client=client[by_client])
        ways = _via_terminals if problem.terminal_rules.are_needed else _from_stations
        return ways(problem, keys, pairs)

    @property
    def sites(self) -> int:
        return self.site_axis.size

    @property
    def feed_count(self) -> int:
        return int(np.isfinite(self.feeders.price).sum())

    @property
    def max_terminals(self) -> int:
        limit = self.problem.max_terminals
        return self.sites if limit is None else min(limit, self.sites)

    @property
    def depot_cost(self) -> Floats:
        """Nothing for a depot that is connected anyway."""
        return np.where(self.problem.depots.must_open, 0.0, self.problem.depots.fixed_cost)

    def valuing_relief(self, price: float) -> "Ways":
        """With each parcel-km by road dearer by `price`."""
        return replace(
            self,
            pairs=replace(self.pairs, road=self.pairs.road.dearer(price)),
            last_miles=replace(self.last_miles, legs=self.last_miles.legs.dearer(price)),
            feeders=self.feeders.dearer(price),
        )


def has_ways(problem: Problem) -> bool:
    """Whether any offered pair could get from a station to its customer."""
    has_room = not problem.terminal_rules.are_needed or problem.terminal_capacity > 0
    has_sites = problem.stations.may_open.any() and problem.max_terminals != 0
    return bool(problem.offered.any() and has_sites and has_room)


def _via_terminals(problem: Problem, keys: Ints, pairs: Pairs) -> Ways:
    rules = problem.terminal_rules
    near = rules.neighbours.among(np.isin(rules.neighbours.client, keys))
    client = np.searchsorted(keys, near.client)
    sites = np.arange(problem.distribution.key_count)
    return Ways(
        problem=problem,
        keys=keys,
        pairs=pairs,
        site_axis=problem.distribution.axis,
        feeders=Legs(problem.client_prices(sites).T.ravel(), problem.station_km(sites).T.ravel()),
        last_miles=LastMiles.sorted(near.site, client, rules.last_miles(near.price)),
        terminal_capacity=problem.terminal_capacity,
    )


def _from_stations(problem: Problem, keys: Ints, pairs: Pairs) -> Ways:
    price = problem.client_prices(keys)
    station, client = np.nonzero(np.isfinite(price))
    customer = problem.distribution.customer[keys[client]]
    km = road_km(problem.case, "stations", station, "customers", customer)
    is_itself = np.eye(len(price), dtype=bool).ravel()
    return Ways(
        problem=problem,
        keys=keys,
        pairs=pairs,
        site_axis=problem.railway.station_axis,
        feeders=Legs(np.where(is_itself, 0.0, np.inf), np.zeros(len(is_itself))),
        last_miles=LastMiles.sorted(station, client, Legs(price[station, client], km)),
        terminal_capacity=np.inf,
    )
