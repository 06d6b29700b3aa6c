"""The array types of the stages, and the location problem as the core takes it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def totals(groups: Ints, amounts: Floats, count: int) -> Floats:
    """The sum of the amounts in each of `count` groups."""
    return np.bincount(groups, amounts, count).astype(np.float64)


def least_in_each(groups: Ints, values: Floats) -> Ints:
    """The index of each group's least value, in order of group."""
    order = np.lexsort((values, groups))
    return order[np.unique(groups[order], return_index=True)[1]]


@dataclass(frozen=True)
class Arcs:
    """Which site may serve which client, sorted by site and then client, and the price of a unit of demand."""

    site: Ints
    client: Ints
    price: Floats

    @classmethod
    def where(cls, allowed: Flags, price: Floats) -> "Arcs":
        """From two site × client matrices."""
        site, client = np.nonzero(allowed)
        return cls(site, client, price[site, client])


@dataclass(frozen=True)
class Sites:
    """Stations or hubs: what opening each costs, and whether it may or must be opened."""

    fixed_cost: Floats
    may_open: Flags
    must_open: Flags

    @classmethod
    def candidates(cls, fixed_cost: Floats) -> "Sites":
        return cls(fixed_cost, np.ones(len(fixed_cost), bool), np.zeros(len(fixed_cost), bool))


@dataclass(frozen=True)
class LocationData:
    arcs: Arcs
    demand: Floats
    capacity: Floats
    sites: Sites
    hubs: Sites = field(default_factory=lambda: Sites.candidates(np.empty(0)))
    mix: Floats = field(default_factory=lambda: np.empty(0))
    """By client, then depot: the share of the client's demand that comes from there."""
