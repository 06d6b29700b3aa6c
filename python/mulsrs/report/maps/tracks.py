"""The lines and the depots' tunnels."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

from mulsrs.case import Case
from mulsrs.plans import PlanData
from mulsrs.report.kit.axes import round_step
from mulsrs.report.kit.colors import GREY, WHITE, blend
from mulsrs.report.kit.drawing import Line, Point
from mulsrs.report.kit.figure import Key, line_key
from mulsrs.report.kit.numbers import compact
from mulsrs.report.maps.layout import Layout
from mulsrs.report.volumes import sent_by_rail
from mulsrs.report.wording import line_colors

Link = tuple[str, str, str]
"""Line, from and to, as the case lists it."""

_WIDEST = 12.0
_THINNEST = 1.5


def link_parcels(plan: PlanData) -> dict[Link, float]:
    """Both directions together."""
    there, back = plan.link_loads["parcels"].to_numpy().reshape(2, -1)
    return dict(
        zip(
            plan.case.links.select("line", "from", "to").iter_rows(),
            (there + back).tolist(),
            strict=True,
        )
    )


def loaded_tracks(plan: PlanData, layout: Layout, heaviest: float) -> tuple[list[Line], list[Key]]:
    """As wide as their load, on a scale that ends at `heaviest`. Idle track is thin and pale."""
    colors = line_colors(plan.case)

    def pen(line: str, parcels: float) -> tuple[str, float]:
        if not parcels:
            return blend(colors[line], WHITE, 0.45), _THINNEST
        return colors[line], max(_THINNEST, _WIDEST * layout.symbol_scale * parcels / heaviest)

    sent = sent_by_rail(plan)
    tunnels = [
        Line([layout.depots[depot], layout.stations[station]], *pen(line, sent.get(depot, 0.0)))
        for depot, line, station in plan.case.depots.select("id", "line", "station").iter_rows()
    ]
    pens = {link: pen(link[0], parcels) for link, parcels in link_parcels(plan).items()}
    sample = max(step for part in (1, 2, 2.5) if (step := round_step(heaviest / part)) <= heaviest)
    keys = [
        line_key(
            f"{compact(parcels)} a day", GREY, _WIDEST * layout.symbol_scale * parcels / heaviest
        )
        for parcels in ((sample, sample / 4) if sent else ())
    ]
    return tunnels + side_by_side(layout, pens), keys


def heaviest_load(plan: PlanData) -> float:
    """Of any link or tunnel."""
    return max([1.0, *link_parcels(plan).values(), *sent_by_rail(plan).values()])


def side_by_side(layout: Layout, pens: Mapping[Link, tuple[str, float]]) -> list[Line]:
    """Draws each link with its colour and width. Lines that share track lie beside each other."""
    shared: dict[tuple[str, str], list[Line]] = defaultdict(list)
    for (_, *ends), pen in pens.items():
        first, second = sorted(ends, key=layout.stations.__getitem__)
        shared[first, second].append(Line([layout.stations[first], layout.stations[second]], *pen))
    drawn = []
    for lines in shared.values():
        (x0, y0), (x1, y1) = lines[0].points
        length = math.hypot(x1 - x0, y1 - y0) or 1
        edge = -sum(line.width for line in lines) / 2
        for line in lines:
            aside = (edge + line.width / 2) / length
            drawn.append(replace(line, shift=((y0 - y1) * aside, (x1 - x0) * aside)))
            edge += line.width
    return sorted(drawn, key=lambda line: -line.width)


def line_ends(case: Case, layout: Layout) -> list[tuple[str, Point]]:
    """Where to name each line: at two of its ends, or anywhere on a ring."""
    stops: dict[str, Counter[str]] = defaultdict(Counter)
    for line, start, end in case.links.select("line", "from", "to").iter_rows():
        stops[line].update((start, end))
    places = []
    for line, links_at in stops.items():
        ends = [stop for stop, count in links_at.items() if count == 1] or [next(iter(links_at))]
        places += [(line, layout.stations[stop]) for stop in dict.fromkeys((ends[0], ends[-1]))]
    return places
