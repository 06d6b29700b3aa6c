"""Sets names beside their places so that none overlaps another, or a symbol. Zooming in makes room for more."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from mulsrs.report.kit.drawing import Anchor, Group, Line, Marker, Text

ZOOMS = (0.35, 0.6, 1.0, 1.8, 3.2, 6.0, 12.0)
"""Names are set once for each. The page shows the set that suits its zoom; print shows the one for 1."""

# Right, left, above, below, then the corners: the order of preference.
_SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)], dtype=float)
_ANCHORS: dict[float, Anchor] = {1: "start", 0: "middle", -1: "end"}
_CELL = 3.0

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
    names: Sequence[Name], symbols: Sequence[Marker], tracks: Sequence[Line], size: tuple[float, float]
) -> list[Group]:
    """Earlier names take precedence. One that finds no room is left out at that zoom."""
    return [
        Group(_set_names(names, symbols, tracks, size, zoom), layer=f"names-{zoom:g}", hidden=zoom != 1)
        for zoom in ZOOMS
    ]


def _set_names(
    names: Sequence[Name], symbols: Sequence[Marker], tracks: Sequence[Line], size: tuple[float, float], zoom: float
) -> list[Text]:
    shrink = min(1.0, zoom**0.6 / 0.9)  # as the page shrinks symbols on a small map
    # Boxes are rows of x, y, half width, half height.
    taken = np.zeros((len(symbols) + len(names), 4))
    for row, symbol in enumerate(symbols):
        taken[row] = (symbol.at[0] * zoom, symbol.at[1] * zoom, *[symbol.size * shrink / 2] * 2)
    count, sheet, track = len(symbols), np.array(size) * zoom, _points_along(tracks, zoom)
    texts = []
    for name in (name for name in names if name.from_zoom <= zoom):
        at, half = np.array(name.text.at) * zoom, np.array(name.text.extent) / 2 - (0, 1)
        clearance = name.clearance * shrink + 3
        shifts = _SIDES * (half + clearance * np.where(_SIDES.all(axis=1, keepdims=True), (0.4, 0.9), 1))
        centres, reach = at + shifts, 2 * half[0] + clearance + 20
        rows = np.flatnonzero((np.abs(taken[:count, :2] - at) - taken[:count, 2:]).max(axis=1) < reach)
        near = taken[rows]
        gaps = (np.abs(centres[:, None] - near[:, :2]) - half - near[:, 2:]).max(axis=2)
        blocking = gaps[:, rows >= len(symbols)] if name.insistent else gaps
        free = (blocking >= 0).all(axis=1) & (centres - half >= 0).all(axis=1) & (centres + half <= sheet).all(axis=1)
        if not free.any():
            continue
        column = track[slice(*np.searchsorted(track[:, 0], (at[0] - reach, at[0] + reach)))]
        column = column[np.abs(column[:, 1] - at[1]) < 40]
        covered = (np.abs(centres[:, None] - column[:, :2]) < half + 3).all(axis=2) @ column[:, 2]
        # A name that all but touches another symbol could be read as that one's.
        strangers = (gaps[:, (near[:, :2] != at).any(axis=1)] < 5).sum(axis=1)
        side = int(np.where(free, covered + 8 * strangers + 1000 * (gaps < 0).sum(axis=1), np.inf).argmin())
        taken[count] = (*centres[side], *(half + 1))
        count += 1
        texts.append(_beside(name.text, _SIDES[side, 0], shifts[side], half[0]))
    return texts


def _beside(text: Text, side: float, shift: Floats, half_width: float) -> Text:
    """Anchors a name at the end next to its symbol, since its true width is the reader's font's to decide."""
    side = 0 if text.plate else side
    return replace(text, anchor=_ANCHORS[side], shift=(float(shift[0] - side * half_width), float(shift[1])))


def _points_along(tracks: Sequence[Line], zoom: float) -> Floats:
    """Rows of x, y and width, a few pixels apart on every track, in order of x."""
    ends = np.array([line.points for line in tracks], dtype=float).reshape(-1, 2, 2) * zoom
    counts = np.array([math.ceil(math.dist(*pair) / _CELL) + 1 for pair in ends.tolist()], dtype=int)
    track = np.repeat(np.arange(len(ends)), counts)
    share = (np.arange(len(track)) - (np.cumsum(counts) - counts)[track]) / counts[track]
    along = ends[track, 0] + share[:, None] * (ends[track, 1] - ends[track, 0])
    points: Floats = np.column_stack([along, np.array([line.width for line in tracks])[track]])
    return points[points[:, 0].argsort(kind="stable")]
