"""The lines, and the depots' ways to them."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from mulsrs.case import Case
from mulsrs.plans import PlanData
from mulsrs.plans.door_to_door import PricedDesign
from mulsrs.report.kit.axes import round_step
from mulsrs.report.kit.colors import GREY, INK, WHITE, blend
from mulsrs.report.kit.drawing import Line, Point
from mulsrs.report.kit.figure import Key, line_key
from mulsrs.report.kit.numbers import compact
from mulsrs.report.maps.layout import MapLayout
from mulsrs.report.volumes import sent_by_metro
from mulsrs.report.wording import line_colors

Link = tuple[str, str, str]
"""Line, from and to, as the case lists it."""

_WIDEST = 12.0
_THINNEST = 1.5
_IDLE_PALENESS = 0.45
ROAD_ACCESS_WIDTH = 2.0


class Pen(NamedTuple):
    color: str
    width: float


def link_parcels(plan: PlanData | PricedDesign) -> dict[Link, float]:
    """Both directions together."""
    links = plan.case.links.select("line", "from", "to").iter_rows()
    there, back = plan.link_loads["parcels"].to_numpy().reshape(2, -1)
    return dict(zip(links, (there + back).tolist(), strict=True))


class LoadScale:
    """Draws track as wide as its load, on a scale that ends at `heaviest`."""

    def __init__(self, case: Case, layout: MapLayout, heaviest: float) -> None:
        self._colors = line_colors(case)
        self._layout = layout
        self._heaviest = heaviest

    def pen(self, line: str, parcels: float) -> Pen:
        """Idle track is thin and pale."""
        if not parcels:
            return Pen(blend(self._colors[line], WHITE, _IDLE_PALENESS), _THINNEST)
        return Pen(self._colors[line], max(_THINNEST, self._width(parcels)))

    def tracks(self, loads: Mapping[Link, float]) -> list[Line]:
        pens = {link: self.pen(link[0], parcels) for link, parcels in loads.items()}
        return side_by_side(self._layout, pens)

    def keys(self) -> list[Key]:
        sample = _round_load_within(self._heaviest)
        return [
            line_key(f"{compact(parcels)} a day", GREY, self._width(parcels))
            for parcels in (sample, sample / 4)
        ]

    def _width(self, parcels: float) -> float:
        return _WIDEST * self._layout.symbol_scale * parcels / self._heaviest


def loaded_tracks(
    plan: PlanData, layout: MapLayout, heaviest: float
) -> tuple[list[Line], list[Key]]:
    """The links and the depots' ways to them, and their keys."""
    scale = LoadScale(plan.case, layout, heaviest)
    sent = sent_by_metro(plan)
    accesses = []
    connected = plan.case.depots.join(plan.depots.select(id="depot"), "id", "semi")
    ways = connected.select("id", "line", "station", "access")
    for depot, line, station, access in ways.iter_rows():
        ends = [layout.depots[depot], layout.stations[station]]
        if access == "road":
            accesses.append(Line(ends, INK, ROAD_ACCESS_WIDTH, dashed=True))
        else:
            accesses.append(Line(ends, *scale.pen(line, sent.get(depot, 0.0))))

    keys = scale.keys() if sent else []
    if any(access.dashed for access in accesses):
        keys.append(line_key("By road from a depot", INK, ROAD_ACCESS_WIDTH, dashed=True))
    return accesses + scale.tracks(link_parcels(plan)), keys


def heaviest_load(plan: PlanData) -> float:
    """Of any link or depot; 1 if nothing is carried."""
    loads = [*link_parcels(plan).values(), *sent_by_metro(plan).values()]
    return max(loads, default=0.0) or 1.0


def side_by_side(layout: MapLayout, pens: Mapping[Link, Pen]) -> list[Line]:
    """Draws each link with its pen. Lines that share track lie beside each other."""
    on_track: dict[tuple[str, ...], list[Line]] = defaultdict(list)
    for (_, start, end), pen in pens.items():
        stops = sorted((start, end), key=lambda stop: layout.stations[stop])
        points = [layout.stations[stop] for stop in stops]
        on_track[tuple(stops)].append(Line(points, *pen))
    drawn = [line for lines in on_track.values() for line in _spread_across(lines)]
    return sorted(drawn, key=lambda line: line.width, reverse=True)


def line_ends(case: Case, layout: MapLayout) -> list[tuple[str, Point]]:
    """Where to name each line: at two of its ends, or anywhere on a ring."""
    links_at_stops: dict[str, Counter[str]] = defaultdict(Counter)
    for line, start, end in case.links.select("line", "from", "to").iter_rows():
        links_at_stops[line].update((start, end))
    places = []
    for line, links_at in links_at_stops.items():
        ends = [stop for stop, count in links_at.items() if count == 1]
        named_stops = [ends[0], ends[-1]] if ends else [next(iter(links_at))]
        places += [(line, layout.stations[stop]) for stop in dict.fromkeys(named_stops)]
    return places


def _spread_across(lines: list[Line]) -> list[Line]:
    """Lines between the same two points, each shifted to lie beside the one before."""
    (x0, y0), (x1, y1) = lines[0].points
    length = math.hypot(x1 - x0, y1 - y0) or 1
    edge = -sum(line.width for line in lines) / 2
    spread = []
    for line in lines:
        aside = (edge + line.width / 2) / length
        spread.append(replace(line, shift=((y0 - y1) * aside, (x1 - x0) * aside)))
        edge += line.width
    return spread


def _round_load_within(heaviest: float) -> float:
    """The greatest of 1, 2 and 5 times a power of ten that is at most `heaviest`."""
    candidates = [round_step(heaviest / divisor) for divisor in (1, 2, 2.5)]
    return max(load for load in candidates if load <= heaviest)
