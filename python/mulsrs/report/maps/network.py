"""The map's layers, put together."""

from collections.abc import Sequence

from mulsrs.plans import PlanData
from mulsrs.report.kit.drawing import Drawing, Group, Line, Marker
from mulsrs.report.kit.figure import line_key
from mulsrs.report.kit.page import Layer, Map
from mulsrs.report.maps import sites
from mulsrs.report.maps.base import base_map_credit, credit_in_the_corner, drawn_base_map
from mulsrs.report.maps.layout import Layout
from mulsrs.report.maps.lettering import ZOOMS, name_layers
from mulsrs.report.maps.marks import Marks, drawn_marks
from mulsrs.report.maps.naming import wanted_names
from mulsrs.report.maps.places import Places
from mulsrs.report.maps.tracks import Pen, heaviest_load, link_parcels, loaded_tracks, side_by_side
from mulsrs.report.wording import line_colors, line_titles

Part = tuple[Group, Layer]
"""Some shapes, and their entry in the legend."""

_PALE_TRACK = Pen("#c3cad2", 2.0)
_TERMINAL_AS_TRACK_WIDTH = 60


def plan_map(plan: PlanData, *, beside: Sequence[PlanData] = ()) -> Map:
    """Line widths are on one scale with those of the plans `beside` it."""
    layout = Layout(plan.case)
    heaviest = max(map(heaviest_load, [plan, *beside]))
    tracks, width_keys = loaded_tracks(plan, layout, heaviest)
    stops, stop_key = sites.other_stations(plan, layout)
    colors = line_colors(plan.case)
    line_keys = [line_key(title, colors[line], 4) for line, title in line_titles(plan.case).items()]
    legend = Layer("lines", "Lines, as wide as their load", [line_keys, width_keys, [stop_key]])
    parts = [
        sites.service_area(plan, layout),
        drawn_base_map(plan.case, layout),
        sites.customers(plan, layout),
        (Group([*tracks, *stops], layer="lines"), legend),
        sites.terminals(plan, layout),
    ]
    title = f"Map of {plan.case.name}, {plan.scenario} scenario"
    caption = "A line's width is its load in both directions, tunnels included; pale track is idle."
    return _assemble(plan, layout, parts, tracks, title, caption)


def marked_map(plan: PlanData, marks: Marks, *, caption: str = "") -> Map:
    """The plan's network in grey, with a value marked on its sites and links."""
    layout = Layout(plan.case)
    tracks = side_by_side(layout, dict.fromkeys(link_parcels(plan), _PALE_TRACK))
    for depot, station in plan.case.depots.select("id", "station").iter_rows():
        tracks.append(Line([layout.depots[depot], layout.stations[station]], *_PALE_TRACK))
    stops, stop_key = sites.other_stations(plan, layout)
    parts = [
        drawn_base_map(plan.case, layout),
        (Group([*tracks, *stops], layer="lines"), Layer("lines", "Lines", [[stop_key]])),
        drawn_marks(marks, layout),
    ]
    return _assemble(plan, layout, parts, tracks, marks.title, caption, marks)


def _assemble(
    plan: PlanData,
    layout: Layout,
    parts: list[Part],
    tracks: list[Line],
    title: str,
    caption: str,
    marks: Marks | None = None,
) -> Map:
    """Adds the sites, the names and the scale on top of `parts`, given from the bottom up."""
    parts = [*parts, sites.freight_sites(plan, layout)]
    groups = [group for group, _ in parts if group.shapes]
    layers = [layer for group, layer in reversed(parts) if group.shapes]
    names = _names(plan, layout, groups, tracks, marks)
    shapes = [*groups, *names, layout.scale_bar()]
    if credit := base_map_credit(plan.case):
        shapes.append(credit_in_the_corner(credit, layout))
        caption = f"{caption} {credit}.".strip()
    drawing = Drawing(layout.width, layout.height, shapes)
    data = Places(plan, layout).data(marks) | {"kmPerUnit": 1 / layout.per_km, "nameZooms": ZOOMS}
    return Map(title, drawing, [*layers, Layer("names", "Names")], data, caption)


def _names(
    plan: PlanData, layout: Layout, groups: list[Group], tracks: list[Line], marks: Marks | None
) -> list[Group]:
    symbols = []
    avoided = list(tracks)
    for group in groups:
        markers = [shape for shape in group.shapes if isinstance(shape, Marker)]
        if group.layer == "terminals":
            # Terminals are too many to bar a name, so each counts as a dab of very wide track.
            avoided += [
                Line([one.at, one.at], one.fill, _TERMINAL_AS_TRACK_WIDTH) for one in markers
            ]
        else:
            symbols += markers
    wanted = wanted_names(plan, layout, symbols, marks)
    return name_layers(wanted, symbols, avoided, (layout.width, layout.height))
