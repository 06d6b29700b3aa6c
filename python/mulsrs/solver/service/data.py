"""The optimal service as the core takes it: pairs, clients, sites, and the ways between them.

A *client* is a set of pairs that share their way from the station. A *site* is a place for a
terminal. Without terminals each station is the one site that it feeds, at no cost.
"""

from dataclasses import dataclass, replace

import numpy as np

from mulsrs.model import Facilities, Floats, Ints, rows_of_groups, totals

# A client that no terminal can hold is cut into fragments, of which so many fill one.
_FRAGMENTS_PER_TERMINAL = 3
_MAX_FRAGMENTS = 30


@dataclass(frozen=True)
class Legs:
    """A parcel's price and km on each of some ways by road."""

    price: Floats
    km: Floats

    def at(self, rows: Ints) -> "Legs":
        return Legs(self.price[rows], self.km[rows])

    def dearer(self, by_km: float) -> "Legs":
        return Legs(self.price + by_km * self.km, self.km)


@dataclass(frozen=True)
class Pairs:
    """In the order of their clients."""

    row: Ints
    """In the case's demand."""
    client: Ints
    depot: Ints
    parcels: Floats
    road: Legs
    """The price of staying on the road, and the km that are spared up to the station."""


@dataclass(frozen=True)
class LastMiles:
    """In the order of their clients, and for each the nearest first."""

    site: Ints
    client: Ints
    legs: Legs


@dataclass(frozen=True)
class Capital:
    """What each thing takes of a budget, as a share. What must be open takes none."""

    depots: Floats
    stations: Floats
    hubs: Floats


@dataclass(frozen=True, kw_only=True)
class ServiceData:
    clients: int
    sites: int
    pairs: Pairs
    last_miles: LastMiles
    feeders: Legs
    """By site, then station. The price is infinite where the station may not feed the site."""
    stations: Facilities
    station_capacity: Floats
    hubs: Facilities
    depot_cost: Floats
    intake: Floats
    terminal_cost: float
    terminal_capacity: float
    max_terminals: int
    min_relief: float
    may_split: bool
    """Whether a client may be shared among several sites."""
    capital: Capital | None = None

    def valuing_relief(self, price: float) -> "ServiceData":
        """With no floor on relief, but each parcel-km by road dearer by `price`."""
        return replace(
            self,
            pairs=replace(self.pairs, road=self.pairs.road.dearer(price)),
            last_miles=replace(self.last_miles, legs=self.last_miles.legs.dearer(price)),
            feeders=self.feeders.dearer(price),
            min_relief=-np.inf,
        )

    def in_fragments(self) -> tuple["ServiceData", Ints]:
        """With each client that overfills a terminal cut into equal ones; and whose each is.

        The search gives a client one terminal, so only its fragments can use several.
        """
        parcels = totals(self.pairs.client, self.pairs.parcels, self.clients)
        is_too_large = parcels > self.terminal_capacity
        if not (self.may_split and is_too_large.any()):
            return self, np.arange(self.clients)
        wanted = np.ceil(_FRAGMENTS_PER_TERMINAL * parcels / self.terminal_capacity)
        count = np.where(is_too_large, np.minimum(wanted, _MAX_FRAGMENTS), 1).astype(np.int64)
        owner = np.repeat(np.arange(self.clients), count)

        fragment, at = rows_of_groups(self.pairs.client, owner)
        pairs = Pairs(
            row=self.pairs.row[at],
            client=fragment,
            depot=self.pairs.depot[at],
            parcels=self.pairs.parcels[at] / count[owner[fragment]],
            road=self.pairs.road.at(at),
        )
        fragment, at = rows_of_groups(self.last_miles.client, owner)
        last_miles = LastMiles(self.last_miles.site[at], fragment, self.last_miles.legs.at(at))
        return replace(self, clients=len(owner), pairs=pairs, last_miles=last_miles), owner
