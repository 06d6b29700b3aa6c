"""The map's layers, put together."""

from collections.abc import Sequence

from mulsrs.plans import PlanData
from mulsrs.report.kit.drawing import Drawing, Group, Line, Marker
from mulsrs.report.kit.figure import Key, line_key
from mulsrs.report.kit.page import Layer, Map
from mulsrs.report.maps import sites
from mulsrs.report.maps.layout import Layout
from mulsrs.report.maps.lettering import ZOOMS, name_layers
from mulsrs.report.maps.marks import Marks, drawn_marks
from mulsrs.report.maps.naming import wanted_names
from mulsrs.report.maps.places import Places
from mulsrs.report.maps.tracks import heaviest_load, link_parcels, loaded_tracks, side_by_side
from mulsrs.report.wording import line_colors, line_titles

_PALE_TRACK = ("#c3cad2", 2.0)


def plan_map(plan: PlanData, *, beside: Sequence[PlanData] = ()) -> Map:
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
    caption = "A line's width is its load in both directions, tunnels included; pale track is idle."
    return _assemble(
        plan, layout, parts, tracks, f"Map of {plan.case.name}, {plan.scenario} scenario", caption
    )


def marked_map(plan: PlanData, marks: Marks, *, caption: str = "") -> Map:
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
    plan: PlanData,
    layout: Layout,
    parts: list[tuple[Group, Layer]],
    tracks: list[Line],
    title: str,
    caption: str,
    marks: Marks | None = None,
) -> Map:
    """Adds the sites, the names and the scale on top of `parts`, which are given from the bottom up."""
    parts = [part for part in [*parts, _open_sites(plan, layout)] if part[0].shapes]
    markers = [
        (group.layer, shape)
        for group, _ in parts
        for shape in group.shapes
        if isinstance(shape, Marker)
    ]
    symbols = [marker for layer, marker in markers if layer != "terminals"]
    # Terminals are too many to bar a name, so each counts as a dab of very wide track.
    dabs = [
        Line([marker.at, marker.at], marker.fill, 60)
        for layer, marker in markers
        if layer == "terminals"
    ]
    wanted = wanted_names(plan, layout, symbols, marks)
    names = name_layers(wanted, symbols, [*tracks, *dabs], (layout.width, layout.height))
    drawing = Drawing(
        layout.width, layout.height, [*(group for group, _ in parts), *names, layout.scale_bar()]
    )
    layers = [layer for _, layer in reversed(parts)]
    data = Places(plan, layout).data(marks) | {"kmPerUnit": 1 / layout.per_km, "nameZooms": ZOOMS}
    return Map(title, drawing, [*layers, Layer("names", "Names")], data, caption)


def _open_sites(plan: PlanData, layout: Layout) -> tuple[Group, Layer]:
    kinds = [
        (
            "Freight station",
            sites.STATION,
            [layout.stations[station] for station in plan.stations["station"]],
        ),
        ("Hub", sites.HUB, [layout.stations[station] for station in plan.hubs["station"]]),
        ("Depot", sites.DEPOT, list(layout.depots.values())),
    ]
    count = sum(len(points) for *_, points in kinds)
    symbols = [sites.placed(symbol, at, count) for _, symbol, points in kinds for at in points]
    keys = [Key(label, [symbol]) for label, symbol, points in reversed(kinds) if points]
    return Group(symbols, layer="sites"), Layer("sites", "Freight sites", [keys])
