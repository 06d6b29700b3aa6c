"""One design on the map: who goes which way, through which sites."""

from dataclasses import replace

import numpy as np
import polars as pl

from mulsrs.case import Case
from mulsrs.plans.door_to_door import PricedDesign
from mulsrs.report.door_to_door.places import candidate_points, clicked_places, terminal_points
from mulsrs.report.door_to_door.ways import TRUCK, WAYS, customers_by_way
from mulsrs.report.kit import Group, Key, Layer, Line, Map, Marker
from mulsrs.report.kit.colors import INK, VAN, WHITE, blend
from mulsrs.report.kit.drawing import Dots, Point, Shape
from mulsrs.report.kit.figure import line_key
from mulsrs.report.maps import MapLayout, sites
from mulsrs.report.maps.base import drawn_base_map
from mulsrs.report.maps.marks import Marks, drawn_marks
from mulsrs.report.maps.names import InUse
from mulsrs.report.maps.sheet import Part, assemble
from mulsrs.report.maps.tracks import ROAD_ACCESS_WIDTH, LoadScale, link_parcels
from mulsrs.report.volumes import busiest_first
from mulsrs.report.wording import line_colors, line_titles

# Sites may share a station, so each symbol leaves those beneath it in sight.
_TERMINAL = replace(sites.TERMINAL, size=13)
_TERMINAL_AT_A_STATION = replace(sites.TERMINAL, size=22)
_HUB = replace(sites.HUB, size=19)
_ENTRY = Marker((0, 0), "square", 12, WHITE, INK, 2.6)
_LOCKERS = Marker((0, 0), "square", 7, "#009e73", WHITE, 0.6)

_BAN = "#fae3dc"
_BAN_SIZE = 22

_TRUCK_WIDTH = 1.3
_FULL_SHUTTLES = 8
"""More of one kind are drawn paler and finer, or they would hide the lines and the customers."""
_MOST_FADING = 0.7
_NEARLY_ALL = 0.9
_PALENESS = 0.55
_DOT_SCALE = 1.35
_DOT_OF_THE_SPACING = 0.7
_LEAST_DOT = 4.0


def design_map(
    design: PricedDesign, *, name: str = "map", title: str = "", marks: Marks | None = None
) -> Map:
    """Of a plan, or of its `by_road` or `today`. `name` is that of the figure's file."""
    case = design.case
    layout = MapLayout(case)
    terminals = terminal_points(design, layout)
    tracks, lines = _lines(design, layout)
    usual_size = _DOT_SCALE * sites.dot_size(case.customers.height)
    dot_size = min(usual_size, _room_for_a_dot(layout))
    customers = _customers(design, layout, dot_size)
    parts = [
        drawn_base_map(case, layout),
        _truck_ban(case, layout),
        _shuttles(design, layout, terminals),
        # Crowded customers would hide the tracks among them.
        *([customers, lines] if dot_size < usual_size else [lines, customers]),
        *([drawn_marks(marks, layout)] if marks else []),
        _terminals(design, terminals),
        _sites(design, layout),
        _lockers(design, terminals),
    ]
    stations = [busiest_first(design.stations), design.entries, design.hubs]
    in_use = InUse(
        set(design.link_loads.filter(pl.col("parcels") > 0)["line"]),
        [station for table in stations for station in table["station"]],
    )
    caption = "Roads are drawn as straight lines."
    if design.parcels.by_metro:
        caption = f"A line's width is its load in both directions; pale track is idle. {caption}"
    else:
        caption = f"Nothing rides the metro in this design. {caption}"
    drawn = assemble(
        case,
        layout,
        parts,
        tracks=tracks,
        in_use=in_use,
        places=clicked_places(design, layout, terminals),
        title=title or f"Map of {case.name}, door to door",
        caption=caption,
    )
    return replace(drawn, name=name)


def _lines(design: PricedDesign, layout: MapLayout) -> tuple[list[Line], Part]:
    case = design.case
    loads = link_parcels(design)
    tunnels = design.entries.filter(access="tunnel")
    scale = LoadScale(case, layout, max([*loads.values(), *tunnels["parcels"], 0.0]) or 1.0)
    tracks = [
        Line([layout.depots[depot], layout.stations[station]], *scale.pen(line, parcels))
        for depot, station, line, parcels in tunnels["depot", "station", "line", "parcels"].rows()
    ]
    tracks += scale.tracks(loads)
    opened = {*design.stations["station"], *design.hubs["station"], *design.entries["station"]}
    stops, stop_key = sites.other_stations(opened, layout)
    colors = line_colors(case)
    keys = [[line_key(title, colors[line], 4) for line, title in line_titles(case).items()]]
    keys += [scale.keys()] if design.parcels.by_metro else []
    legend = Layer("lines", "Lines", [*keys, [stop_key]])
    return tracks, (Group([*tracks, *stops], layer="lines"), legend)


def _truck_ban(case: Case, layout: MapLayout) -> Part:
    """The case knows no area, only its candidate terminals, whose patches run together.

    A ban on them all is told in words.
    """
    candidates = candidate_points(case, layout)
    points = sorted({candidates[name] for name in case.terminals.filter(~pl.col("by_truck"))["id"]})
    keys = [Key("No truck may go to a terminal here", [Dots([(0, 0)], _BAN, 13)])]
    shapes = [Dots(points, _BAN, _BAN_SIZE)] if points and case.terminals["by_truck"].any() else []
    return Group(shapes, layer="ban"), Layer("ban", "Truck ban", [keys])


def _shuttles(design: PricedDesign, layout: MapLayout, terminals: dict[str, Point]) -> Part:
    kinds = {
        "truck": ("Truck to a terminal", layout.depots, terminals, TRUCK, _TRUCK_WIDTH),
        "access": ("Truck to an entry", layout.depots, layout.stations, INK, ROAD_ACCESS_WIDTH),
        "feeder": ("Feeder from a station", layout.stations, terminals, VAN, _TRUCK_WIDTH),
    }
    shapes = []
    keys = []
    for part, (label, starts, ends, color, width) in kinds.items():
        if ways := design.shuttles.filter(part=part).select("from", "to").rows():
            fading = _MOST_FADING * max(0.0, 1 - _FULL_SHUTTLES / len(ways))
            pen = blend(color, WHITE, fading), width * (1 - fading / 2)
            shapes += [Line([starts[start], ends[end]], *pen, True) for start, end in ways]
            keys.append(line_key(label, *pen, dashed=True))
    return Group(shapes, layer="shuttles"), Layer("shuttles", "Shuttles", [keys])


def _room_for_a_dot(layout: MapLayout) -> float:
    from scipy.spatial import KDTree

    points = np.array(list(layout.customers.values()))
    spacing = float(np.median(KDTree(points).query(points, k=[2])[0]))
    return max(_LEAST_DOT, _DOT_OF_THE_SPACING * spacing)


def _customers(design: PricedDesign, layout: MapLayout, size: float) -> Part:
    customers = customers_by_way(design)
    is_mixed = pl.max_horizontal(list(WAYS)) < _NEARLY_ALL * pl.col("parcels")
    shapes: list[Shape] = []
    keys = []
    for key, way in WAYS.items():
        shades = [
            (way.label, ~is_mixed, way.color),
            (f"Largely {way.label.lower()}", is_mixed, blend(way.color, WHITE, _PALENESS)),
        ]
        for label, has_shade, color in shades:
            shaded = customers.filter(has_shade, main_way=key)["customer"]
            if points := [layout.customers[customer] for customer in shaded]:
                shapes += [Dots(points, WHITE, size + 1.5), Dots(points, color, size)]
                keys.append(Key(label, [Dots([(0, 0)], color, 9)]))
    legend = Layer("customers", "Customers, by way", [keys])
    return Group(shapes, layer="customers"), legend


def _terminals(design: PricedDesign, points: dict[str, Point]) -> Part:
    opened = {*design.stations["station"], *design.hubs["station"], *design.entries["station"]}
    rounds = design.terminals.filter(kind="rounds")
    symbols = [
        sites.placed(
            _TERMINAL_AT_A_STATION if station in opened else _TERMINAL, points[name], len(points)
        )
        for name, station in rounds.select("terminal", "station").iter_rows()
    ]
    keys = [Key("Where last-mile rounds start", [_TERMINAL])]
    return Group(symbols, layer="terminals"), Layer("terminals", "Terminals", [keys])


def _lockers(design: PricedDesign, points: dict[str, Point]) -> Part:
    lockers = design.terminals.filter(kind="lockers")["terminal"]
    symbols = [sites.placed(_LOCKERS, points[name], len(points)) for name in lockers]
    keys = [Key("Where parcels are fetched", [_LOCKERS])]
    return Group(symbols, layer="lockers"), Layer("lockers", "Lockers", [keys])


def _sites(design: PricedDesign, layout: MapLayout) -> Part:
    def at(stations: pl.DataFrame) -> list[Point]:
        return [layout.stations[station] for station in stations["station"]]

    kinds = [
        ("Hub", _HUB, at(design.hubs)),
        ("Entry", _ENTRY, at(design.entries)),
        ("Freight station", sites.STATION, at(design.stations)),
        ("Depot", sites.DEPOT, list(layout.depots.values())),
    ]
    among = max(design.terminals.height, 1)
    symbols = [sites.placed(symbol, one, among) for _, symbol, points in kinds for one in points]
    keys = [Key(label, [symbol]) for label, symbol, points in reversed(kinds) if points]
    return Group(symbols, layer="sites"), Layer("sites", "Freight sites", [keys])
