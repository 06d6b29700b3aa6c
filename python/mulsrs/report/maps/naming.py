"""Which places are named, in what order of importance, and from what zoom."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.report.kit.colors import MUTED, ink_on
from mulsrs.report.kit.drawing import Marker, Text, shorten
from mulsrs.report.maps.layout import Layout
from mulsrs.report.maps.lettering import Name
from mulsrs.report.maps.marks import Marks
from mulsrs.report.maps.tracks import line_ends
from mulsrs.report.wording import line_colors, names_of

_WIDEST = 200
_MANY_SITES = 60
_MANY_LINES = 8


def wanted_names(
    plan: PlanData, layout: Layout, symbols: Sequence[Marker], marks: Marks | None
) -> list[Name]:
    radius = {
        symbol.at: symbol.size / 2 for symbol in sorted(symbols, key=lambda symbol: symbol.size)
    }

    def name(text: Text, from_zoom: float, insistent: bool = False) -> Name:
        fitted = replace(text, text=shorten(text.text, _WIDEST, text.size), halo=not text.plate)
        return Name(fitted, radius.get(text.at, 3), from_zoom, insistent)

    depots = [
        Text(layout.depots[depot], text, 12, bold=True)
        for depot, text in names_of(plan.case.depots).items()
    ]
    others = [*_lines(plan, layout), *_stations(plan, layout, marks)]
    return [
        *(name(text, 0, insistent=True) for text in depots),
        *(name(*other) for other in others),
    ]


def _lines(plan: PlanData, layout: Layout) -> Iterator[tuple[Text, float]]:
    """Among many lines, the idle ones wait for the reader to zoom in."""
    names, colors = names_of(plan.case.lines), line_colors(plan.case)
    used = set(plan.line_loads.filter(pl.col("boardings") > 0)["line"])
    for line, at in line_ends(plan.case, layout):
        badge = Text(
            at,
            shorten(names[line], 70, 10),
            10,
            ink_on(colors[line]),
            bold=True,
            plate=colors[line],
        )
        yield badge, 0 if len(names) <= _MANY_LINES else 0.6 if line in used or not used else 1.8


def _stations(plan: PlanData, layout: Layout, marks: Marks | None) -> Iterator[tuple[Text, float]]:
    """Marked stations, hubs and freight stations, the busiest first; then the rest, in grey."""
    names = names_of(plan.case.stations)
    marked = sorted(marks.stations, key=marks.stations.__getitem__, reverse=True) if marks else []
    hubs, opened = (
        of.sort("parcels", descending=True, maintain_order=True)
        for of in (plan.hubs, plan.stations)
    )
    sites = dict.fromkeys([*marked, *hubs["station"], *opened["station"]])
    first, next_, last = (0.6, 1, 1.8) if len(sites) > _MANY_SITES else (0, 0.6, 1)
    for rank, station in enumerate(sites):
        yield (
            Text(layout.stations[station], names[station]),
            first if rank < 8 else next_ if rank < 25 else last,
        )
    from_zoom = 0.6 if len(names) <= 25 else 1.8 if len(names) <= 150 else 3.2
    for station in (station for station in names if station not in sites):
        yield Text(layout.stations[station], names[station], 10, MUTED), from_zoom
