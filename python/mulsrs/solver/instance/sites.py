"""Sites, the arcs from them to clients, and the location problem as the core takes it."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from mulsrs.errors import InfeasibleError
from mulsrs.solver.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Arcs:
    """Which site may serve which client, sorted by site and then client, and at what unit price."""

    site: Ints
    client: Ints
    price: Floats

    @classmethod
    def where(cls, allowed: Flags, price: Floats) -> "Arcs":
        """From two site × client matrices."""
        site, client = np.nonzero(allowed)
        return cls(site, client, price[site, client])

    def __len__(self) -> int:
        return len(self.site)

    def among(self, chosen: Flags) -> "Arcs":
        return Arcs(self.site[chosen], self.client[chosen], self.price[chosen])


@dataclass(frozen=True)
class Sites:
    """Stations or hubs: what opening each costs a day, and whether it may or must be opened."""

    fixed_cost: Floats
    may_open: Flags
    must_open: Flags

    @classmethod
    def candidates(cls, fixed_cost: Floats) -> "Sites":
        count = len(fixed_cost)
        return cls(fixed_cost, np.ones(count, bool), np.zeros(count, bool))

    @classmethod
    def with_status(cls, fixed_cost: Floats, status: pl.Series) -> "Sites":
        return cls(fixed_cost, (status != "closed").to_numpy(), (status == "open").to_numpy())

    @property
    def is_free(self) -> Flags:
        """The sites that a search may open or leave closed."""
        return self.may_open & ~self.must_open

    @property
    def forced_cost(self) -> float:
        return float(self.fixed_cost @ self.must_open)

    def without(self, closed: Flags) -> "Sites":
        return Sites(self.fixed_cost, self.may_open & ~closed, self.must_open & ~closed)

    def only(self, kept: Collection[str], ids: pl.Series, kind: str) -> "Sites":
        """With the kept sites open, and all others closed."""
        is_kept = ids.is_in(list(kept)).to_numpy()
        clashes = np.where(is_kept, ~self.may_open, self.must_open)
        if clashes.any():
            names = ", ".join(ids.filter(clashes))
            raise InfeasibleError(f"The kept plan goes against the status of {kind} {names}.")
        return Sites(self.fixed_cost, is_kept, is_kept)


@dataclass(frozen=True)
class LocationData:
    """Single-source capacitated facility location. Hubs and the mix are for one on a railway."""

    arcs: Arcs
    demand: Floats
    capacity: Floats
    sites: Sites
    hubs: Sites = field(default_factory=lambda: Sites.candidates(np.empty(0)))
    mix: Floats = field(default_factory=lambda: np.empty(0))
    """By client, then depot: the share of the client's demand that comes from there."""
