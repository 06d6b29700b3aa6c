"""What the map says of each place when it is clicked, as data for the page's script."""

from collections import defaultdict
from collections.abc import Iterator

import polars as pl

from mulsrs.case import Case, plane_km
from mulsrs.plans import Leg
from mulsrs.plans.door_to_door import PricedDesign, design_of
from mulsrs.report.door_to_door.ways import WAYS, customers_by_way
from mulsrs.report.kit.drawing import Point
from mulsrs.report.kit.numbers import amount
from mulsrs.report.kit.svg import path_data
from mulsrs.report.maps import MapLayout
from mulsrs.report.maps.places import Fact, Place, Record, RouteRecords
from mulsrs.report.wording import a_day, line_titles, names_of

_Key = tuple[str, str]
"""A column of the flows, and an id."""


def terminal_points(design: PricedDesign, layout: MapLayout) -> dict[str, Point]:
    """Of the open ones."""
    candidates = candidate_points(design.case, layout)
    return {name: candidates[name] for name in design.terminals["terminal"]}


def candidate_points(case: Case, layout: MapLayout) -> dict[str, Point]:
    points = layout.on_sheet(plane_km(case, "terminals")).round(2).tolist()
    return {name: (x, y) for name, (x, y) in zip(case.terminals["id"], points, strict=True)}


def clicked_places(design: PricedDesign, layout: MapLayout, terminals: dict[str, Point]) -> Record:
    places = _Places(design, layout, terminals)
    routes = RouteRecords(design.case, layout)
    return {
        "places": [place.record() for place in places.all()],
        "routes": [routes.of(*route, parcels) for route, parcels in places.routes.items()],
    }


class _Places:
    def __init__(
        self, design: PricedDesign, layout: MapLayout, terminals: dict[str, Point]
    ) -> None:
        self._design = design
        self._layout = layout
        self._terminals = terminals
        self._daily_cost = f"Cost, {a_day(design.case)}"

        # Consignments that differ only in their trains are one route.
        consignments = design_of(design).consignments
        self.routes: dict[tuple[str, tuple[Leg, ...]], float] = defaultdict(float)
        for index, parcels in design.consignments.select("consignment", "parcels").iter_rows():
            self.routes[consignments[index].depot, consignments[index].legs] += parcels
        position = {route: at for at, route in enumerate(self.routes)}

        self._routes_at: dict[_Key, set[int]] = defaultdict(set)
        self._roads_at: dict[_Key, dict[str, None]] = defaultdict(dict)
        ways = design.flows.select("depot", "customer", "terminal", "consignment")
        for depot, customer, terminal, index in ways.unique(maintain_order=True).iter_rows():
            keys = [("depot", depot), ("customer", customer), ("terminal", terminal)]
            start = layout.depots[depot]
            if index is not None:
                one = consignments[index]
                start = layout.stations[one.station]
                keys.append(("station", one.station))
                passed = [("station", stop) for stop in (one.entry.station, *one.hubs)]
                for key in (*keys, *passed):
                    self._routes_at[key].add(position[depot, one.legs])
            ends = [start, terminals[terminal], layout.customers[customer]]
            for key in keys:
                self._roads_at[key][path_data(ends[:2])] = None
                if key[0] != "depot":
                    self._roads_at[key][path_data(ends[1:])] = None

    def all(self) -> Iterator[Place]:
        yield from self._depots()
        yield from self._stations()
        yield from self._open_terminals()
        yield from self._customers()

    def _place(self, kind: str, key: _Key, name: str, at: Point, facts: list[Fact]) -> Place:
        routes = sorted(self._routes_at[key])
        return Place(kind, key[1], name, at, facts, routes, "".join(self._roads_at[key]))

    def _depots(self) -> Iterator[Place]:
        case = self._design.case
        sums = self._design.pairs.group_by("depot").agg(pl.col("parcels", *WAYS).sum())
        sent = {row["depot"]: row for row in sums.iter_rows(named=True)}
        entries = {row["depot"]: row for row in self._design.entries.iter_rows(named=True)}
        lines, stations = line_titles(case), names_of(case.stations)
        for depot, name in names_of(case.depots).items():
            facts = _by_way(sent[depot]) if depot in sent else []
            if entry := entries.get(depot):
                where = f"{lines[entry['line']]} at {stations[entry['station']]}"
                facts.append(("Joins the metro", "", f"{where}, by {entry['access']}"))
            yield self._place("depot", ("depot", depot), name, self._layout.depots[depot], facts)

    def _stations(self) -> Iterator[Place]:
        """A station may have all three roles. It goes by the last."""
        design = self._design
        roles = [
            ("entry", design.entries, "Parcels boarding"),
            ("hub", design.hubs, "Parcels changing line"),
            ("freight station", design.stations, "Parcels coming up"),
        ]
        kinds = {}
        facts: dict[str, list[Fact]] = defaultdict(list)
        for kind, table, label in roles:
            sums = table.group_by("station").agg(pl.col("parcels", "cost").sum())
            for station, parcels, cost in sums.iter_rows():
                kinds[station] = kind
                facts[station] += [(label, amount(parcels)), (self._daily_cost, amount(cost))]
        # A terminal that stands at a station lies beneath its symbol, so the station speaks for it.
        for row in design.terminals.filter(pl.col("station").is_in(list(kinds))).to_dicts():
            label = "Its lockers take" if row["kind"] == "lockers" else "Its terminal takes"
            facts[row["station"]].append((label, amount(row["parcels"])))
        for station, name in names_of(design.case.stations).items():
            said = facts.get(station) or [("Not used for freight", "")]
            at = self._layout.stations[station]
            yield self._place(kinds.get(station, "station"), ("station", station), name, at, said)

    def _open_terminals(self) -> Iterator[Place]:
        for row in self._design.terminals.iter_rows(named=True):
            facts = [
                *_by_way(row),
                ("Capacity", amount(row["capacity"])),
                ("Customers", amount(row["customers"])),
                (self._daily_cost, amount(row["cost"])),
            ]
            kind = "lockers" if row["kind"] == "lockers" else "terminal"
            at = self._terminals[row["terminal"]]
            yield self._place(kind, ("terminal", row["terminal"]), row["name"], at, facts)

    def _customers(self) -> Iterator[Place]:
        for row in customers_by_way(self._design).iter_rows(named=True):
            key = ("customer", row["customer"])
            at = self._layout.customers[row["customer"]]
            yield self._place("customer", key, row["name"], at, _by_way(row))


def _by_way(row: Record) -> list[Fact]:
    ways = {way.label: round(row.get(key, 0.0), 1) for key, way in WAYS.items()}
    listed = [(label, amount(parcels)) for label, parcels in ways.items() if parcels > 0]
    return [("Parcels a day", amount(row["parcels"])), *listed]
