"""Sets names beside their places so that none overlaps another, or a symbol. Zooming in makes room for more."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mulsrs.report.kit.drawing import Anchor, Group, Line, Marker, Text

ZOOMS = (0.35, 0.6, 1.0, 1.8, 3.2, 6.0, 12.0)
"""Names are set once for each. The page shows the set that suits its zoom; print shows the one for 1."""

# Right, left, above, below, then the corners: the order of preference.
_SIDES = np.array(
    [(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)], dtype=float
)
_ANCHORS: dict[float, Anchor] = {1: "start", 0: "middle", -1: "end"}
_NEARNESS = np.where(_SIDES.all(axis=1, keepdims=True), (0.4, 0.9), 1)
_CELL = 3.0
_LONG = 90

Floats = NDArray[np.float64]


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
    half: Floats
    lines: list[Text]


class _Sheet:
    """The map at one zoom, in screen pixels."""

    def __init__(
        self,
        symbols: Sequence[Marker],
        avoided: Sequence[Line],
        size: tuple[float, float],
        zoom: float,
        room: int,
    ) -> None:
        self._zoom, self._size, self._avoided = (
            zoom,
            np.array(size) * zoom,
            _points_along(avoided, zoom),
        )
        self._shrink = min(1.0, zoom**0.6 / 0.9)  # as the page shrinks symbols on a small map
        # Rows of x, y, half width and half height: the symbols, then the names set so far.
        self._boxes = np.zeros((len(symbols) + room, 4))
        for row, symbol in enumerate(symbols):
            self._boxes[row] = (
                symbol.at[0] * zoom,
                symbol.at[1] * zoom,
                *[symbol.size * self._shrink / 2] * 2,
            )
        self._symbols = self._count = len(symbols)

    def set(self, name: Name) -> list[Text]:
        """The name's one or two lines in their best spot, which is then taken; none if there is no room."""
        spot = self._best_spot(name, [name.text])
        if spot.cost and (halves := _in_two(name.text)):
            spot = min(spot, self._best_spot(name, halves), key=lambda spot: spot.cost)
        if spot.cost == math.inf:
            return []
        self._boxes[self._count] = (
            *(np.array(name.text.at) * self._zoom + spot.shift),
            *(spot.half + 1),
        )
        self._count += 1
        # Anchored at the end next to its symbol, since its true width is the reader's font's to decide.
        side = 0 if name.text.plate else spot.side
        x, top = spot.shift[0] - side * spot.half[0], spot.shift[1] - spot.half[1]
        pitch = 2 * spot.half[1] / len(spot.lines)
        return [
            replace(line, anchor=_ANCHORS[side], shift=(float(x), float(top + (row + 0.5) * pitch)))
            for row, line in enumerate(spot.lines)
        ]

    def _best_spot(self, name: Name, lines: list[Text]) -> _Spot:
        at, clearance = np.array(name.text.at) * self._zoom, name.clearance * self._shrink + 3
        half = (
            np.array(
                [max(line.extent[0] for line in lines), len(lines) * (name.text.extent[1] - 2)]
            )
            / 2
        )
        shifts = _SIDES * (half + clearance * _NEARNESS)
        centres, reach = at + shifts, 2 * half.max() + clearance + 6

        boxes = self._boxes[: self._count]
        rows = np.flatnonzero((np.abs(boxes[:, :2] - at) - boxes[:, 2:]).max(axis=1) < reach)
        gaps = (np.abs(centres[:, None] - boxes[rows, :2]) - half - boxes[rows, 2:]).max(axis=2)
        blocking = gaps[:, rows >= self._symbols] if name.insistent else gaps
        inside = (np.abs(centres - self._size / 2) + half + 4 <= self._size / 2).all(axis=1)

        points = self._avoided[
            slice(*np.searchsorted(self._avoided[:, 0], (at[0] - reach, at[0] + reach)))
        ]
        points = points[np.abs(points[:, 1] - at[1]) < 2 * half[1] + clearance + 3]
        covered = (np.abs(centres[:, None] - points[:, :2]) < half + 3).all(axis=2) @ points[:, 2]
        # A name that all but touches another symbol or name could be read as belonging to it.
        strangers = (gaps[:, (boxes[rows, :2] != at).any(axis=1)] < 5).sum(axis=1)
        costs = covered + 12 * strangers + 1000 * (gaps < 0).sum(axis=1) + 15 * (len(lines) - 1)
        # One that sits squarely over or under a symbol as large as its own will be.
        rivals = (rows < self._symbols) & (boxes[rows, 2] >= 0.8 * name.clearance * self._shrink)
        across = np.abs(centres[:, None, 0] - boxes[rows, 0])
        misleads = (
            rivals & (gaps < 5) & (across < np.minimum(half[0], np.abs(shifts[:, :1]) - 1))
        ).any(axis=1)
        costs[misleads] += 500 if name.insistent or name.text.plate else math.inf
        costs[~inside | (blocking < 0).any(axis=1)] = math.inf
        best = costs.argmin()
        return _Spot(costs[best], _SIDES[best, 0], shifts[best], half, lines)


def _in_two(text: Text) -> list[Text]:
    """A long name broken at the space nearest its middle; empty for any other."""
    spaces = [at for at, letter in enumerate(text.text) if letter == " "]
    if not spaces or text.plate or text.extent[0] < _LONG:
        return []
    at = min(spaces, key=lambda at: abs(2 * at - len(text.text)))
    return [replace(text, text=text.text[:at]), replace(text, text=text.text[at + 1 :])]


def _points_along(tracks: Sequence[Line], zoom: float) -> Floats:
    """Rows of x, y and width, a few pixels apart on every track, in order of x."""
    ends = np.array([line.points for line in tracks], dtype=float).reshape(-1, 2, 2) * zoom
    counts = np.array(
        [math.ceil(math.dist(*pair) / _CELL) + 1 for pair in ends.tolist()], dtype=int
    )
    track = np.repeat(np.arange(len(ends)), counts)
    share = (np.arange(len(track)) - (np.cumsum(counts) - counts)[track]) / counts[track]
    along = ends[track, 0] + share[:, None] * (ends[track, 1] - ends[track, 0])
    points: Floats = np.column_stack([along, np.array([line.width for line in tracks])[track]])
    return points[points[:, 0].argsort(kind="stable")]
