"""What differs between two plans, and what is edited, as marks on the report's map."""

from dataclasses import dataclass, replace

from mulsrs.plans import PlanData
from mulsrs.report.kit import ALERT, INK, WHITE, Group, Key, Layer, Map, Marker
from mulsrs.report.maps import MapLayout
from mulsrs.words import counted, first_few
from mulsrs.workbench.edits import Edits
from mulsrs.workbench.wording import station_names

_GAINED = Marker((0, 0), "circle", 25, "none", "#009e73", 3.2)
_LOST = Marker((0, 0), "diamond", 22, "none", ALERT, 2.6)
_FORCED_OPEN = Marker((0, 0), "square", 23, "none", INK, 1.6)
_CLOSED = Marker((0, 0), "square", 13, ALERT, WHITE, 1.5)
_MOVED = Marker((0, 0), "square", 29, "none", "#882255", 2.2)
_TERMINAL_SCALE = 0.6
_LEGEND_SCALE = 0.55
_SWATCH_SIZE = 11
_NAMES_SHOWN = 4


@dataclass(frozen=True)
class Sites:
    stations: set[str]
    hubs: set[str]
    depots: set[str]
    terminals: set[str]


def only_in(plan: PlanData, other: PlanData) -> Sites:
    """The sites that one plan uses and the other does not."""

    def only(table: str, column: str) -> set[str]:
        return set(getattr(plan, table)[column]) - set(getattr(other, table)[column])

    return Sites(
        stations=only("stations", "station"),
        hubs=only("hubs", "station"),
        depots=only("depots", "depot"),
        terminals=only("terminals", "site"),
    )


def sites_in_words(sites: Sites, plan: PlanData) -> str:
    names = station_names(plan.case)
    depot_names = dict(plan.case.depots.select("id", "name").rows())
    named = [
        *sorted(names[station] for station in sites.stations),
        *sorted(f"hub {names[hub]}" for hub in sites.hubs),
        *sorted(f"depot {depot_names[depot]}" for depot in sites.depots),
    ]
    terminals = counted(len(sites.terminals), "terminal") if sites.terminals else ""
    return "; ".join(filter(None, [first_few(named, _NAMES_SHOWN), terminals]))


def marked(drawn: Map, plan: PlanData, edits: Edits, other: PlanData | None) -> Map:
    """The plan's map, with marks on the edited sites and on those that `other` differs in."""
    layout = MapLayout(plan.case)
    statuses = [*edits.stations.items(), *edits.hubs.items()]

    def with_status(wanted: str) -> list[str]:
        return [site for site, status in statuses if status == wanted]

    marks = {
        "Closed by you": [replace(_CLOSED, at=layout.stations[s]) for s in with_status("closed")],
        "Forced open": [replace(_FORCED_OPEN, at=layout.stations[s]) for s in with_status("open")],
        "Moved": [replace(_MOVED, at=layout.depots[depot]) for depot in edits.depots],
    }
    if other:
        marks["Newly used"] = _rings(_GAINED, only_in(plan, other), layout)
        marks["No longer used"] = _rings(_LOST, only_in(other, plan), layout)
    shapes = [mark for group in marks.values() for mark in group]
    if not shapes:
        return drawn
    keys = [Key(label, [_swatch(group[0])]) for label, group in marks.items() if group]
    drawing = replace(drawn.drawing, shapes=[*drawn.drawing.shapes, Group(shapes, layer="changes")])
    layers = [Layer("changes", "Changes", [keys]), *drawn.layers]
    return replace(drawn, drawing=drawing, layers=layers)


def _rings(ring: Marker, sites: Sites, layout: MapLayout) -> list[Marker]:
    """A variant of an earlier state of the case may have sites that this one lacks."""
    small = _scaled(ring, _TERMINAL_SCALE)
    kinds = [
        (ring, sites.stations | sites.hubs, layout.stations),
        (ring, sites.depots, layout.depots),
        (small, sites.terminals, layout.customers),
    ]
    return [
        replace(marker, at=places[site])
        for marker, ids, places in kinds
        for site in sorted(ids & places.keys())
    ]


def _scaled(marker: Marker, scale: float) -> Marker:
    return replace(marker, size=marker.size * scale, edge_width=marker.edge_width * scale)


def _swatch(marker: Marker) -> Marker:
    return replace(_scaled(marker, _LEGEND_SCALE), at=(0, 0), size=_SWATCH_SIZE)
