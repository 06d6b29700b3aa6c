"""What differs between two plans, and what is edited, as marks on the report's map."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mulsrs.case import Case, coordinates, project
from mulsrs.report.kit import ALERT, INK, WHITE, Group, Key, Layer, Line, Map, Marker
from mulsrs.report.kit.drawing import Area, Point, Shape
from mulsrs.report.maps import MapLayout
from mulsrs.words import counted, first_few
from mulsrs.workbench.edits import Edits, Position
from mulsrs.workbench.families import FAMILIES, AnyPlan, SitesInUse
from mulsrs.workbench.wording import station_names

Marks = dict[str, list[Marker]]
"""By their label in the legend."""

_GAINED = Marker((0, 0), "circle", 25, "none", "#009e73", 3.2)
_LOST = Marker((0, 0), "diamond", 22, "none", ALERT, 2.6)
_BY_STATUS = {
    "closed": ("Closed by you", Marker((0, 0), "square", 13, ALERT, WHITE, 1.5)),
    "open": ("Forced open", Marker((0, 0), "square", 23, "none", INK, 1.6)),
}
_MOVED = Marker((0, 0), "square", 29, "none", "#882255", 2.2)
_ADDED = Marker((0, 0), "circle", 31, "none", "#882255", 2.2)
_CHOSEN_ENTRY = Marker((0, 0), "square", 27, "none", "#332288", 2.2)
_BAN = Marker((0, 0), "square", 11, "#c8401e1c", ALERT, 2.2)
_SMALL_SCALE = 0.6
_LEGEND_SCALE = 0.55
_SWATCH_SIZE = 11
_NAMES_SHOWN = 4
_MOST_RINGS = 12
"""More would bury the map. The page shows their layer only when it is asked for."""


def only_in(plan: AnyPlan, other: AnyPlan) -> SitesInUse:
    """The sites that one plan uses and another of its family does not."""
    own, others = map(FAMILIES[plan.scenario].sites, (plan, other))
    return {kind: ids - others[kind] for kind, ids in own.items()}


def sites_in_words(sites: SitesInUse, case: Case) -> str:
    stations = station_names(case)
    depots = dict(case.depots.select("id", "name").rows())
    kinds = {
        "entry": ("entry ", stations),
        "station": ("", stations),
        "hub": ("hub ", stations),
        "depot": ("depot ", depots),
    }
    named = [
        name
        for kind, (prefix, names) in kinds.items()
        for name in sorted(prefix + names[site] for site in sites.get(kind, ()))
    ]
    terminals = counted(len(sites["terminal"]), "terminal") if sites["terminal"] else ""
    return "; ".join(filter(None, [first_few(named, _NAMES_SHOWN), terminals]))


def marked(drawn: Map, plan: AnyPlan, edits: Edits, other: AnyPlan | None) -> Map:
    """The plan's map, with marks on the edited sites and on those that `other` differs in."""
    layout = MapLayout(plan.case)
    terminals = edits.family.terminal_points(plan.case, layout)
    marks = _edited_sites(edits, layout, terminals)
    surplus: Marks = {}
    if other:
        changes = {
            "Newly used": (_GAINED, only_in(plan, other)),
            "No longer used": (_LOST, only_in(other, plan)),
        }
        shown, surplus = _rings(changes, layout, terminals)
        marks |= shown
    bans = _bans(edits, plan.case, layout)
    count = sum(map(len, surplus.values()))
    drawn = _with_layer(
        drawn, "more-changes", f"Mark {counted(count, 'changed site')}", surplus, []
    )
    return _with_layer(drawn, "changes", "Changes", marks, bans)


def _edited_sites(edits: Edits, layout: MapLayout, terminals: Mapping[str, Point]) -> Marks:
    statuses = [(layout.stations[site], status) for site, status in edits.stations.items()]
    statuses += [(layout.stations[site], status) for site, status in edits.hubs.items()]
    marks = {"Moved": [replace(_MOVED, at=layout.depots[depot]) for depot in edits.depots]}
    if edits.family.has_candidates:
        statuses += [(terminals[site], status) for site, status in edits.terminals.items()]
        entries = [layout.stations[station] for station, _ in edits.entries.values()]
        marks["Chosen entry"] = [replace(_CHOSEN_ENTRY, at=at) for at in entries]
        marks["Added by you"] = [replace(_ADDED, at=terminals[new]) for new in edits.new_terminals]
    for wanted, (label, mark) in _BY_STATUS.items():
        marks[label] = [replace(mark, at=at) for at, status in statuses if status == wanted]
    return marks


def _bans(edits: Edits, case: Case, layout: MapLayout) -> list[Shape]:
    def on_sheet(corners: tuple[Position, ...]) -> list[Point]:
        points = np.array(corners)
        points_km = project(points, coordinates(case.stations)) if case.geographic else points
        return [(x, y) for x, y in layout.on_sheet(points_km).round(2).tolist()]

    shapes: list[Shape] = []
    if edits.family.has_candidates:
        for outline in map(on_sheet, edits.truck_bans.values()):
            shapes += [Area([outline], _BAN.fill), Line([*outline, outline[0]], _BAN.edge, 1.4)]
    return shapes


def _rings(
    changes: Mapping[str, tuple[Marker, SitesInUse]],
    layout: MapLayout,
    terminals: Mapping[str, Point],
) -> tuple[Marks, Marks]:
    """Those to show, and those too many to. Terminals are the first to give way."""

    def on(kinds: Mapping[str, Mapping[str, Point]], scale: float) -> Marks:
        # A variant of an earlier state of the case may have sites that this one lacks.
        return {
            label: [
                replace(_scaled(ring, scale), at=places[site])
                for kind, places in kinds.items()
                for site in sorted(sites.get(kind, set()) & places.keys())
            ]
            for label, (ring, sites) in changes.items()
        }

    def joined(first: Marks, second: Marks) -> Marks:
        return {label: first[label] + second[label] for label in changes}

    of_the_metro = dict.fromkeys(("entry", "station", "hub"), layout.stations)
    of_the_metro["depot"] = layout.depots
    large, small = on(of_the_metro, 1), on({"terminal": terminals}, _SMALL_SCALE)
    for shown, surplus in ((joined(large, small), {}), (large, small)):
        if sum(map(len, shown.values())) <= _MOST_RINGS:
            return shown, surplus
    return {}, joined(on(of_the_metro, _SMALL_SCALE), small)


def _with_layer(drawn: Map, name: str, title: str, marks: Marks, bans: list[Shape]) -> Map:
    shapes = [*bans, *(mark for group in marks.values() for mark in group)]
    if not shapes:
        return drawn
    keys = [Key(label, [_swatch(group[0])]) for label, group in marks.items() if group]
    keys += [Key("No trucks, as you drew", [_swatch(_BAN)])] if bans else []
    drawing = replace(drawn.drawing, shapes=[*drawn.drawing.shapes, Group(shapes, layer=name)])
    return replace(drawn, drawing=drawing, layers=[Layer(name, title, [keys]), *drawn.layers])


def _scaled(marker: Marker, scale: float) -> Marker:
    return replace(marker, size=marker.size * scale, edge_width=marker.edge_width * scale)


def _swatch(marker: Marker) -> Marker:
    return replace(_scaled(marker, _LEGEND_SCALE), at=(0, 0), size=_SWATCH_SIZE)
