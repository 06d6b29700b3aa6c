"""The map of a case's own tables, with its findings numbered on it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from mulsrs.case import Case, Floats, coordinates, project
from mulsrs.report.case.findings import Finding, Place
from mulsrs.report.kit import ALERT, INK, WHITE, Key, Layer, Map, amount
from mulsrs.report.kit.colors import GREY, MUTED, VAN, blend, ink_on
from mulsrs.report.kit.drawing import (
    Dots,
    Drawing,
    Group,
    Line,
    Marker,
    Point,
    Shape,
    Text,
    shorten,
)
from mulsrs.report.kit.figure import line_key
from mulsrs.report.maps import MapLayout
from mulsrs.report.maps.base import base_map_credit, credit_in_the_corner, drawn_base_map
from mulsrs.report.maps.lettering import ZOOMS, Name, name_layers
from mulsrs.report.maps.tracks import Pen, line_ends, side_by_side
from mulsrs.report.wording import line_colors, line_titles, names_of
from mulsrs.words import counted

Part = tuple[Group, Layer]
Points = dict[str, dict[str, Point]]
"""By table and id."""

_DEPOT = Marker((0, 0), "square", 14, INK, WHITE, 1.5)
_INTERCHANGE = Marker((0, 0), "circle", 8, WHITE, INK, 1.6)
_TERMINALS = {
    "rounds": ("Base of rounds", Marker((0, 0), "triangle", 10, VAN, WHITE, 0.8)),
    "lockers": ("Lockers", Marker((0, 0), "diamond", 8, WHITE, VAN, 1.4)),
}
_RING = Marker((0, 0), "circle", 20, "none", ALERT, 2.5)
_GLOW = Pen(blend(ALERT, WHITE, 0.35), 14)
_ENTRY = Pen(INK, 1.4)
_TRACK_WIDTH = 3.5
_KINDS = {
    "depots": "depot",
    "stations": "station",
    "terminals": "terminal",
    "customers": "customer",
}
_STRAY_KM = 150
_STRAY_RADII = 10  # times the median distance of a station from the middle
_NEAR_THE_EDGE = 0.95
_MOST_IN_THE_LEGEND = 8
_WIDEST_IN_THE_LEGEND = 620
_WIDEST_NAME = 200
_WIDEST_BADGE = 70
_STOP_RADIUS = 4
_NAMES_AT_FULL_SIZE = 40
"""How many stations can be named before the reader zooms in."""


def case_map(case: Case, findings: Sequence[Finding]) -> Map:
    terminals = case.terminals if "terminals" in case._origin.files else pl.DataFrame()
    tables = (case.stations, case.depots, case.customers, terminals)
    places_km = np.concatenate([_km(case, table) for table in tables])
    framed_km = _without_strays(places_km, _km(case, case.stations))
    layout = MapLayout(case, framed_km)
    points = {"stations": layout.stations, "depots": layout.depots, "customers": layout.customers}
    on_sheet = layout.on_sheet(_km(case, terminals)).round(2).tolist()
    ids = terminals.get_column("id", default=[])
    points["terminals"] = {site: (x, y) for site, (x, y) in zip(ids, on_sheet, strict=True)}

    glows, rings, numbers = _marks(findings, points, layout)
    tracks = _tracks(case, layout)
    parts = [
        drawn_base_map(case, layout),
        _customers(case, layout),
        _network(case, layout, tracks),
        _terminals(terminals, points),
        _depots(case, layout),
    ]
    parts = [(group, layer) for group, layer in parts if group.shapes]
    groups = [group for group, _ in parts]
    symbols = [shape for group in groups for shape in group.shapes if isinstance(shape, Marker)]
    names = [*numbers, *_names(case, layout, findings)]
    # Lettering walks along each of these, and a link to a stray may be all but endless.
    near = [line for line in tracks if math.dist(*line.points) < layout.width + layout.height]
    shapes: list[Shape] = [
        Group(glows, layer="suspect"),
        *groups,
        Group(rings, layer="suspect"),
        *name_layers(names, [*symbols, *rings], near, (layout.width, layout.height)),
        layout.scale_bar(),
    ]
    if credit := base_map_credit(case):
        shapes.append(credit_in_the_corner(credit, layout))

    layers = [*_suspect_legend(findings), *(layer for _, layer in reversed(parts))]
    data = {
        "places": list(_places(case, points, findings)),
        "kmPerUnit": 1 / layout.per_km,
        "nameZooms": ZOOMS,
    }
    drawing = Drawing(layout.width, layout.height, shapes)
    caption = f"{credit}. " if credit else ""
    if strays := len(places_km) - len(framed_km):
        caption += f"Far off the map: {counted(strays, 'place')}."
    return Map(f"Map of {case.name}", drawing, [*layers, Layer("names", "Names")], data, caption)


def _km(case: Case, places: pl.DataFrame) -> Floats:
    if places.is_empty():
        return np.empty((0, 2))
    points = coordinates(places)
    return project(points, coordinates(case.stations)) if case.geographic else points


def _without_strays(places_km: Floats, stations_km: Floats) -> Floats:
    """One place on another continent would shrink the city to a dot."""
    middle = np.quantile(stations_km, 0.5, axis=0, method="lower")
    usual_km = np.median(np.linalg.norm(stations_km - middle, axis=1))
    limit_km = max(_STRAY_KM, _STRAY_RADII * float(usual_km))
    return np.asarray(places_km[np.linalg.norm(places_km - middle, axis=1) <= limit_km])


def _tracks(case: Case, layout: MapLayout) -> list[Line]:
    colors = line_colors(case)
    width = _TRACK_WIDTH * layout.symbol_scale
    links = case.links.select("line", "from", "to").iter_rows()
    return side_by_side(layout, {link: Pen(colors[link[0]], width) for link in links})


def _network(case: Case, layout: MapLayout, tracks: list[Line]) -> Part:
    def stops(points: list[Point], scale: float) -> list[Dots]:
        return [Dots(points, MUTED, 6.5 * scale), Dots(points, WHITE, 4.5 * scale)]

    scale = layout.symbol_scale
    interchanges = [
        replace(_INTERCHANGE, at=layout.stations[station], size=_INTERCHANGE.size * scale)
        for station in case.hubs["station"]
    ]
    colors = line_colors(case)
    line_keys = [line_key(title, colors[line], 4) for line, title in line_titles(case).items()]
    stop_keys = [Key("Station", stops([(0, 0)], 1)), Key("Interchange", [_INTERCHANGE])]
    shapes: list[Shape] = [*tracks, *stops(list(layout.stations.values()), scale), *interchanges]
    return Group(shapes, layer="stations"), Layer("stations", "Network", [stop_keys, line_keys])


def _customers(case: Case, layout: MapLayout) -> Part:
    points = list(layout.customers.values())
    size = min(6.5, max(2.5, 125 / math.sqrt(len(points) or 1)))
    legend = Layer("customers", "Customers", [[Key("Customer", [Dots([(0, 0)], GREY, 7)])]])
    return Group([Dots(points, GREY, size)] if points else [], layer="customers"), legend


def _terminals(terminals: pl.DataFrame, points: Points) -> Part:
    kinds = terminals.get_column("kind", default=[])
    places = zip(kinds, points["terminals"].values(), strict=True)
    symbols = [replace(_TERMINALS[kind][1], at=at) for kind, at in places]
    keys = [Key(label, [symbol]) for kind, (label, symbol) in _TERMINALS.items() if kind in kinds]
    return Group(symbols, layer="terminals"), Layer("terminals", "Terminals", [keys])


def _depots(case: Case, layout: MapLayout) -> Part:
    ways = [
        Line([layout.depots[depot], layout.stations[station]], *_ENTRY, dashed=True)
        for depot, station in dict.fromkeys(_entries(case).select("depot", "station").iter_rows())
    ]
    symbols = [replace(_DEPOT, at=at) for at in layout.depots.values()]
    keys = [Key("Depot", [_DEPOT]), line_key("Its way to the metro", *_ENTRY, dashed=True)]
    return Group([*ways, *symbols], layer="depots"), Layer("depots", "Depots", [keys])


def _entries(case: Case) -> pl.DataFrame:
    has_choice = "entries" in case._origin.files or case.settings.depots.entry_km is not None
    if has_choice and case.depots.height:
        return case.entries
    return case.depots.rename({"id": "depot"})


def _marks(
    findings: Sequence[Finding], points: Points, layout: MapLayout
) -> tuple[list[Line], list[Marker], list[Name]]:
    """A glow beneath each suspect link, a ring around each suspect place, and their numbers."""
    glows, rings, numbers = [], [], []
    for number, finding in enumerate(findings, 1):
        spots = [points[table][place] for table, place in finding.places]
        if len(spots) == 1:
            rings.append(replace(_RING, at=spots[0]))
        elif spots:
            glows.append(Line(spots, *_GLOW))
        else:
            continue
        at = _drawn_in(np.mean(spots, axis=0), layout)
        numbers.append(Name(_badge(number, at), _RING.size / 2, insistent=True))
    return glows, rings, numbers


def _drawn_in(point: Floats, layout: MapLayout) -> Point:
    """The point itself or, if it is off the sheet, the spot at the edge that lies toward it."""
    middle = np.array([layout.width, layout.height]) / 2
    if (beyond := (np.abs(point - middle) / middle).max()) > 1:
        point = middle + (point - middle) / beyond * _NEAR_THE_EDGE
    return float(point[0]), float(point[1])


def _badge(number: int, at: Point) -> Text:
    return Text(at, f"!{number}", 11, WHITE, "middle", bold=True, plate=ALERT)


def _suspect_legend(findings: Sequence[Finding]) -> list[Layer]:
    rows = []
    for number, finding in enumerate(findings[:_MOST_IN_THE_LEGEND], 1):
        swatch = [_badge(number, (-1, 0))] if finding.places else []
        rows.append([Key(shorten(finding.brief, _WIDEST_IN_THE_LEGEND), swatch)])
    if more := len(findings) - len(rows):
        rows.append([Key(f"and {more:,} more", [])])
    return [Layer("suspect", "Suspect", rows)] if rows else []


def _names(case: Case, layout: MapLayout, findings: Sequence[Finding]) -> Iterator[Name]:
    """Depots, suspect stations and lines come first; the rest as zooming makes room."""

    def name(at: Point, text: str, **style: Any) -> Text:
        return Text(at, shorten(text, _WIDEST_NAME), halo=True, **style)

    for depot, text in names_of(case.depots).items():
        yield Name(name(layout.depots[depot], text, bold=True), _DEPOT.size / 2, insistent=True)

    stations = names_of(case.stations)
    places = (place for finding in findings for place in finding.places)
    suspects = dict.fromkeys(station for table, station in places if table == "stations")
    for station in suspects:
        yield Name(name(layout.stations[station], stations[station], color=ALERT), _STOP_RADIUS)

    lines = names_of(case.lines)
    colors = line_colors(case)
    for line, at in line_ends(case, layout):
        text = shorten(lines[line], _WIDEST_BADGE, 10)
        badge = Text(at, text, 10, ink_on(colors[line]), bold=True, plate=colors[line])
        yield Name(badge, _STOP_RADIUS)

    from_zoom = math.sqrt(len(stations) / _NAMES_AT_FULL_SIZE)
    for station, text in stations.items():
        if station not in suspects:
            label = name(layout.stations[station], text, size=10, color=MUTED)
            yield Name(label, _STOP_RADIUS, min(from_zoom, ZOOMS[-2]))


def _places(case: Case, points: Points, findings: Sequence[Finding]) -> Iterator[dict[str, Any]]:
    """What the page's script says of each place that is clicked."""
    facts = _facts(case, findings)
    for table, kind in _KINDS.items():
        names = names_of(getattr(case, table)) if points[table] else {}
        for place, at in points[table].items():
            described = {"kind": kind, "id": place, "name": names[place]}
            yield described | {"at": at, "layer": table, "facts": facts[table, place]}


def _facts(case: Case, findings: Sequence[Finding]) -> dict[Place, list[tuple[str, ...]]]:
    """Each is a label, a value and perhaps a note."""
    facts: dict[Place, list[tuple[str, ...]]] = defaultdict(list)
    for number, finding in enumerate(findings, 1):
        for place in finding.places:
            facts[place].append(("Suspect", f"!{number}", str(finding.fault)))
    titles = line_titles(case)
    names = names_of(case.stations)
    for line, start, end, km in case.links.select("line", "from", "to", "km").iter_rows():
        for here, there in ((start, end), (end, start)):
            facts["stations", here].append((f"To {names[there]}", f"{km:,.1f} km", titles[line]))
    for depot, line, station in _entries(case).select("depot", "line", "station").iter_rows():
        facts["depots", depot].append(("Entry", "", f"{titles[line]} at {names[station]}"))
    for table, column in (("depots", "depot"), ("customers", "customer")):
        for place, parcels in case.demand.group_by(column).agg(pl.sum("parcels")).iter_rows():
            facts[table, place].append(("Parcels a day", amount(parcels)))
    return facts
