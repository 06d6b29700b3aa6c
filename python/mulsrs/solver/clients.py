"""Stage 3's clients: the terminals or, in the independent scenario, each customer's parcels on one line."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mulsrs.errors import InfeasibleError
from mulsrs.solver.arrays import Arcs, Flags, Floats, Ints, LocationData, totals
from mulsrs.solver.city import City
from mulsrs.solver.cover import Terminals


def key_count(city: City) -> int:
    """A client's key lasts from one round to the next: its terminal's site, or its customer × lines + its line."""
    return city.case.customers.height * (1 if city.networked else city.case.lines.height)


def place_of(city: City, keys: Ints) -> Ints:
    """The customer at whose site each client stands."""
    return keys if city.networked else keys // city.case.lines.height


@dataclass(frozen=True)
class Parts:
    """Which client each pair's parcels go through, and how many of them."""

    pair: Ints
    key: Ints
    parcels: Floats

    @classmethod
    def of(cls, city: City, pairs: Ints, terminals: Terminals) -> "Parts":
        if not city.networked:
            return cls(
                pairs,
                city.customer[pairs] * city.case.lines.height + city.line[pairs],
                city.parcels[pairs],
            )
        order = np.argsort(terminals.customer, kind="stable")
        first, end = (
            np.searchsorted(terminals.customer[order], city.customer[pairs], side)
            for side in _SIDES
        )
        pair, counts = np.repeat(pairs, end - first), end - first
        share = order[np.arange(len(pair)) + np.repeat(first - np.cumsum(counts) + counts, counts)]
        return cls(pair, terminals.site[share], city.parcels[pair] * terminals.share[share])

    def by_depot(self, city: City, group: Ints, groups: int) -> Floats:
        """Group × depot parcels, given each part's group."""
        depots = city.case.depots.height
        return totals(
            group * depots + city.depot[self.pair], self.parcels, groups * depots
        ).reshape(groups, depots)


_SIDES: tuple[Literal["left"], Literal["right"]] = ("left", "right")


def van_prices(city: City, keys: Ints) -> Floats:
    """Station × client: a parcel's price by road; infinite where the station may not serve the client."""
    places, place = np.unique(place_of(city, keys), return_inverse=True)
    price = city.van_price(city.station_km(places))[:, place]
    price[~city.stations.may_open] = np.inf
    if not city.networked:
        layout, lines = city.metro.layout, city.case.lines.height
        on_line = np.zeros((layout.stations, lines), bool)
        on_line[layout.platform_station, layout.platform_line] = True
        price[~on_line[:, keys % lines]] = np.inf
    return price


class Clients:
    """The location problem of some pairs, of which there is at least one, and their terminals."""

    def __init__(self, city: City, served: Flags, terminals: Terminals) -> None:
        parts = Parts.of(city, np.flatnonzero(served), terminals)
        self.keys, client = np.unique(parts.key, return_inverse=True)
        self.parcels = parts.by_depot(city, client, len(self.keys))
        self.price = van_prices(city, self.keys)
        allowed, demand = np.isfinite(self.price), self.parcels.sum(axis=1)
        if not allowed.any(axis=0).all():
            stranded = city.case.customers["id"][
                int(place_of(city, self.keys)[~allowed.any(axis=0)][0])
            ]
            raise InfeasibleError(
                f"The kept pairs cannot be carried: no station may serve customer {stranded}."
            )
        mix = (self.parcels / demand[:, None]).ravel()
        self.data = LocationData(
            Arcs.where(allowed, self.price),
            demand,
            city.station_capacity,
            city.stations,
            city.hubs,
            mix,
        )
        settings = city.case.settings
        parcel_km = (
            city.by_customer(served)[terminals.customer]
            * terminals.share
            @ terminals.last_mile_km(city)
        )
        self.sunk_cost = float(
            settings.terminals.fixed_cost * len(terminals.sites)
            + settings.costs.road_per_parcel_km * parcel_km
        )
        """What the terminals and their last mile cost, whichever stations feed them."""
