"""The legs by road: from a station to its clients, and from a terminal to its customers.

A *client* is where a station's van ends: a terminal or, where there are none, one customer's
parcels of one line. It has a *key*, which is the same in every problem of a case and scenario.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mulsrs.case import Case, customers_within
from mulsrs.model.arrays import Flags, Floats, Ints
from mulsrs.model.facilities import Arcs
from mulsrs.model.program import Axis
from mulsrs.model.railway import Layout

ANY_LINE = -1


@dataclass(frozen=True)
class Legs:
    """A parcel's price and km on each of some ways by road."""

    price: Floats
    km: Floats

    def at(self, rows: Ints) -> "Legs":
        return Legs(self.price[rows], self.km[rows])

    def dearer(self, by_km: float) -> "Legs":
        return Legs(self.price + by_km * self.km, self.km)


@dataclass(frozen=True, eq=False, kw_only=True)
class Distribution:
    """From the platforms to the clients."""

    customer: Ints
    """By key: the customer at which the client stands."""
    line: Ints
    """By key: the line whose parcels it takes, or ANY_LINE."""
    axis: Axis
    handling: Floats
    """By station: a parcel's price there."""
    van_price: Callable[[Floats], Floats]
    """A parcel's price over legs of these lengths."""
    reach_km: float

    @property
    def key_count(self) -> int:
        return len(self.customer)

    def prices(self, km: Floats) -> Floats:
        """A parcel's price over station × customer km; infinite where that is too far."""
        return np.where(km <= self.reach_km, self.van_price(km), np.inf) + self.handling[:, None]

    def is_on_line(self, layout: Layout, keys: Ints) -> Flags:
        """Station × client: whether a line that the client takes calls there."""
        lines, line = np.unique(self.line[keys], return_inverse=True)
        platform, called = np.nonzero(layout.platform_line[:, None] == lines)
        calls = np.zeros((layout.stations, len(lines)), bool)
        calls[layout.platform_station[platform], called] = layout.has_calls[platform]
        calls[:, lines == ANY_LINE] = True
        return calls[:, line]


@dataclass(frozen=True, eq=False, kw_only=True)
class TerminalRules:
    """What holds for a terminal at any customer. The defaults are for a problem that has none."""

    case: Case
    are_needed: bool = False
    fixed_cost: float = 0.0
    capacity: float = np.inf
    radius_km: float = 0.0
    handling: float = 0.0
    price_per_km: float = 0.0
    """Of a parcel on the last mile."""

    @cached_property
    def neighbours(self) -> Arcs:
        """From each site to the customers that a terminal there would reach, in km."""
        return Arcs(*customers_within(self.case, self.radius_km))

    def last_miles(self, km: Floats) -> Legs:
        """Through a terminal, and over so many km to the customer."""
        return Legs(self.price_per_km * km + self.handling, km)
