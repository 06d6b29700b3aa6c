"""What may be opened, and the arcs from there to the clients."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import polars as pl

from mulsrs.errors import InfeasibleError
from mulsrs.model.arrays import Flags, Floats, Ints
from mulsrs.model.program import Axis, Program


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
class Facilities:
    """The sites of one kind: what each costs a day, and whether it may or must be opened."""

    fixed_cost: Floats
    may_open: Flags
    must_open: Flags

    @classmethod
    def candidates(cls, fixed_cost: Floats) -> "Facilities":
        count = len(fixed_cost)
        return cls(fixed_cost, np.ones(count, bool), np.zeros(count, bool))

    @classmethod
    def with_status(cls, fixed_cost: Floats, status: pl.Series) -> "Facilities":
        return cls(fixed_cost, (status != "closed").to_numpy(), (status == "open").to_numpy())

    def __len__(self) -> int:
        return len(self.fixed_cost)

    def among(self, rows: slice) -> "Facilities":
        return Facilities(self.fixed_cost[rows], self.may_open[rows], self.must_open[rows])

    @property
    def is_free(self) -> Flags:
        """The sites that a search may open or leave closed."""
        return self.may_open & ~self.must_open

    @property
    def forced_cost(self) -> float:
        return float(self.fixed_cost @ self.must_open)

    def without(self, closed: Flags) -> "Facilities":
        return Facilities(self.fixed_cost, self.may_open & ~closed, self.must_open & ~closed)

    def only(self, kept: Collection[str], ids: pl.Series, kind: str) -> "Facilities":
        """With the kept sites open, and all others closed."""
        is_kept = ids.is_in(list(kept)).to_numpy()
        clashes = np.where(is_kept, ~self.may_open, self.must_open)
        if clashes.any():
            names = ", ".join(ids.filter(clashes))
            raise InfeasibleError(f"The kept plan goes against the status of {kind} {names}.")
        return Facilities(self.fixed_cost, is_kept, is_kept)

    def add_to(self, program: Program, name: str, axis: Axis) -> Ints:
        """The binary columns that open them."""
        return program.columns(
            name, [axis], self.fixed_cost, self.must_open, self.may_open, integer=True
        )
