"""How parcels get from a station to the customer: what the two scenarios do differently.

Stage 3 assigns *clients* to stations. A client has a key, which lasts from one round to the next.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from mulsrs.case import Case, Prices, rows_of
from mulsrs.model import Flags, Floats, Ints, Layout
from mulsrs.plans import Decisions
from mulsrs.solver.instance.terminals import Terminals


@dataclass(frozen=True)
class Consignments:
    """So many `parcels` of a `pair` go through the client with this `key`."""

    pair: Ints
    key: Ints
    parcels: Floats


@dataclass(frozen=True)
class Distribution(ABC):
    case: Case
    prices: Prices

    @property
    @abstractmethod
    def key_count(self) -> int: ...

    @property
    @abstractmethod
    def reach_km(self) -> float:
        """The furthest that a station sends parcels by road."""

    @abstractmethod
    def place_of(self, keys: Ints) -> Ints:
        """The customer at whose site each client stands."""

    @abstractmethod
    def split(self, customer: Ints, line: Ints, terminals: Terminals) -> tuple[Ints, Ints, Floats]:
        """Divides some pairs among their clients: each part's index among them, key and share."""

    @abstractmethod
    def road_price(self, km: Floats) -> Floats:
        """A parcel's price from a station to a client; infinite where that is too far."""

    @abstractmethod
    def may_serve(self, layout: Layout, keys: Ints) -> Flags:
        """Station × client: whether the scenario lets the one serve the other, at any distance."""

    @abstractmethod
    def terminal_cost(self, terminals: Terminals, volume: Floats) -> float:
        """What it costs to bring each customer's volume on from its clients."""

    @abstractmethod
    def with_terminals_for(self, terminals: Terminals, customers: Ints) -> Terminals:
        """The terminals, and those that it takes to give each of these customers a client."""

    @abstractmethod
    def read_feeds(self, decisions: Decisions) -> tuple[Ints, pl.Series]:
        """The keys of a plan's clients, and the ids of their stations."""

    @abstractmethod
    def write_feeds(
        self, decisions: Decisions, keys: Ints, stations: pl.Series, terminals: Terminals
    ) -> Decisions:
        """The decisions, with these clients served by these stations."""


class ViaTerminals(Distribution):
    """The networked scenario. A client is a terminal, and its key is its site."""

    @property
    def key_count(self) -> int:
        return self.case.customers.height

    @property
    def reach_km(self) -> float:
        return np.inf

    def place_of(self, keys: Ints) -> Ints:
        return keys

    def split(self, customer: Ints, line: Ints, terminals: Terminals) -> tuple[Ints, Ints, Floats]:
        by_customer = np.argsort(terminals.customer, kind="stable")
        first = np.searchsorted(terminals.customer[by_customer], customer, "left")
        counts = np.searchsorted(terminals.customer[by_customer], customer, "right") - first
        index = np.repeat(np.arange(len(customer)), counts)
        parts_before = np.cumsum(counts) - counts
        nth_share = np.arange(len(index)) - parts_before[index]
        row = by_customer[first[index] + nth_share]
        return index, terminals.site[row], terminals.share[row]

    def road_price(self, km: Floats) -> Floats:
        return self.prices.feeder_price(km)

    def may_serve(self, layout: Layout, keys: Ints) -> Flags:
        return np.ones((layout.stations, len(keys)), bool)

    def terminal_cost(self, terminals: Terminals, volume: Floats) -> float:
        sites = self.prices.terminal_per_day * len(terminals.sites)
        parcel_km = terminals.last_mile_parcel_km(self.case, volume)
        last_mile = self.prices.last_mile.price * parcel_km
        handling = self.prices.terminal_handling * volume.sum()
        return float(sites + last_mile + handling)

    def with_terminals_for(self, terminals: Terminals, customers: Ints) -> Terminals:
        return terminals.reaching(customers)

    def read_feeds(self, decisions: Decisions) -> tuple[Ints, pl.Series]:
        keys = rows_of(decisions.terminals["site"], self.case.customers["id"])
        return keys, decisions.terminals["station"]

    def write_feeds(
        self, decisions: Decisions, keys: Ints, stations: pl.Series, terminals: Terminals
    ) -> Decisions:
        table = pl.DataFrame({"site": self.case.customers["id"].gather(keys), "station": stations})
        return replace(decisions, terminals=table, shares=terminals.frame(self.case))


class FromStations(Distribution):
    """The independent scenario. A client is one customer's parcels on one line.

    Its key is the customer × the number of lines + the line.
    """

    @property
    def key_count(self) -> int:
        return self.case.customers.height * self.case.lines.height

    @property
    def reach_km(self) -> float:
        return self.case.settings.stations.reach_km

    def place_of(self, keys: Ints) -> Ints:
        return keys // self.case.lines.height

    def _line_of(self, keys: Ints) -> Ints:
        return keys % self.case.lines.height

    def _key_of(self, customer: Ints, line: Ints) -> Ints:
        return customer * self.case.lines.height + line

    def split(self, customer: Ints, line: Ints, terminals: Terminals) -> tuple[Ints, Ints, Floats]:
        return np.arange(len(customer)), self._key_of(customer, line), np.ones(len(customer))

    def road_price(self, km: Floats) -> Floats:
        return np.where(km <= self.reach_km, self.prices.last_mile.price * km, np.inf)

    def may_serve(self, layout: Layout, keys: Ints) -> Flags:
        is_on_line = np.zeros((layout.stations, self.case.lines.height), bool)
        is_on_line[layout.platform_station, layout.platform_line] = layout.has_calls
        return is_on_line[:, self._line_of(keys)]

    def terminal_cost(self, terminals: Terminals, volume: Floats) -> float:
        return 0.0

    def with_terminals_for(self, terminals: Terminals, customers: Ints) -> Terminals:
        return terminals

    def read_feeds(self, decisions: Decisions) -> tuple[Ints, pl.Series]:
        customer = rows_of(decisions.deliveries["customer"], self.case.customers["id"])
        line = rows_of(decisions.deliveries["line"], self.case.lines["id"])
        return self._key_of(customer, line), decisions.deliveries["station"]

    def write_feeds(
        self, decisions: Decisions, keys: Ints, stations: pl.Series, terminals: Terminals
    ) -> Decisions:
        table = {
            "customer": self.case.customers["id"].gather(self.place_of(keys)),
            "line": self.case.lines["id"].gather(self._line_of(keys)),
            "station": stations,
        }
        return replace(decisions, deliveries=pl.DataFrame(table))
