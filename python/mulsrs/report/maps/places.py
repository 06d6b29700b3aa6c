"""What the map says of each place when it is clicked, as data for the page's script."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from mulsrs.case import Case
from mulsrs.plans import Leg, PlanData, decisions_of
from mulsrs.report.kit.drawing import Point
from mulsrs.report.kit.numbers import amount, percent
from mulsrs.report.kit.svg import path_data
from mulsrs.report.maps.layout import MapLayout
from mulsrs.report.maps.marks import Marks
from mulsrs.report.volumes import by_customer, by_depot
from mulsrs.report.wording import OUTCOMES, a_day, line_colors, line_titles, names_of, outcome

Record = dict[str, Any]
Fact = tuple[str, ...]
"""A label, a value and perhaps a note."""
Pair = tuple[int, str, int]
"""A depot's position, its parcels for a customer, and their outcome's position."""
Delivery = tuple[str, str | None]
"""A station, and the site of a terminal if there is one."""

_LAYERS = {
    "depot": "sites",
    "hub": "sites",
    "freight station": "sites",
    "station": "lines",
    "entry": "sites",
    "terminal": "terminals",
    "lockers": "lockers",
    "customer": "customers",
}
_SMALL_KINDS = ("station", "customer")


@dataclass
class Place:
    kind: str
    id: str
    name: str
    at: Point
    facts: list[Fact]
    routes: list[int] = field(default_factory=list)
    vans: str = ""
    """The data of an SVG path."""
    pairs: list[Pair] = field(default_factory=list)

    def record(self) -> Record:
        """Without what is empty, since a city has thousands of places."""
        fields = vars(self) | {"layer": _LAYERS[self.kind], "large": self.kind not in _SMALL_KINDS}
        return {key: value for key, value in fields.items() if value}


class RouteRecords:
    """Rail routes as the script traces and lists them."""

    def __init__(self, case: Case, layout: MapLayout) -> None:
        self._layout = layout
        self._station_names = names_of(case.stations)
        self._depot_names = names_of(case.depots)
        self._line_titles = line_titles(case)
        self._line_colors = line_colors(case)

    def of(self, depot: str, legs: Sequence[Leg], parcels: float) -> Record:
        strokes: list[tuple[str, str]] = []
        rides = []
        for leg in legs:
            points = [self._layout.stations[stop] for stop in leg.stops]
            title = self._line_titles[leg.line]
            if strokes:
                rides.append(f"then {title} from {self._station_names[leg.stops[0]]}")
            else:
                rides.append(title)
                points.insert(0, self._layout.depots[depot])
            strokes.append((path_data(points), self._line_colors[leg.line]))
        return {
            "ends": f"{self._depot_names[depot]} → {self._station_names[legs[-1].stops[-1]]}",
            "via": ", ".join(rides),
            "parcels": amount(parcels),
            "legs": strokes,
        }


class Places:
    def __init__(self, plan: PlanData, layout: MapLayout) -> None:
        self._plan = plan
        self._layout = layout
        self._station_names = names_of(plan.case.stations)
        self._depot_names = names_of(plan.case.depots)
        self._line_titles = line_titles(plan.case)
        # A station's van goes to the terminal or, without one, to the customer.
        self._flows = plan.flows.with_columns(stop=pl.coalesce("terminal", "customer"))

        self._routes = decisions_of(plan).routes
        self._routes_from: dict[str, list[int]] = defaultdict(list)
        self._routes_to: dict[str, list[int]] = defaultdict(list)
        self._routes_through: dict[str, list[int]] = defaultdict(list)
        self._routes_between: dict[tuple[str, str], list[int]] = defaultdict(list)
        for index, route in enumerate(self._routes):
            self._routes_from[route.depot].append(index)
            self._routes_to[route.station].append(index)
            self._routes_between[route.depot, route.station].append(index)
            for leg in route.legs[1:]:
                self._routes_through[leg.stops[0]].append(index)

    def data(self, marks: Marks | None) -> Record:
        """Routes, depots and outcomes are listed once, and places refer to them by position."""
        places = [*self._depots(), *self._stations()]
        if marks:
            for place in places:
                values = marks.depots if place.kind == "depot" else marks.stations
                if place.id in values:
                    place.facts.insert(0, (marks.title, marks.format(values[place.id])))
        else:
            places += [*self._terminals(), *self._customers()]
        routes = RouteRecords(self._plan.case, self._layout)
        return {
            "places": [place.record() for place in places],
            "routes": [routes.of(one.depot, one.legs, one.parcels) for one in self._routes],
            "depots": list(self._depot_names.values()),
            "outcomes": list(OUTCOMES.values()),
        }

    def _depots(self) -> Iterator[Place]:
        plan = self._plan
        connected = set(plan.depots["depot"])
        ways_in = plan.case.depots.select("line", "station", "access", depot="id")
        for row in (
            by_depot(plan).join(ways_in, "depot", maintain_order="left").iter_rows(named=True)
        ):
            depot = row["depot"]
            joins = "Joins the metro" if depot in connected else "Not connected; could join"
            where = f"{self._line_titles[row['line']]} at {self._station_names[row['station']]}"
            facts: list[Fact] = [
                ("Parcels a day", amount(row["parcels"])),
                ("Carried by metro", amount(row["served"])),
                (joins, "", f"{where}, by {row['access']}"),
            ]
            at = self._layout.depots[depot]
            yield Place("depot", depot, row["name"], at, facts, self._routes_from[depot])

    def _stations(self) -> Iterator[Place]:
        plan = self._plan
        hubs = {row["station"]: row for row in plan.hubs.iter_rows(named=True)}
        opened = {row["station"]: row for row in plan.stations.iter_rows(named=True)}
        onward = self._onward("station", "stop")
        for station, name in self._station_names.items():
            at = self._layout.stations[station]
            if station in hubs:
                facts = self._site_facts(hubs[station], "Parcels changing line")
                yield Place("hub", station, name, at, facts, self._routes_through[station])
            elif station in opened:
                facts = self._site_facts(opened[station], "Parcels a day")
                routes = self._routes_to[station]
                vans = self._vans(at, onward[station])
                yield Place("freight station", station, name, at, facts, routes, vans)
            else:
                yield Place("station", station, name, at, [("Not used for freight", "")])

    def _site_facts(self, site: Record, parcels_label: str) -> list[Fact]:
        facts: list[Fact] = [
            (parcels_label, amount(site["parcels"])),
            ("Capacity", amount(site["capacity"])),
            (f"Fixed cost, {a_day(self._plan.case)}", amount(site["fixed_cost"])),
        ]
        if site["capital_cost"]:
            facts.append(("Capital, paid once", amount(site["capital_cost"])))
        return facts

    def _terminals(self) -> Iterator[Place]:
        customers = self._onward("terminal", "customer")
        depots = self._onward("terminal", "depot")
        for row in self._plan.terminals.iter_rows(named=True):
            site = row["site"]
            station = row["station"]
            at = self._layout.customers[site]
            facts: list[Fact] = [
                ("Parcels a day", amount(row["parcels"])),
                ("Capacity", amount(row["capacity"])),
                ("Customers", amount(len(customers[site]))),
                (
                    "Fed by van",
                    f"{row['feeder_km']:.1f} km",
                    f"from {self._station_names[station]}",
                ),
            ]
            routes = [route for one in depots[site] for route in self._routes_between[one, station]]
            vans = self._vans(at, customers[site]) + path_data([self._layout.stations[station], at])
            yield Place("terminal", site, row["name"], at, facts, routes, vans)

    def _customers(self) -> Iterator[Place]:
        routes: dict[str, set[int]] = defaultdict(set)
        deliveries: dict[str, list[Delivery]] = defaultdict(list)
        ways = self._flows.select("customer", "depot", "station", "terminal")
        for customer, depot, station, site in ways.iter_rows():
            routes[customer].update(self._routes_between[depot, station])
            if (station, site) not in deliveries[customer]:
                deliveries[customer].append((station, site))

        pairs = self._pairs_by_customer()
        names = names_of(self._plan.case.customers)
        for row in by_customer(self._plan).iter_rows(named=True):
            customer = row["customer"]
            facts: list[Fact] = [("Parcels a day", amount(row["parcels"]))]
            if row["parcels"]:
                facts.append(("Share carried by metro", percent(row["share"])))
            at = self._layout.customers[customer]
            place = Place("customer", customer, row["name"], at, facts, sorted(routes[customer]))
            place.pairs = pairs[customer]
            for station, site in deliveries[customer]:
                way = f"from {self._station_names[station]}"
                stops = [self._layout.stations[station], at]
                if site:
                    way += f", through the terminal at {names[site]}"
                    stops.insert(1, self._layout.customers[site])
                place.facts.append(("Delivered by van", "", way))
                place.vans += path_data(stops)
            yield place

    def _pairs_by_customer(self) -> dict[str, list[Pair]]:
        depot_position = {depot: index for index, depot in enumerate(self._depot_names)}
        outcome_position = {why: index for index, why in enumerate(OUTCOMES)}
        pairs = defaultdict(list)
        rows = self._plan.pairs.select("customer", "depot", "parcels", outcome())
        for customer, depot, parcels, why in rows.iter_rows():
            pairs[customer].append((depot_position[depot], amount(parcels), outcome_position[why]))
        return pairs

    def _onward(self, start: str, end: str) -> dict[str, list[str]]:
        ends = self._flows.group_by(start).agg(pl.col(end).unique(maintain_order=True))
        return defaultdict(list, ends.iter_rows())

    def _vans(self, start: Point, customers: Iterable[str]) -> str:
        ends = (self._layout.customers[customer] for customer in customers)
        return "".join(path_data([start, end]) for end in ends)
