"""The map's layers, put together."""

from collections.abc import Sequence
from dataclasses import replace

from mulsrs.plans import Plan
from mulsrs.report.kit.colors import INK, MUTED, ink_on
from mulsrs.report.kit.drawing import Drawing, Group, Line, Marker, Text, shorten
from mulsrs.report.kit.figure import Key, line_key
from mulsrs.report.kit.page import Layer, Map
from mulsrs.report.maps import sites
from mulsrs.report.maps.layout import Layout
from mulsrs.report.maps.marks import Marks, drawn_marks
from mulsrs.report.maps.names import ZOOMS, Name, name_layers
from mulsrs.report.maps.places import Places
from mulsrs.report.maps.tracks import heaviest_load, line_ends, link_parcels, loaded_tracks, side_by_side
from mulsrs.report.wording import line_colors, line_titles, names_of

_PALE_TRACK = ("#c3cad2", 2.0)
_WIDEST_NAME = 170
_MANY_SITES = 60


def plan_map(plan: Plan, *, beside: Sequence[Plan] = ()) -> Map:
    """Line widths are on one scale with those of the plans `beside` it."""
    layout = Layout(plan.case)
    tracks, width_keys = loaded_tracks(plan, layout, max(map(heaviest_load, [plan, *beside])))
    stops, stop_key = sites.other_stations(plan, layout)
    colors = line_colors(plan.case)
    line_keys = [line_key(title, colors[line], 4) for line, title in line_titles(plan.case).items()]
    lines = Layer("lines", "Lines, as wide as their load", [line_keys, width_keys, [stop_key]])
    parts = [
        sites.service_area(plan, layout),
        sites.customers(plan, layout),
        (Group([*tracks, *stops], layer="lines"), lines),
        sites.terminals(plan, layout),
    ]
    caption = (
        "A line's width is its load in both directions, from the depot's tunnel on; pale track is idle. North is up."
    )
    return _assemble(plan, layout, parts, tracks, f"Map of {plan.case.name}, {plan.scenario} scenario", caption)


def marked_map(plan: Plan, marks: Marks, *, caption: str = "") -> Map:
    """The plan's network in grey, with a value marked on its sites and links."""
    layout = Layout(plan.case)
    tracks = side_by_side(layout, dict.fromkeys(link_parcels(plan), _PALE_TRACK))
    for depot, station in plan.case.depots.select("id", "station").iter_rows():
        tracks.append(Line([layout.depots[depot], layout.stations[station]], *_PALE_TRACK))
    stops, stop_key = sites.other_stations(plan, layout)
    parts = [
        (Group([*tracks, *stops], layer="lines"), Layer("lines", "Lines", [[stop_key]])),
        drawn_marks(marks, layout),
    ]
    return _assemble(plan, layout, parts, tracks, marks.title, caption, marks)


def _assemble(
    plan: Plan,
    layout: Layout,
    parts: list[tuple[Group, Layer]],
    tracks: list[Line],
    title: str,
    caption: str,
    marks: Marks | None = None,
) -> Map:
    """Adds the sites, the names and the scale on top of `parts`, which are given from the bottom up."""
    parts = [part for part in [*parts, _open_sites(plan, layout)] if part[0].shapes]
    obstacles = [shape for group, _ in parts for shape in group.shapes if isinstance(shape, Marker)]
    names = name_layers(_names(plan, layout, obstacles, marks), obstacles, tracks, (layout.width, layout.height))
    drawing = Drawing(layout.width, layout.height, [*(group for group, _ in parts), *names, layout.scale_bar()])
    layers = [layer for _, layer in reversed(parts)]
    data = Places(plan, layout).data(marks) | {"kmPerUnit": 1 / layout.per_km, "nameZooms": ZOOMS}
    return Map(title, drawing, [*layers, Layer("names", "Names")], data, caption)


def _open_sites(plan: Plan, layout: Layout) -> tuple[Group, Layer]:
    kinds = [
        ("Freight station", sites.STATION, [layout.stations[station] for station in plan.stations["station"]]),
        ("Hub", sites.HUB, [layout.stations[station] for station in plan.hubs["station"]]),
        ("Depot", sites.DEPOT, list(layout.depots.values())),
    ]
    symbols = [sites.placed(symbol, at, layout) for _, symbol, points in kinds for at in points]
    keys = [Key(label, [symbol]) for label, symbol, points in reversed(kinds) if points]
    return Group(symbols, layer="sites"), Layer("sites", "Freight sites", [keys])


def _names(plan: Plan, layout: Layout, symbols: list[Marker], marks: Marks | None) -> list[Name]:
    """In order of importance. Where sites are many, only the busiest are named until the reader zooms in."""
    case, colors = plan.case, line_colors(plan.case)
    radius = {symbol.at: symbol.size / 2 for symbol in sorted(symbols, key=lambda symbol: symbol.size)}

    def name(text: Text, from_zoom: float = 0) -> Name:
        fitted = replace(text, text=shorten(text.text, _WIDEST_NAME, text.size), halo=not text.plate)
        return Name(fitted, radius.get(text.at, 3), from_zoom)

    depots = [Text(layout.depots[depot], text, 12, bold=True) for depot, text in names_of(case.depots).items()]
    names = [replace(name(text), insistent=True) for text in depots]
    lines, stations = names_of(case.lines), names_of(case.stations)
    for line, at in line_ends(case, layout):
        badge = Text(at, shorten(lines[line], 70, 10), 10, ink_on(colors[line]), bold=True, plate=colors[line])
        names.append(name(badge))
    marked = sorted(marks.stations, key=marks.stations.__getitem__, reverse=True) if marks else []
    busiest = [
        table.sort("parcels", descending=True, maintain_order=True)["station"] for table in (plan.hubs, plan.stations)
    ]
    chosen = list(dict.fromkeys([*marked, *busiest[0], *busiest[1]]))
    for rank, station in enumerate(chosen):
        from_zoom = 0 if len(chosen) <= _MANY_SITES and rank < 8 else 0.6 if rank < 25 else 1
        crowded = len(chosen) > _MANY_SITES and rank >= 25
        names.append(name(Text(layout.stations[station], stations[station], 11, INK), 1.8 if crowded else from_zoom))
    from_zoom = 0.6 if len(stations) <= 25 else 1.8 if len(stations) <= 150 else 3.2
    others = [station for station in stations if station not in set(chosen)]
    return names + [name(Text(layout.stations[one], stations[one], 10, MUTED), from_zoom) for one in others]
