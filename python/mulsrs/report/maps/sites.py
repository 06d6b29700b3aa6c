"""The symbols of depots, hubs, stations, terminals and customers. Shape, not hue, tells them apart."""

import math
from dataclasses import replace

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.report.kit.colors import INK, MUTED, VAN, WHITE
from mulsrs.report.kit.drawing import Disc, Dots, Group, Line, Marker, Point, Shape
from mulsrs.report.kit.figure import Key, line_key
from mulsrs.report.kit.numbers import plain
from mulsrs.report.kit.page import Layer
from mulsrs.report.maps.layout import Layout
from mulsrs.report.volumes import by_customer

DEPOT = Marker((0, 0), "square", 16, INK, WHITE, 1.5)
HUB = Marker((0, 0), "diamond", 14, INK, WHITE, 1.5)
STATION = Marker((0, 0), "circle", 11, WHITE, INK, 2.6)
TERMINAL = Marker((0, 0), "triangle", 10, VAN, WHITE, 0.8)

_AREA, _AREA_EDGE = "#faf4e6", "#e6d7b4"
_SHARE = pl.col("share")
_SHADES = (
    ("None", _SHARE == 0, WHITE),
    ("Under a third", _SHARE.is_between(0, 1 / 3, "none"), "#ccd3db"),
    ("One to two thirds", _SHARE.is_between(1 / 3, 2 / 3), "#98a5b3"),
    ("Over two thirds", _SHARE > 2 / 3, "#566677"),
)


def placed(symbol: Marker, at: Point, among: int) -> Marker:
    """The more symbols it stands `among`, the smaller."""
    scale = min(1.0, max(0.62, math.sqrt(60 / among)))
    return replace(symbol, at=at, size=symbol.size * scale, edge_width=symbol.edge_width * scale)


def customers(plan: PlanData, layout: Layout) -> tuple[Group, Layer]:
    table = by_customer(plan).filter(pl.col("parcels") > 0)
    size = min(6.5, max(3.0, 125 / math.sqrt(table.height or 1)))
    shapes: list[Shape] = []
    keys = []
    for label, within, color in _SHADES:
        shapes += _dots(
            [layout.customers[customer] for customer in table.filter(within)["customer"]],
            color,
            size,
        )
        keys.append(Key(label, _dots([(0, 0)], color, 8)))
    return Group(shapes, layer="customers"), Layer(
        "customers", "Customers, by share carried", [keys]
    )


def _dots(points: list[Point], color: str, size: float) -> list[Dots]:
    if color != WHITE:
        return [Dots(points, color, size)]
    return [Dots(points, "#b4bcc6", size), Dots(points, WHITE, size * 0.68)]


def service_area(plan: PlanData, layout: Layout) -> tuple[Group, Layer]:
    settings = plan.case.settings
    if plan.scenario == "networked":
        centres = [layout.customers[site] for site in plan.terminals["site"]]
        km, around = settings.terminals.radius_km, "a terminal"
    else:
        centres = [layout.stations[station] for station in plan.stations["station"]]
        km, around = settings.stations.reach_km, "a freight station"
    radius = km / settings.costs.detour * layout.per_km
    discs = [Disc(at, radius, _AREA) for at in centres] + [
        Disc(at, radius, "none", _AREA_EDGE) for at in centres
    ]
    key = Key(f"Within {plain(km)} km of {around}", [Disc((0, 0), 7.5, _AREA, _AREA_EDGE)])
    return Group(discs, layer="area"), Layer("area", "Service area", [[key]])


def terminals(plan: PlanData, layout: Layout) -> tuple[Group, Layer]:
    ends = [
        (layout.stations[station], layout.customers[site])
        for site, station in plan.terminals["site", "station"].rows()
    ]
    feeders = [Line(pair, TERMINAL.fill, 0.9, dashed=True) for pair in ends]
    symbols = [placed(TERMINAL, site, len(ends)) for _, site in ends]
    keys = [
        Key("Terminal", [TERMINAL]),
        line_key("Van from its station", TERMINAL.fill, 0.9, dashed=True),
    ]
    return Group([*feeders, *symbols], layer="terminals"), Layer(
        "terminals", "Ground terminals", [keys]
    )


def other_stations(plan: PlanData, layout: Layout) -> tuple[list[Dots], Key]:
    opened = {*plan.stations["station"], *plan.hubs["station"]}

    def dots(points: list[Point], scale: float) -> list[Dots]:
        return [Dots(points, MUTED, 4.6 * scale), Dots(points, WHITE, 3.4 * scale)]

    points = [at for station, at in layout.stations.items() if station not in opened]
    return dots(points, layout.symbol_scale), Key("Station without freight", dots([(0, 0)], 1.1))
