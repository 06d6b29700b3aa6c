"""A case in one scenario, as arrays by row number: what every stage works on."""

from collections.abc import Collection
from copy import copy
from functools import cached_property

import numpy as np
import polars as pl

from mulsrs.case import Case, customers_within, road_km, rows_of
from mulsrs.errors import InfeasibleError
from mulsrs.solver.arrays import Arcs, Flags, Floats, Ints, Sites, totals
from mulsrs.solver.metro import Metro


class City:
    def __init__(self, case: Case, scenario: str) -> None:
        self.case, self.scenario, self.networked = case, scenario, scenario == "networked"
        self.metro = Metro(case, self.networked)
        self.depot = rows_of(case.demand["depot"], case.depots["id"])
        self.customer = rows_of(case.demand["customer"], case.customers["id"])
        self.line = self.metro.depot_line[self.depot]
        self.parcels: Floats = case.demand["parcels"].to_numpy()
        self.intake: Floats = np.minimum(
            case.lines["intake"].to_numpy(), case.lines["capacity"].to_numpy()
        )
        self.station_capacity: Floats = case.stations[
            "capacity" if self.networked else "direct_capacity"
        ].to_numpy()
        self.stations, self.hubs = _sites(case.stations), _sites(case.hubs)
        at_hub = self.metro.layout.hub_station
        self.hubs.must_open[:] &= self.networked
        self.hubs.may_open[:] &= self.networked & ~self.stations.must_open[at_hub]
        self.stations.may_open[at_hub] &= ~self.hubs.must_open
        self.is_restricted = False
        self.relief_price = 0.0

    def with_only(self, stations: Collection[str], hubs: Collection[str]) -> "City":
        """The city in which just these stations and hubs are open."""
        city = copy(self)
        city.stations = _only(self.stations, self.case.stations["id"], stations, "station")
        city.hubs = _only(
            self.hubs, self.case.hubs["station"], hubs if self.networked else (), "hub"
        )
        city.is_restricted = True
        return city

    def valuing_relief(self, price: float) -> "City":
        """The city in which each parcel-km by road costs so much more, to steer a search toward relief."""
        city = copy(self)
        city.relief_price = price
        return city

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

    def station_km(self, customers: Ints) -> Floats:
        """Station × customer, by road."""
        return road_km(
            self.case,
            "stations",
            np.arange(self.case.stations.height)[:, None],
            "customers",
            customers,
        )

    def van_price(self, km: Floats) -> Floats:
        """A parcel's price from a station by road. Beyond its reach: dearer or, without terminals, infinite."""
        costs, near = self.case.settings.costs, km <= self.case.settings.stations.reach_km
        price = costs.road_per_parcel_km * km
        return (
            np.where(near, price, costs.far_factor * price if self.networked else np.inf)
            + self.relief_price * km
        )


def _sites(table: pl.DataFrame) -> Sites:
    may, must = (table["status"] != "closed").to_numpy(), (table["status"] == "open").to_numpy()
    return Sites(table["fixed_cost"].to_numpy(), may.copy(), must.copy())


def _only(sites: Sites, ids: pl.Series, kept: Collection[str], kind: str) -> Sites:
    is_kept = ids.is_in(list(kept)).to_numpy()
    if (clash := is_kept & ~sites.may_open | ~is_kept & sites.must_open).any():
        raise InfeasibleError(
            f"The kept plan goes against the status of {kind} {', '.join(ids.filter(clash))}."
        )
    return Sites(sites.fixed_cost, is_kept, is_kept)
