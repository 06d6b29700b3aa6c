"""A plan in the making, in row numbers."""

from dataclasses import dataclass, replace

import numpy as np

from mulsrs.model import UNFED, Flags, Floats, Ints, Parts, Problem, Terminals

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
    def empty(cls, problem: Problem) -> "Solution":
        return cls(
            served=np.zeros(len(problem.pairs), bool),
            terminals=Terminals.none(),
            feeds=np.full(problem.distribution.key_count, UNFED),
            hubs=problem.hubs.must_open,
        )

    def serving(self, problem: Problem, served: Flags, keep_idle: bool = False) -> "Solution":
        """The same network for other pairs, which the caller knows to fit it."""
        terminals = self.terminals.serving(problem.by_customer(served), keep_idle)
        return Solution(served, terminals, self.feeds, self.hubs)

    def parts(self, problem: Problem) -> Parts:
        return problem.parts(np.flatnonzero(self.served), self.terminals)

    def arrivals(self, problem: Problem) -> Floats:
        """Station × depot parcels."""
        parts = self.parts(problem)
        station = self.feeds[parts.key]
        return problem.by_depot(parts, station, problem.case.stations.height)

    def open_stations(self, problem: Problem) -> Flags:
        return np.asarray(problem.stations.must_open | self.arrivals(problem).any(axis=1))

    def feeding(self, problem: Problem, keys: Ints) -> "Solution":
        """With a station for each of these clients that may have one.

        That is its own, or else the cheapest open one, or else the cheapest.
        """
        unfed = keys[self.feeds[keys] == UNFED]
        if not len(unfed):
            return self
        price = problem.client_prices(unfed)
        price[problem.railway.layout.hub_station[self.hubs]] = np.inf
        is_open = problem.stations.must_open.copy()
        is_open[self.feeds[self.feeds != UNFED]] = True
        open_price = np.where(is_open[:, None], price, np.inf)
        has_open = np.isfinite(open_price).any(axis=0)
        cheapest = np.where(has_open, open_price.argmin(axis=0), price.argmin(axis=0))
        feeds = self.feeds.copy()
        feeds[unfed] = np.where(np.isfinite(price).any(axis=0), cheapest, UNFED)
        return replace(self, feeds=feeds)
