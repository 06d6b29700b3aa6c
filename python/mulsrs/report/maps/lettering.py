"""Sets names beside their places so that none overlaps another, or a symbol.

Zooming in makes room for more.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mulsrs.case import Floats
from mulsrs.report.kit.drawing import Anchor, Group, Line, Marker, Text

ZOOMS = (0.35, 0.6, 1.0, 1.8, 3.2, 6.0, 12.0)
"""Names are set once for each. The page shows the set that suits its zoom; print, that for 1."""

# Right, left, above, below, then the corners: the order of preference.
_SIDES = np.array(
    [(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)], dtype=float
)
_IS_CORNER = _SIDES.all(axis=1, keepdims=True)
_CLEARANCE_SHARES = np.where(_IS_CORNER, (0.4, 0.9), 1)
_ANCHORS: dict[float, Anchor] = {1: "start", 0: "middle", -1: "end"}

# In pixels.
_SAMPLE_SPACING = 3.0
_PADDING = 3
_SHEET_MARGIN = 4
_TOUCHING = 5
_LONG_NAME = 90

# What speaks against a spot, in pixels of track hidden by the name.
_COST_OF_TOUCHING = 12
_COST_OF_A_SECOND_LINE = 15
_COST_OF_MISLEADING = 500
_COST_OF_COVERING = 1000

_RIVAL_SIZE = 0.8
"""A symbol of this share of the size of a name's own could be taken for it."""


@dataclass(frozen=True)
class Name:
    text: Text
    clearance: float
    """The radius of the place's symbol."""
    from_zoom: float = 0
    insistent: bool = False
    """Set over a symbol rather than left out."""


def name_layers(
    names: Sequence[Name],
    symbols: Sequence[Marker],
    avoided: Sequence[Line],
    size: tuple[float, float],
) -> list[Group]:
    """Earlier names take precedence. One that finds no room is left out at that zoom.

    A name may lie on an `avoided` line, but it keeps off the wider ones where it can.
    """
    layers = []
    for zoom in ZOOMS:
        sheet = _Sheet(symbols, avoided, size, zoom, len(names))
        texts = [text for name in names if name.from_zoom <= zoom for text in sheet.set(name)]
        layers.append(Group(texts, layer=f"names-{zoom:g}", hidden=zoom != 1))
    return layers


class _Spot(NamedTuple):
    cost: float
    side: float
    """1 to the right of the place, -1 to its left, 0 above or below it."""
    shift: Floats
    half_size: Floats
    lines: list[Text]


class _Options(NamedTuple):
    """Where a name could stand: a row for each of `_SIDES`."""

    place: Floats
    shifts: Floats
    half_size: Floats
    clearance: float

    @property
    def centres(self) -> Floats:
        return self.place + self.shifts

    @property
    def reach(self) -> float:
        """Nothing farther from the place can matter."""
        return float(2 * self.half_size.max() + self.clearance + 2 * _PADDING)


class _Sheet:
    """The map at one zoom, in screen pixels."""

    def __init__(
        self,
        symbols: Sequence[Marker],
        avoided: Sequence[Line],
        size: tuple[float, float],
        zoom: float,
        most_names: int,
    ) -> None:
        self._zoom = zoom
        self._half_size = np.array(size) * zoom / 2
        self._track = _points_along(avoided, zoom)
        self._shrink = min(1.0, zoom**0.6 / 0.9)  # as the page shrinks symbols on a small map
        # The boxes that are taken: first the symbols, then the names set so far.
        self._centres = np.zeros((len(symbols) + most_names, 2))
        self._half_sizes = np.zeros_like(self._centres)
        for row, symbol in enumerate(symbols):
            self._centres[row] = np.array(symbol.at) * zoom
            self._half_sizes[row] = symbol.size * self._shrink / 2
        self._symbol_count = len(symbols)
        self._box_count = len(symbols)

    def set(self, name: Name) -> list[Text]:
        """The name's one or two lines in their best spot, which is then taken; or none."""
        spot = self._best_spot(name, [name.text])
        if spot.cost and (halves := _in_two(name.text)):
            spot = min(spot, self._best_spot(name, halves), key=lambda spot: spot.cost)
        if spot.cost == math.inf:
            return []
        self._centres[self._box_count] = np.array(name.text.at) * self._zoom + spot.shift
        self._half_sizes[self._box_count] = spot.half_size + 1
        self._box_count += 1
        return _lines_in(spot)

    def _best_spot(self, name: Name, lines: list[Text]) -> _Spot:
        width = max(line.extent[0] for line in lines)
        height = len(lines) * (name.text.extent[1] - 2)
        half_size = np.array([width, height]) / 2
        clearance = name.clearance * self._shrink + _PADDING
        shifts = _SIDES * (half_size + clearance * _CLEARANCE_SHARES)
        options = _Options(np.array(name.text.at) * self._zoom, shifts, half_size, clearance)

        costs = self._track_hidden(options) + self._crowding(name, options)
        costs += _COST_OF_A_SECOND_LINE * (len(lines) - 1)
        extents = np.abs(options.centres - self._half_size) + half_size + _SHEET_MARGIN
        costs[(extents > self._half_size).any(axis=1)] = math.inf
        best = costs.argmin()
        return _Spot(costs[best], _SIDES[best, 0], shifts[best], half_size, lines)

    def _track_hidden(self, options: _Options) -> Floats:
        x, y = options.place
        first, end = np.searchsorted(self._track[:, 0], (x - options.reach, x + options.reach))
        track = self._track[first:end]
        reach_y = 2 * options.half_size[1] + options.clearance + _PADDING
        track = track[np.abs(track[:, 1] - y) < reach_y]
        offsets = np.abs(options.centres[:, None] - track[:, :2])
        is_hidden = (offsets < options.half_size + _PADDING).all(axis=2)
        return np.asarray(is_hidden @ track[:, 2])

    def _crowding(self, name: Name, options: _Options) -> Floats:
        """What each option costs for the symbols and names around it; infinite if they bar it."""
        taken = slice(self._box_count)
        away = np.abs(self._centres[taken] - options.place) - self._half_sizes[taken]
        near = np.flatnonzero(away.max(axis=1) < options.reach)
        centres = self._centres[near]
        half_sizes = self._half_sizes[near]
        is_symbol = near < self._symbol_count

        # Option × box.
        offsets = np.abs(options.centres[:, None] - centres)
        gaps = (offsets - options.half_size - half_sizes).max(axis=2)
        covers = gaps < 0
        touches = gaps < _TOUCHING

        # A name that all but touches another symbol or name could be read as belonging to it.
        is_stranger = (centres != options.place).any(axis=1)
        costs = _COST_OF_TOUCHING * (touches & is_stranger).sum(axis=1, dtype=float)
        costs += _COST_OF_COVERING * covers.sum(axis=1)

        # One that sits squarely over or under a symbol as large as its own will be.
        is_rival = is_symbol & (half_sizes[:, 0] >= _RIVAL_SIZE * name.clearance * self._shrink)
        squarely = np.minimum(options.half_size[0], np.abs(options.shifts[:, :1]) - 1)
        misleads = (is_rival & touches & (offsets[:, :, 0] < squarely)).any(axis=1)
        costs[misleads] += _COST_OF_MISLEADING if name.insistent or name.text.plate else math.inf

        barring = covers & ~is_symbol if name.insistent else covers
        costs[barring.any(axis=1)] = math.inf
        return np.asarray(costs)


def _lines_in(spot: _Spot) -> list[Text]:
    """Anchored at the end next to their symbol, since the reader's font decides their width."""
    side = 0 if spot.lines[0].plate else spot.side
    half_width, half_height = spot.half_size.tolist()
    x = float(spot.shift[0] - side * half_width)
    top = float(spot.shift[1] - half_height)
    pitch = 2 * half_height / len(spot.lines)
    return [
        replace(line, anchor=_ANCHORS[side], shift=(x, top + (row + 0.5) * pitch))
        for row, line in enumerate(spot.lines)
    ]


def _in_two(text: Text) -> list[Text]:
    """A long name broken at the space nearest its middle; empty for any other."""
    spaces = [position for position, letter in enumerate(text.text) if letter == " "]
    if not spaces or text.plate or text.extent[0] < _LONG_NAME:
        return []
    space = min(spaces, key=lambda position: abs(2 * position - len(text.text)))
    return [replace(text, text=text.text[:space]), replace(text, text=text.text[space + 1 :])]


def _points_along(tracks: Sequence[Line], zoom: float) -> Floats:
    """Rows of x, y and width, a few pixels apart on every track, in order of x."""
    ends = np.array([line.points for line in tracks], dtype=float).reshape(-1, 2, 2) * zoom
    widths = np.array([line.width for line in tracks])
    starts = ends[:, 0]
    spans = ends[:, 1] - starts
    counts = np.ceil(np.linalg.norm(spans, axis=1) / _SAMPLE_SPACING).astype(int) + 1

    track = np.repeat(np.arange(len(ends)), counts)
    first_point = np.cumsum(counts) - counts
    share = (np.arange(len(track)) - first_point[track]) / counts[track]
    along = starts[track] + share[:, None] * spans[track]
    points: Floats = np.column_stack([along, widths[track]])
    return points[points[:, 0].argsort(kind="stable")]
