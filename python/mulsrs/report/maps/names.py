"""Which places are named, in what order of importance, and from what zoom."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from mulsrs.case import Case
from mulsrs.report.kit.colors import MUTED, ink_on
from mulsrs.report.kit.drawing import Marker, Text, shorten
from mulsrs.report.maps.layout import MapLayout
from mulsrs.report.maps.lettering import Name
from mulsrs.report.maps.tracks import line_ends
from mulsrs.report.wording import line_colors, names_of

_WIDEST_NAME = 200
_WIDEST_BADGE = 70
_STOP_RADIUS = 3

# Zooms, from which a name is shown.
_ALWAYS = 0
_ON_A_SMALL_MAP = 0.6
_ON_A_FULL_MAP = 1
_ZOOMED_IN = 1.8
_ZOOMED_FAR_IN = 3.2

_MANY_LINES = 8
_MANY_SITES = 60
_LEADING_SITES = 8
_MAJOR_SITES = 25
_FEW_STOPS = 25
_MANY_STOPS = 150


class InUse(NamedTuple):
    """What is named before the rest."""

    lines: Collection[str] = ()
    stations: Sequence[str] = ()
    """The most important first."""


def wanted_names(
    case: Case, layout: MapLayout, symbols: Sequence[Marker], in_use: InUse
) -> list[Name]:
    smallest_first = sorted(symbols, key=lambda symbol: symbol.size)
    radius_at = {symbol.at: symbol.size / 2 for symbol in smallest_first}

    def name(text: Text, from_zoom: float, insistent: bool = False) -> Name:
        shortened = shorten(text.text, _WIDEST_NAME, text.size)
        fitted = replace(text, text=shortened, halo=not text.plate)
        return Name(fitted, radius_at.get(text.at, _STOP_RADIUS), from_zoom, insistent)

    names = [
        name(Text(layout.depots[depot], text, 12, bold=True), _ALWAYS, insistent=True)
        for depot, text in names_of(case.depots).items()
    ]
    names += [name(text, from_zoom) for text, from_zoom in _lines(case, layout, in_use.lines)]
    names += [name(text, from_zoom) for text, from_zoom in _stations(case, layout, in_use.stations)]
    return names


def _lines(case: Case, layout: MapLayout, used: Collection[str]) -> Iterator[tuple[Text, float]]:
    """Among many lines, the idle ones wait for the reader to zoom in."""
    names = names_of(case.lines)
    colors = line_colors(case)
    for line, at in line_ends(case, layout):
        text = shorten(names[line], _WIDEST_BADGE, 10)
        badge = Text(at, text, 10, ink_on(colors[line]), bold=True, plate=colors[line])
        if len(names) <= _MANY_LINES:
            yield badge, _ALWAYS
        elif line in used or not used:
            yield badge, _ON_A_SMALL_MAP
        else:
            yield badge, _ZOOMED_IN


def _stations(case: Case, layout: MapLayout, used: Sequence[str]) -> Iterator[tuple[Text, float]]:
    """Those in use; then the rest, in grey."""
    names = names_of(case.stations)
    sites = dict.fromkeys(used)
    for rank, station in enumerate(sites):
        yield Text(layout.stations[station], names[station]), _zoom_of_site(rank, len(sites))
    for station, name in names.items():
        if station not in sites:
            yield Text(layout.stations[station], name, 10, MUTED), _zoom_of_stop(len(names))


def _zoom_of_site(rank: int, sites: int) -> float:
    is_crowded = sites > _MANY_SITES
    if rank < _LEADING_SITES:
        return _ON_A_SMALL_MAP if is_crowded else _ALWAYS
    if rank < _MAJOR_SITES:
        return _ON_A_FULL_MAP if is_crowded else _ON_A_SMALL_MAP
    return _ZOOMED_IN if is_crowded else _ON_A_FULL_MAP


def _zoom_of_stop(stops: int) -> float:
    if stops <= _FEW_STOPS:
        return _ON_A_SMALL_MAP
    return _ZOOMED_IN if stops <= _MANY_STOPS else _ZOOMED_FAR_IN
