"""Values marked on a map's sites and links, for studies."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from mulsrs.report.kit.colors import INK, heat
from mulsrs.report.kit.drawing import Group, Line, Marker, Point, Shape
from mulsrs.report.kit.figure import Key
from mulsrs.report.kit.numbers import Format, compact
from mulsrs.report.kit.page import Layer
from mulsrs.report.maps.layout import MapLayout
from mulsrs.report.maps.tracks import Link, Pen, side_by_side

_SHARES_IN_THE_LEGEND = (1, 0.5, 0.1)
_LEGEND_SCALE = 0.5


@dataclass(frozen=True)
class Marks:
    """One quantity on one scale from 0 to its largest value. What is not above 0 gets no mark."""

    title: str
    stations: Mapping[str, float] = field(default_factory=dict)
    """Hubs too, and stations that the plan does not open."""
    depots: Mapping[str, float] = field(default_factory=dict)
    links: Mapping[Link, float] = field(default_factory=dict)
    format: Format = compact


def drawn_marks(marks: Marks, layout: MapLayout) -> tuple[Group, Layer]:
    sites = [(layout.stations[site], value) for site, value in marks.stations.items() if value > 0]
    sites += [(layout.depots[site], value) for site, value in marks.depots.items() if value > 0]
    links = {link: value for link, value in marks.links.items() if value > 0}
    values = [*(value for _, value in sites), *links.values()]
    largest = max(values, default=1.0)

    scale = layout.symbol_scale
    pens = {link: _pen(value / largest, scale) for link, value in links.items()}
    largest_first = sorted(sites, key=lambda site: site[1], reverse=True)
    bubbles = [_bubble(at, value / largest, scale) for at, value in largest_first]
    keys = []
    if values:
        keys = [
            Key(marks.format(largest * share), [_swatch(share, as_bubble=bool(bubbles))])
            for share in _SHARES_IN_THE_LEGEND
        ]
    group = Group([*side_by_side(layout, pens), *bubbles], layer="marks")
    return group, Layer("marks", marks.title, [keys])


def _bubble(at: Point, share: float, scale: float) -> Marker:
    size = (14 + 20 * math.sqrt(share)) * scale
    return Marker(at, "circle", size, heat(share), INK, 0.5)


def _pen(share: float, scale: float) -> Pen:
    return Pen(heat(share), (3.5 + 7 * share) * scale)


def _swatch(share: float, as_bubble: bool) -> Shape:
    if as_bubble:
        return _bubble((0, 0), share, _LEGEND_SCALE)
    return Line([(-6, 0), (6, 0)], *_pen(share, scale=1))
