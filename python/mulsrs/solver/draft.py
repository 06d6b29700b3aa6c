"""A plan in the making, in row numbers."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from mulsrs.case import rows_of
from mulsrs.plans import Decisions
from mulsrs.solver.arrays import Flags, Floats, Ints
from mulsrs.solver.city import City
from mulsrs.solver.clients import Parts, key_count, van_prices
from mulsrs.solver.cover import Terminals

UNFED = -1


@dataclass(frozen=True)
class Draft:
    served: Flags
    terminals: Terminals
    feeds: Ints
    """By client key: its station, or UNFED."""
    hubs: Flags
    fits: bool = True
    bound: float | None = None
    history: tuple[tuple[int, float, float], ...] = ()

    @classmethod
    def empty(cls, city: City) -> "Draft":
        return cls(
            np.zeros(len(city.parcels), bool),
            Terminals.none(),
            np.full(key_count(city), UNFED),
            city.hubs.must_open,
        )

    @classmethod
    def from_decisions(cls, city: City, decisions: Decisions) -> "Draft":
        case, feeds = city.case, np.full(key_count(city), UNFED)
        if city.networked:
            table, keys = (
                decisions.terminals,
                rows_of(decisions.terminals["site"], case.customers["id"]),
            )
        else:
            table = decisions.deliveries
            keys = rows_of(table["customer"], case.customers["id"]) * case.lines.height + rows_of(
                table["line"], case.lines["id"]
            )
        feeds[keys] = rows_of(table["station"], case.stations["id"])
        terminals = Terminals.from_frames(city, decisions.terminals["site"], decisions.shares)
        hubs = case.hubs["station"].is_in(list(decisions.hubs)).to_numpy()
        return cls(decisions.pairs["served"].to_numpy(), terminals, feeds, hubs)

    def serving(self, city: City, served: Flags, keep_idle: bool = False) -> "Draft":
        """The same network for other pairs, which the caller knows to fit it."""
        return Draft(
            served,
            self.terminals.serving(city.by_customer(served), keep_idle),
            self.feeds,
            self.hubs,
        )

    def parts(self, city: City) -> Parts:
        return Parts.of(city, np.flatnonzero(self.served), self.terminals)

    def arrivals(self, city: City) -> Floats:
        """Station × depot parcels."""
        parts = self.parts(city)
        return parts.by_depot(city, self.feeds[parts.key], city.case.stations.height)

    def open_stations(self, city: City) -> Flags:
        return np.asarray(city.stations.must_open | self.arrivals(city).any(axis=1))

    def feeding(self, city: City, keys: Ints) -> "Draft":
        """With a station for each of these clients that may have one: its own, the nearest open, or the nearest."""
        feeds, unfed = self.feeds.copy(), keys[self.feeds[keys] == UNFED]
        if len(unfed):
            price = van_prices(city, unfed)
            price[city.metro.layout.hub_station[self.hubs]] = np.inf
            is_open = city.stations.must_open.copy()
            is_open[feeds[feeds != UNFED]] = True
            open_price = np.where(is_open[:, None], price, np.inf)
            nearest = np.where(
                np.isfinite(open_price.min(axis=0)), open_price.argmin(axis=0), price.argmin(axis=0)
            )
            feeds[unfed] = np.where(np.isfinite(price.min(axis=0)), nearest, UNFED)
        return replace(self, feeds=feeds)

    def decisions(self, city: City, pairs: pl.DataFrame) -> Decisions:
        case, stations, customers = city.case, city.case.stations["id"], city.case.customers["id"]
        flows, is_open = city.metro.route(self.hubs, self.arrivals(city)), self.open_stations(city)
        decisions = Decisions(
            city.scenario,
            pairs,
            stations=tuple(stations.filter(is_open)),
            hubs=tuple(case.hubs["station"].filter(self.hubs)),
            routes=city.metro.routes(flows),
        )
        if city.networked:
            sites = self.terminals.sites
            feeds = np.maximum(self.feeding(city, sites).feeds[sites], 0)
            terminals = pl.DataFrame(
                {"site": customers.gather(sites), "station": stations.gather(feeds)}
            )
            return replace(decisions, terminals=terminals, shares=self.terminals.frame(city))
        keys = np.unique(self.parts(city).key)
        customer, line = np.divmod(keys, case.lines.height)
        deliveries = {"customer": customers.gather(customer), "line": case.lines["id"].gather(line)}
        return replace(
            decisions,
            deliveries=pl.DataFrame(deliveries | {"station": stations.gather(self.feeds[keys])}),
        )
