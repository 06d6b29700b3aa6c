"""The symbols of depots, hubs, stations, terminals and customers. Their shapes tell them apart."""

import math
from collections.abc import Collection
from dataclasses import replace

import polars as pl

from mulsrs import plans
from mulsrs.plans import PlanData
from mulsrs.report.kit.colors import GREY, INK, MUTED, VAN, WHITE
from mulsrs.report.kit.drawing import Disc, Dots, Group, Line, Marker, Point, Shape
from mulsrs.report.kit.figure import Key, line_key
from mulsrs.report.kit.numbers import plain
from mulsrs.report.kit.page import Layer
from mulsrs.report.maps.layout import LEAST_SYMBOL_SCALE, MapLayout
from mulsrs.report.volumes import by_customer

DEPOT = Marker((0, 0), "square", 16, INK, WHITE, 1.5)
UNCONNECTED_DEPOT = replace(DEPOT, fill=GREY)
HUB = Marker((0, 0), "diamond", 14, INK, WHITE, 1.5)
STATION = Marker((0, 0), "circle", 11, WHITE, INK, 2.6)
TERMINAL = Marker((0, 0), "triangle", 10, VAN, WHITE, 0.8)

_FULL_SIZED_SYMBOLS = 60
FEEDER_WIDTH = 0.9
_AREA = "#faf4e6"
_AREA_EDGE = "#e6d7b4"
_HOLLOW_EDGE = "#b4bcc6"
_SHARE = pl.col("share")
_SHADES = (
    ("None", _SHARE == 0, WHITE),
    ("Under a third", _SHARE.is_between(0, 1 / 3, closed="none"), "#ccd3db"),
    ("One to two thirds", _SHARE.is_between(1 / 3, 2 / 3), "#98a5b3"),
    ("Over two thirds", _SHARE > 2 / 3, "#566677"),
)


def freight_sites(plan: PlanData, layout: MapLayout) -> tuple[Group, Layer]:
    connected = set(plan.depots["depot"])
    depots = layout.depots.items()
    kinds = [
        ("Freight station", STATION, [layout.stations[one] for one in plan.stations["station"]]),
        ("Hub", HUB, [layout.stations[one] for one in plan.hubs["station"]]),
        (
            "Depot, not connected",
            UNCONNECTED_DEPOT,
            [at for depot, at in depots if depot not in connected],
        ),
        ("Depot", DEPOT, [at for depot, at in depots if depot in connected]),
    ]
    count = sum(len(points) for _, _, points in kinds)
    symbols = [placed(symbol, at, count) for _, symbol, points in kinds for at in points]
    keys = [Key(label, [symbol]) for label, symbol, points in reversed(kinds) if points]
    return Group(symbols, layer="sites"), Layer("sites", "Freight sites", [keys])


def customers(plan: PlanData, layout: MapLayout) -> tuple[Group, Layer]:
    with_demand = by_customer(plan).filter(pl.col("parcels") > 0)
    size = dot_size(with_demand.height)
    shapes: list[Shape] = []
    keys = []
    for label, has_shade, color in _SHADES:
        shaded = with_demand.filter(has_shade)["customer"]
        shapes += _customer_dots([layout.customers[customer] for customer in shaded], color, size)
        keys.append(Key(label, _customer_dots([(0, 0)], color, 8)))
    legend = Layer("customers", "Customers, by share carried", [keys])
    return Group(shapes, layer="customers"), legend


def service_area(plan: PlanData, layout: MapLayout) -> tuple[Group, Layer]:
    area = plans.service_area(plan.case, plans.decisions_of(plan))
    centres = [getattr(layout, area.table)[place] for place in area.ids]
    radius = area.road_km / plan.case.settings.costs.detour * layout.per_km
    fills = [Disc(at, radius, _AREA) for at in centres]
    edges = [Disc(at, radius, "none", _AREA_EDGE) for at in centres]
    key = Key(
        f"Within {plain(area.road_km)} km of a {area.noun}", [Disc((0, 0), 7.5, _AREA, _AREA_EDGE)]
    )
    return Group([*fills, *edges], layer="area"), Layer("area", "Service area", [[key]])


def terminals(plan: PlanData, layout: MapLayout) -> tuple[Group, Layer]:
    feeders = []
    symbols = []
    for site, station in plan.terminals.select("site", "station").iter_rows():
        at = layout.customers[site]
        feeders.append(Line((layout.stations[station], at), VAN, FEEDER_WIDTH, dashed=True))
        symbols.append(placed(TERMINAL, at, plan.terminals.height))
    keys = [
        Key("Terminal", [TERMINAL]),
        line_key("Van from its station", VAN, FEEDER_WIDTH, dashed=True),
    ]
    legend = Layer("terminals", "Ground terminals", [keys])
    return Group([*feeders, *symbols], layer="terminals"), legend


def other_stations(opened: Collection[str], layout: MapLayout) -> tuple[list[Dots], Key]:
    points = [at for station, at in layout.stations.items() if station not in opened]
    key = Key("Station without freight", _stop_dots([(0, 0)], scale=1.1))
    return _stop_dots(points, layout.symbol_scale), key


def placed(symbol: Marker, at: Point, among: int) -> Marker:
    """The more symbols it stands `among`, the smaller."""
    scale = min(1.0, max(LEAST_SYMBOL_SCALE, math.sqrt(_FULL_SIZED_SYMBOLS / among)))
    return replace(symbol, at=at, size=symbol.size * scale, edge_width=symbol.edge_width * scale)


def dot_size(customers: int) -> float:
    return min(6.5, max(3.0, 125 / math.sqrt(customers or 1)))


def _customer_dots(points: list[Point], color: str, size: float) -> list[Dots]:
    if color == WHITE:
        return [Dots(points, _HOLLOW_EDGE, size), Dots(points, WHITE, size * 0.68)]
    return [Dots(points, color, size)]


def _stop_dots(points: list[Point], scale: float) -> list[Dots]:
    return [Dots(points, MUTED, 4.6 * scale), Dots(points, WHITE, 3.4 * scale)]
