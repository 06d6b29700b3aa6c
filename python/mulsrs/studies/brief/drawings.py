"""The brief's map and its two small charts, at the size at which they are printed."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np
import polars as pl

from mulsrs.case import plane_km
from mulsrs.plans.door_to_door import DoorToDoorData
from mulsrs.report.door_to_door import WAYS, customers_by_way, terminal_points
from mulsrs.report.kit import ALERT, INK, RAIL, WHITE, ChartAxis, Group, Key, Line, Marker
from mulsrs.report.kit.axes import ticks
from mulsrs.report.kit.colors import GREY, MUTED, VAN, blend
from mulsrs.report.kit.drawing import Box, Dots, Drawing, Point, Shape, Text, shorten
from mulsrs.report.kit.figure import line_key
from mulsrs.report.maps import MapLayout, sites
from mulsrs.report.maps.base import base_map_credit, credit_in_the_corner, drawn_base_map
from mulsrs.report.maps.lettering import Name, name_layers
from mulsrs.report.maps.tracks import link_parcels
from mulsrs.studies.brief.catalogue import Translator
from mulsrs.studies.brief.record import Futures, Scheme

_GOOD = "#1d7a4f"

_MAP_SIZE = (520, 380)
_SYMBOLS = {  # from the bottom up
    "terminal": replace(sites.TERMINAL, size=10),
    "lockers": Marker((0, 0), "square", 5, "#009e73", WHITE, 0.5),
    "hub": replace(sites.HUB, size=11, edge_width=1),
    "entry": Marker((0, 0), "square", 9, WHITE, INK, 2),
    "station": replace(sites.STATION, size=8, edge_width=2),
    "depot": replace(sites.DEPOT, size=12, edge_width=1),
}
_AT_A_STATION = _SYMBOLS | {"terminal": replace(sites.TERMINAL, size=19)}  # to show beneath it
_TRACK_WIDTHS = (2.0, 5.5)
_IDLE_WIDTH = 1.3
_ROAD = blend(VAN, WHITE, 0.35)
_ROAD_WIDTH = 0.7
_MOST_TRUCKS_DRAWN = 60  # more would bury the map
_PALENESS = 0.5
_WIDEST_NAME = 200
_STATIONS_NAMED = 14

_CHART_WIDTH = 320
_CHART_MARGIN = 22
_DOT_SIZE = 10
_DOTS_HEIGHT = 100


class BriefMap:
    """Of the design with the metro. `names` has the stations' and the depots', by id."""

    def __init__(
        self, plan: DoorToDoorData, names: Mapping[str, Mapping[str, str]], say: Translator
    ) -> None:
        self._plan = plan
        self._names = names
        self._say = say
        served = [plane_km(plan.case, "depots"), plane_km(plan.case, "customers")]
        in_use = plan.link_loads.filter(pl.col("parcels") > 0)
        is_passed = plan.case.stations["id"].is_in([*in_use["from"], *in_use["to"]])
        passed = plane_km(plan.case, "stations")[is_passed.to_numpy()]
        self._layout = MapLayout(plan.case, np.concatenate([*served, passed]), _MAP_SIZE)
        self._terminals = terminal_points(plan, self._layout)
        self.keys: list[Key] = []
        self.customer_keys: list[Key] = []
        self.drawing = self._drawn()

    def _drawn(self) -> Drawing:
        case, layout = self._plan.case, self._layout
        base, _ = drawn_base_map(case, layout)
        symbols = self._symbols()
        idle, loaded = self._tracks()
        shapes: list[Shape] = [base, *self._customers(), *self._roads(), *idle, *loaded, *symbols]
        shapes += [self._lettering(symbols, loaded), layout.scale_bar()]
        if credit := base_map_credit(case):
            shapes.append(credit_in_the_corner(credit, layout))
        return Drawing(*_MAP_SIZE, shapes)

    def _symbols(self) -> list[Marker]:
        plan, stations = self._plan, self._layout.stations
        points = {
            "depot": list(self._layout.depots.values()),
            "entry": [stations[one] for one in plan.entries["station"]],
            "hub": [stations[one] for one in plan.hubs["station"]],
            "station": [stations[one] for one in plan.stations["station"]],
            "terminal": self._terminals_of_kind("rounds"),
            "lockers": self._terminals_of_kind("lockers"),
        }
        self.keys += [Key(self._say(f"map.{k}"), [_SYMBOLS[k]]) for k in points if points[k]]
        among = max(len(self._terminals), 1)
        covered = {*points["entry"], *points["hub"], *points["station"]}
        return [
            sites.placed((_AT_A_STATION if at in covered else _SYMBOLS)[kind], at, among)
            for kind in _SYMBOLS
            for at in points[kind]
        ]

    def _terminals_of_kind(self, kind: str) -> list[Point]:
        return [self._terminals[one] for one in self._plan.terminals.filter(kind=kind)["terminal"]]

    def _tracks(self) -> tuple[list[Line], list[Line]]:
        loads = link_parcels(self._plan)
        heaviest = max(loads.values(), default=0)
        idle, loaded = [], []
        for (_, start, end), parcels in loads.items():
            ends = [self._layout.stations[start], self._layout.stations[end]]
            if parcels:
                width = float(np.interp(parcels, (0, heaviest), _TRACK_WIDTHS))
                loaded.append(Line(ends, RAIL, width))
            else:
                idle.append(Line(ends, GREY, _IDLE_WIDTH))
        if loaded:
            self.keys.append(line_key(self._say("map.loaded"), RAIL, 4))
        if idle:
            self.keys.append(line_key(self._say("map.idle"), GREY, _IDLE_WIDTH))
        return idle, loaded

    def _roads(self) -> list[Line]:
        depots, stations = self._layout.depots, self._layout.stations
        ends_of = {
            "truck": (depots, self._terminals),
            "access": (depots, stations),
            "feeder": (stations, self._terminals),
        }
        shuttles = self._plan.shuttles.select("part", "from", "to")
        if shuttles.filter(part="truck").height > _MOST_TRUCKS_DRAWN:
            shuttles = shuttles.filter(pl.col("part") != "truck")
        roads = [
            Line([ends_of[part][0][start], ends_of[part][1][end]], _ROAD, _ROAD_WIDTH, dashed=True)
            for part, start, end in shuttles.iter_rows()
        ]
        if roads:
            self.keys.append(line_key(self._say("map.truck"), _ROAD, 1, dashed=True))
        return roads

    def _customers(self) -> list[Dots]:
        customers = customers_by_way(self._plan)
        dots = []
        for way, look in reversed(WAYS.items()):
            served = customers.filter(main_way=way)["customer"]
            if points := [self._layout.customers[customer] for customer in served]:
                color = blend(look.color, WHITE, _PALENESS)
                dots.append(Dots(points, color, sites.dot_size(customers.height)))
                self.customer_keys.append(Key(self._say(f"map.{way}"), [Dots([(0, 0)], color, 8)]))
        return dots[::-1]

    def _lettering(self, symbols: list[Marker], tracks: list[Line]) -> Group:
        plan, layout = self._plan, self._layout

        def text(at: Point, name: str, bold: bool = False) -> Text:
            return Text(at, shorten(name, _WIDEST_NAME, 10), 10, bold=bold, halo=True)

        wanted = [
            Name(text(at, self._names["depots"][depot], bold=True), 6, insistent=True)
            for depot, at in layout.depots.items()
        ]
        busiest = plan.stations.sort("parcels", descending=True, maintain_order=True)
        stations = [*busiest["station"], *plan.entries["station"], *plan.hubs["station"]]
        wanted += [
            Name(text(layout.stations[station], self._names["stations"][station]), 4)
            for station in list(dict.fromkeys(stations))[:_STATIONS_NAMED]
        ]
        large = [symbol for symbol in symbols if symbol.fill in (INK, WHITE)]
        layers = name_layers(wanted, large, tracks, _MAP_SIZE)
        return next(layer for layer in layers if not layer.hidden)


def tariff_chart(scheme: Scheme, say: Translator) -> Drawing | None:
    """The three stretches of price, which are not to scale."""
    tariff = scheme.tariff
    if tariff is None or tariff.most <= 0:
        return None
    middle = ("both_lose", ALERT) if tariff.subsidy else ("both_gain", _GOOD)
    pale = blend(GREY, WHITE, 0.6)
    stretches = [("metro_loses", pale), middle, ("carrier_loses", pale)]
    edges = np.linspace(0, _CHART_WIDTH, len(stretches) + 1).tolist()
    shapes: list[Shape] = []
    for (name, color), (left, right) in zip(stretches, pairwise(edges), strict=True):
        ink = INK if color == pale else WHITE
        label = Text(((left + right) / 2, 37), say(f"tariff.{name}"), 10.5, ink, "middle")
        shapes += [Box(left, 25, right - left, 24, color), label]
    for x, price in zip(edges[1:-1], sorted((tariff.least, tariff.most)), strict=True):
        label = Text((x, 9), say.money(price), 12, anchor="middle", bold=True)
        shapes += [Line([(x, 19), (x, 49)], INK, 1), label]
    return Drawing(_CHART_WIDTH, 50, shapes)


def futures_chart(futures: Futures, say: Translator) -> Drawing:
    """A dot for each future, stacked on its gain."""
    marks = list(ticks([0, *futures.gains], ChartAxis(), most=4))
    span = (_CHART_MARGIN, _CHART_WIDTH - _CHART_MARGIN)

    def x_of(gain: float) -> float:
        return float(np.interp(gain, (marks[0], marks[-1]), span))

    # Columns start at 0, so that none holds both a gain and a loss.
    columns = Counter(np.ceil((x_of(gain) - x_of(0)) / _DOT_SIZE - 1e-3) for gain in futures.gains)
    step = min(_DOT_SIZE, _DOTS_HEIGHT / max(columns.values()))
    floor = _DOTS_HEIGHT + _DOT_SIZE
    shapes: list[Shape] = [
        Line([(0, floor), (_CHART_WIDTH, floor)], GREY),
        Line([(x_of(0), 2), (x_of(0), floor)], MUTED, 0.8, dashed=True),
        Text((_CHART_WIDTH / 2, floor + 25), say("futures.axis"), 10, MUTED, "middle"),
    ]
    shapes += [Text((x_of(at), floor + 10), say.amount(at), 10, MUTED, "middle") for at in marks]
    for column, count in columns.items():
        x = x_of(0) + (column - 0.5) * _DOT_SIZE
        points = [(x, floor - _DOT_SIZE / 2 - 1 - level * step) for level in range(count)]
        shapes.append(Dots(points, _GOOD if column > 0 else ALERT, _DOT_SIZE - 1))
    return Drawing(_CHART_WIDTH, floor + 32, shapes)
