"""A plan in the making, in row numbers."""

from dataclasses import dataclass, replace

import numpy as np

from mulsrs.model import Flags, Floats, Ints
from mulsrs.solver.instance.distribution import Consignments
from mulsrs.solver.instance.instance import Instance
from mulsrs.solver.instance.terminals import Terminals

UNFED = -1

History = tuple[tuple[int, float, float], ...]
"""Generation, seconds, and the least cost so far."""


@dataclass(frozen=True)
class Solution:
    """The routes are not part of it: they are the cheapest that bring its arrivals."""

    served: Flags
    terminals: Terminals
    feeds: Ints
    """By client key: its station, or UNFED."""
    hubs: Flags
    is_feasible: bool = True
    bound: float | None = None
    """No feasible solution with these pairs and terminals has a lower `cost.total`."""
    history: History = ()
    is_searched: bool = False
    """Whether it is an earlier run's result, from which a short search may do."""

    @classmethod
    def empty(cls, instance: Instance) -> "Solution":
        return cls(
            served=np.zeros(len(instance.parcels), bool),
            terminals=Terminals.none(),
            feeds=np.full(instance.distribution.key_count, UNFED),
            hubs=instance.hubs.must_open,
        )

    def serving(self, instance: Instance, served: Flags, keep_idle: bool = False) -> "Solution":
        """The same network for other pairs, which the caller knows to fit it."""
        terminals = self.terminals.serving(instance.by_customer(served), keep_idle)
        return Solution(served, terminals, self.feeds, self.hubs)

    def consignments(self, instance: Instance) -> Consignments:
        return instance.consignments(np.flatnonzero(self.served), self.terminals)

    def arrivals(self, instance: Instance) -> Floats:
        """Station × depot parcels."""
        consignments = self.consignments(instance)
        station = self.feeds[consignments.key]
        return instance.by_depot(consignments, station, instance.case.stations.height)

    def open_stations(self, instance: Instance) -> Flags:
        return np.asarray(instance.stations.must_open | self.arrivals(instance).any(axis=1))

    def feeding(self, instance: Instance, keys: Ints) -> "Solution":
        """With a station for each of these clients that may have one.

        That is its own, or else the cheapest open one, or else the cheapest.
        """
        unfed = keys[self.feeds[keys] == UNFED]
        if not len(unfed):
            return self
        price = instance.client_prices(unfed)
        price[instance.railway.layout.hub_station[self.hubs]] = np.inf
        is_open = instance.stations.must_open.copy()
        is_open[self.feeds[self.feeds != UNFED]] = True
        open_price = np.where(is_open[:, None], price, np.inf)
        has_open = np.isfinite(open_price).any(axis=0)
        cheapest = np.where(has_open, open_price.argmin(axis=0), price.argmin(axis=0))
        feeds = self.feeds.copy()
        feeds[unfed] = np.where(np.isfinite(price).any(axis=0), cheapest, UNFED)
        return replace(self, feeds=feeds)
