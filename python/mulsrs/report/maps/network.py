"""The map of a networked or an independent plan."""

from collections.abc import Sequence

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.report.kit.drawing import Dots, Group, Line
from mulsrs.report.kit.figure import Key, line_key
from mulsrs.report.kit.page import Layer, Map
from mulsrs.report.maps import sites
from mulsrs.report.maps.base import drawn_base_map
from mulsrs.report.maps.layout import MapLayout
from mulsrs.report.maps.marks import Marks, drawn_marks
from mulsrs.report.maps.names import InUse
from mulsrs.report.maps.places import Places
from mulsrs.report.maps.sheet import Part, assemble
from mulsrs.report.maps.tracks import Pen, heaviest_load, link_parcels, loaded_tracks, side_by_side
from mulsrs.report.volumes import busiest_first
from mulsrs.report.wording import line_colors, line_titles

_PALE_TRACK = Pen("#c3cad2", 2.0)


def plan_map(plan: PlanData, *, beside: Sequence[PlanData] = ()) -> Map:
    """Line widths are on one scale with those of the plans `beside` it."""
    layout = MapLayout(plan.case)
    heaviest = max(map(heaviest_load, [plan, *beside]))
    tracks, width_keys = loaded_tracks(plan, layout, heaviest)
    stops, stop_key = _other_stations(plan, layout)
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
    layout = MapLayout(plan.case)
    tracks = side_by_side(layout, dict.fromkeys(link_parcels(plan), _PALE_TRACK))
    for depot, station in plan.case.depots.select("id", "station").iter_rows():
        tracks.append(Line([layout.depots[depot], layout.stations[station]], *_PALE_TRACK))
    stops, stop_key = _other_stations(plan, layout)
    parts = [
        drawn_base_map(plan.case, layout),
        (Group([*tracks, *stops], layer="lines"), Layer("lines", "Lines", [[stop_key]])),
        drawn_marks(marks, layout),
    ]
    return _assemble(plan, layout, parts, tracks, marks.title, caption, marks)


def _assemble(
    plan: PlanData,
    layout: MapLayout,
    parts: list[Part],
    tracks: list[Line],
    title: str,
    caption: str,
    marks: Marks | None = None,
) -> Map:
    """Adds the freight sites on top of `parts`. Marked stations are named first, then the busy."""
    values = marks.stations if marks else {}
    marked = sorted(values, key=lambda station: values[station], reverse=True)
    opened = [*busiest_first(plan.hubs)["station"], *busiest_first(plan.stations)["station"]]
    lines = set(plan.line_loads.filter(pl.col("boardings") > 0)["line"])
    return assemble(
        plan.case,
        layout,
        [*parts, sites.freight_sites(plan, layout)],
        tracks=tracks,
        in_use=InUse(lines, [*marked, *opened]),
        places=Places(plan, layout).data(marks),
        title=title,
        caption=caption,
    )


def _other_stations(plan: PlanData, layout: MapLayout) -> tuple[list[Dots], Key]:
    return sites.other_stations({*plan.stations["station"], *plan.hubs["station"]}, layout)
