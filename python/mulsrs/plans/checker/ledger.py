"""Adding up where a plan puts its parcels."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from mulsrs.plans.checker.world import World
from mulsrs.plans.decisions import Decisions, Route
from mulsrs.plans.scenario import Scenario


class RoadTrip(NamedTuple):
    """A trip by road from the depot, station or terminal `start`."""

    start: str
    end: str
    parcels: float
    km: float


class Ledger:
    def __init__(self, world: World, plan: Decisions) -> None:
        self._world = world
        self.scenario = Scenario(plan.scenario)

        self.served: dict[str, dict[str, float]] = {}
        """By customer and depot."""
        self.sent = defaultdict[str, float](float)
        """By depot."""
        self._add_pairs(plan)
        self.connected = set(self.sent if plan.depots is None else plan.depots)

        self.due = defaultdict[tuple[str, str], float](float)
        """By depot and station: what the vans take away."""
        self.accesses: list[RoadTrip] = []
        self.feeders: list[RoadTrip] = []
        self.last_miles: list[RoadTrip] = []
        self._add_accesses()
        if self.scenario.has_terminals:
            self._add_terminals(plan)
        else:
            self._add_deliveries(plan)

        self.arriving = defaultdict[tuple[str, str], float](float)
        """By depot and station: what the routes bring."""
        self.boarding = defaultdict[str, float](float)
        self.changing = defaultdict[str, float](float)
        self.on_track = defaultdict[tuple[str, str, str], float](float)
        for route in plan.routes:
            self._add_route(route)

    def _add_pairs(self, plan: Decisions) -> None:
        for depot, customer in plan.pairs.filter("served").select("depot", "customer").iter_rows():
            parcels = self._world.demand[depot, customer]
            self.served.setdefault(customer, {})[depot] = parcels
            self.sent[depot] += parcels

    def _add_accesses(self) -> None:
        for depot, parcels in self.sent.items():
            record = self._world.depots[depot]
            if record["access"] == "road":
                km = self._world.road_km(("depots", depot), self._world.entry_of(depot))
                self.accesses.append(RoadTrip(depot, record["station"], parcels, km))

    def _add_terminals(self, plan: Decisions) -> None:
        shares = defaultdict(list)
        for site, customer, share in plan.shares.select("site", "customer", "share").iter_rows():
            shares[site].append((customer, share))
        for site, station in plan.terminals.select("site", "station").iter_rows():
            volume = 0.0
            for customer, share in shares[site]:
                by_depot = self.served.get(customer, {})
                for depot, parcels in by_depot.items():
                    self.due[depot, station] += share * parcels
                delivered = share * sum(by_depot.values())
                km = self._world.road_km(("customers", site), ("customers", customer))
                self.last_miles.append(RoadTrip(site, customer, delivered, km))
                volume += delivered
            km = self._world.road_km(("stations", station), ("customers", site))
            self.feeders.append(RoadTrip(station, site, volume, km))

    def _add_deliveries(self, plan: Decisions) -> None:
        deliveries = plan.deliveries.select("customer", "line", "station")
        for customer, line, station in deliveries.iter_rows():
            km = self._world.road_km(("stations", station), ("customers", customer))
            for depot, parcels in self.served.get(customer, {}).items():
                if self._world.depots[depot]["line"] == line:
                    self.due[depot, station] += parcels
                    self.last_miles.append(RoadTrip(station, customer, parcels, km))

    def _add_route(self, route: Route) -> None:
        self.arriving[route.depot, route.station] += route.parcels
        for leg in route.legs:
            self.boarding[leg.line] += route.parcels
            for start, end in pairwise(leg.stops):
                self.on_track[leg.line, start, end] += route.parcels
        for leg in route.legs[1:]:
            self.changing[leg.stops[0]] += route.parcels
