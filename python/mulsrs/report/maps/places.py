"""What the map says of each place when it is clicked, as data for the page's script."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import polars as pl

from mulsrs.plans import PlanData, Route, decisions_of
from mulsrs.report.kit.drawing import Point
from mulsrs.report.kit.numbers import percent, whole
from mulsrs.report.kit.svg import path_data
from mulsrs.report.maps.layout import Layout
from mulsrs.report.maps.marks import Marks
from mulsrs.report.volumes import by_customer, drops
from mulsrs.report.wording import OUTCOMES, a_day, line_colors, line_titles, names_of, outcome

Record = dict[str, Any]


class Places:
    def __init__(self, plan: PlanData, layout: Layout) -> None:
        self._plan, self._layout, self._routes = plan, layout, decisions_of(plan).routes
        self._stations, self._depots = names_of(plan.case.stations), names_of(plan.case.depots)
        self._titles, self._colors = line_titles(plan.case), line_colors(plan.case)
        self._routes_of: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for index, route in enumerate(self._routes):
            hubs = [("through", leg.stops[0]) for leg in route.legs[1:]]
            for key in (
                ("from", route.depot),
                ("to", route.station),
                ("pair", route.depot, route.station),
                *hubs,
            ):
                self._routes_of[key].append(index)
        self._drops = drops(plan)

    def data(self, marks: Marks | None) -> Record:
        """Routes, depots and outcomes are listed once, and places refer to them by position."""
        places = [*self._depot_places(), *self._station_places()]
        if marks:
            for place in places:
                values = marks.depots if place["kind"] == "depot" else marks.stations
                if place["id"] in values:
                    place["facts"].insert(0, (marks.title, marks.format(values[place["id"]])))
        else:
            places += [*self._terminals(), *self._customers()]
        return {
            "places": places,
            "routes": [self._route(route) for route in self._routes],
            "depots": list(self._depots.values()),
            "outcomes": list(OUTCOMES.values()),
        }

    def _route(self, route: Route) -> Record:
        at = self._layout.stations
        legs = [[at[stop] for stop in leg.stops] for leg in route.legs]
        legs[0].insert(0, self._layout.depots[route.depot])
        changes = [
            f", then {self._titles[leg.line]} from {self._stations[leg.stops[0]]}"
            for leg in route.legs[1:]
        ]
        return {
            "ends": f"{self._depots[route.depot]} → {self._stations[route.station]}",
            "via": self._titles[route.legs[0].line] + "".join(changes),
            "parcels": round(route.parcels),
            "legs": [
                (path_data(stops), self._colors[leg.line])
                for stops, leg in zip(legs, route.legs, strict=True)
            ],
        }

    def _depot_places(self) -> Iterator[Record]:
        sent = dict(self._plan.pairs.group_by("depot").agg(pl.col("parcels").sum()).iter_rows())
        for depot, name, line, station in self._plan.case.depots.select(
            "id", "name", "line", "station"
        ).iter_rows():
            routes = self._routes_of["from", depot]
            facts = [
                ("Parcels a day", whole(sent.get(depot, 0))),
                ("Carried by metro", whole(sum(self._routes[route].parcels for route in routes))),
                ("Joins the metro", "", f"{self._titles[line]} at {self._stations[station]}"),
            ]
            yield _place(
                "depot",
                "sites",
                depot,
                name,
                self._layout.depots[depot],
                facts,
                large=True,
                routes=routes,
            )

    def _station_places(self) -> Iterator[Record]:
        plan, at = self._plan, self._layout.stations
        opened = {
            row["station"]: row
            for table in (plan.stations, plan.hubs)
            for row in table.iter_rows(named=True)
        }
        hubs = set(plan.hubs["station"])
        onward = self._onward("station", "site" if plan.scenario == "networked" else "customer")
        for station, name in self._stations.items():
            if not (row := opened.get(station)):
                yield _place(
                    "station", "lines", station, name, at[station], [("Not used for freight", "")]
                )
                continue
            hub = station in hubs
            facts = [
                ("Parcels changing line" if hub else "Parcels a day", whole(row["parcels"])),
                ("Capacity", whole(row["capacity"])),
                (f"Fixed cost, {a_day(plan.case)}", whole(row["fixed_cost"])),
            ]
            kind, routes = (
                "hub" if hub else "freight station",
                self._routes_of["through" if hub else "to", station],
            )
            vans = self._vans(at[station], onward[station])
            yield _place(
                kind,
                "sites",
                station,
                name,
                at[station],
                facts,
                large=True,
                routes=routes,
                vans=vans,
            )

    def _terminals(self) -> Iterator[Record]:
        customers, depots = self._onward("site", "customer"), self._onward("site", "depot")
        for row in self._plan.terminals.iter_rows(named=True):
            site, station = row["site"], row["station"]
            at = self._layout.customers[site]
            facts = [
                ("Parcels a day", whole(row["parcels"])),
                ("Capacity", whole(row["capacity"])),
                ("Customers", whole(len(customers[site]))),
                ("Fed by van", f"{row['feeder_km']:.1f} km", f"from {self._stations[station]}"),
            ]
            routes = [
                route for depot in depots[site] for route in self._routes_of["pair", depot, station]
            ]
            vans = self._vans(at, customers[site]) + path_data([self._layout.stations[station], at])
            yield _place(
                "terminal",
                "terminals",
                site,
                row["name"],
                at,
                facts,
                large=True,
                routes=routes,
                vans=vans,
            )

    def _customers(self) -> Iterator[Record]:
        plan, layout = self._plan, self._layout
        pairs: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
        depot = pl.col("depot").replace_strict(
            list(self._depots), range(len(self._depots)), return_dtype=pl.Int64
        )
        why = outcome().replace_strict(list(OUTCOMES), range(len(OUTCOMES)), return_dtype=pl.Int64)
        for customer, *pair in plan.pairs.select(
            "customer", depot, pl.col("parcels").round().cast(int), why
        ).rows():
            pairs[customer].append(tuple(pair))
        routes: dict[str, set[int]] = defaultdict(set)
        ways: dict[str, dict[tuple[str, str | None], None]] = defaultdict(dict)
        for customer, source, station, site in self._drops.select(
            "customer", "depot", "station", "site"
        ).iter_rows():
            routes[customer].update(self._routes_of["pair", source, station])
            ways[customer][station, site] = None
        sites = names_of(plan.case.customers)
        for customer, name, parcels, share in (
            by_customer(plan).select("customer", "name", "parcels", "share").rows()
        ):
            at, vans = layout.customers[customer], ""
            facts: list[tuple[str, ...]] = [("Parcels a day", whole(parcels))]
            facts += [("Share carried by metro", percent(share))] if parcels else []
            for station, site in ways[customer]:
                terminal = f", through the terminal at {sites[site]}" if site else ""
                facts.append(("Delivered by van", "", f"from {self._stations[station]}{terminal}"))
                vans += path_data(
                    [layout.stations[station], *([layout.customers[site]] if site else []), at]
                )
            more = {"pairs": pairs[customer], "routes": sorted(routes[customer]), "vans": vans}
            yield _place("customer", "customers", customer, name, at, facts, **more)

    def _onward(self, start: str, end: str) -> dict[str, list[str]]:
        ends = self._drops.group_by(start).agg(pl.col(end).unique(maintain_order=True))
        return defaultdict(list, ends.iter_rows())

    def _vans(self, start: Point, customers: Iterable[str]) -> str:
        return "".join(
            path_data([start, self._layout.customers[customer]]) for customer in customers
        )


def _place(
    kind: str, layer: str, id: str, name: str, at: Point, facts: object, **more: object
) -> Record:
    stated = {key: value for key, value in more.items() if value}
    return {
        "kind": kind,
        "layer": layer,
        "id": id,
        "name": name,
        "at": at,
        "facts": facts,
        **stated,
    }
