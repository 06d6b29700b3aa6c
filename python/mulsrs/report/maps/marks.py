"""Values marked on a map's sites and links, for studies."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from mulsrs.report.kit.colors import INK, heat
from mulsrs.report.kit.drawing import Group, Line, Marker, Point
from mulsrs.report.kit.figure import Key
from mulsrs.report.kit.numbers import Format, compact
from mulsrs.report.kit.page import Layer
from mulsrs.report.maps.layout import Layout
from mulsrs.report.maps.tracks import Link, side_by_side


@dataclass(frozen=True)
class Marks:
    """One quantity on one scale from 0 to its largest value. What is not above 0 gets no mark."""

    title: str
    stations: Mapping[str, float] = field(default_factory=dict)
    """Hubs too, and stations that the plan does not open."""
    depots: Mapping[str, float] = field(default_factory=dict)
    links: Mapping[Link, float] = field(default_factory=dict)
    format: Format = compact


def drawn_marks(marks: Marks, layout: Layout) -> tuple[Group, Layer]:
    values = [
        value
        for part in (marks.stations, marks.depots, marks.links)
        for value in part.values()
        if value > 0
    ]
    most = max(values, default=1.0)

    def bubble(at: Point, value: float, scale: float) -> Marker:
        return Marker(
            at, "circle", (14 + 20 * math.sqrt(value / most)) * scale, heat(value / most), INK, 0.5
        )

    pens = {
        link: (heat(value / most), (3.5 + 7 * value / most) * layout.symbol_scale)
        for link, value in marks.links.items()
        if value > 0
    }
    sites = [(layout.stations[site], value) for site, value in marks.stations.items()]
    sites += [(layout.depots[site], value) for site, value in marks.depots.items()]
    bubbles = [
        bubble(at, value, layout.symbol_scale)
        for at, value in sorted(sites, key=lambda site: -site[1])
        if value > 0
    ]
    keys = [
        Key(
            marks.format(most * share),
            [bubble((0, 0), most * share, 0.5) if bubbles else _stroke(share)],
        )
        for share in ((1, 0.5, 0.1) if values else ())
    ]
    return Group([*side_by_side(layout, pens), *bubbles], layer="marks"), Layer(
        "marks", marks.title, [keys]
    )


def _stroke(share: float) -> Line:
    return Line([(-6, 0), (6, 0)], heat(share), 3.5 + 7 * share)
