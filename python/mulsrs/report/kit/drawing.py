"""Shapes on a sheet, in pixels with y down.

A figure is laid out once in these, for the page and for print alike.
"""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from mulsrs.report.kit.colors import INK, WHITE

Point = tuple[float, float]
Symbol = Literal["circle", "square", "diamond", "triangle"]
Anchor = Literal["start", "middle", "end"]

FONTS = ("Arial", "Helvetica", "Liberation Sans")
DASHES = (3.0, 2.5)
"""Dash and gap, in line widths."""
OUTLINES: dict[Symbol, tuple[Point, ...]] = {
    "square": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    "diamond": ((0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0)),
    "triangle": ((0, -1.2), (1.1, 0.75), (-1.1, 0.75)),
}
"""The corners of each symbol that looks as large as a circle of radius 1."""

_BOLD_WIDENING = 1.07
_PLATE_MARGIN = 7


@dataclass(frozen=True)
class Line:
    points: Sequence[Point]
    color: str
    width: float = 1
    dashed: bool = False
    shift: Point = (0, 0)
    """Moves the line aside. Like its width, this does not grow when a map is zoomed."""


@dataclass(frozen=True)
class Strokes:
    """Any number of equal lines, as one cheap shape."""

    paths: Sequence[Sequence[Point]]
    color: str
    width: float


@dataclass(frozen=True)
class Area:
    """The inside of some outlines. Those of holes run the other way round."""

    outlines: Sequence[Sequence[Point]]
    fill: str


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    fill: str
    tip: str = ""


@dataclass(frozen=True)
class Disc:
    """An area, which grows when a map is zoomed."""

    at: Point
    radius: float
    fill: str
    edge: str = "none"


@dataclass(frozen=True)
class Dots:
    """Any number of equal dots, as one cheap shape."""

    points: Sequence[Point]
    color: str
    size: float


@dataclass(frozen=True)
class Marker:
    at: Point
    symbol: Symbol
    size: float
    fill: str
    edge: str = WHITE
    edge_width: float = 1
    tip: str = ""


@dataclass(frozen=True)
class Text:
    """One line, centred vertically on `at` + `shift`.

    A halo or a plate of colour keeps it legible over lines.
    """

    at: Point
    text: str
    size: float = 11
    color: str = INK
    anchor: Anchor = "start"
    bold: bool = False
    shift: Point = (0, 0)
    halo: bool = False
    plate: str | None = None

    @property
    def baseline(self) -> float:
        return self.shift[1] + 0.35 * self.size

    @property
    def extent(self) -> Point:
        """Width and height, with the plate."""
        width = text_width(self.text, self.size)
        if self.bold:
            width *= _BOLD_WIDENING
        if self.plate:
            width += _PLATE_MARGIN
        return width, self.size + 4


@dataclass(frozen=True)
class Group:
    """Shapes moved by `origin`. The page can show and hide a group by its layer."""

    shapes: Sequence["Shape"]
    origin: Point = (0, 0)
    layer: str = ""
    hidden: bool = False


Shape = Line | Strokes | Area | Box | Disc | Dots | Marker | Text | Group


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    shapes: Sequence[Shape]


def text_width(text: str, size: float = 11) -> float:
    """An estimate, on the wide side: the reader's fonts are unknown."""
    return size * sum(map(_letter_width, text))


def shorten(text: str, width: float, size: float = 11) -> str:
    """The text on one line, cut off with an ellipsis if it is wider than `width`."""
    text = " ".join(text.split())
    if text_width(text, size) <= width:
        return text
    used = text_width("…", size)
    for count, letter in enumerate(text):
        used += size * _letter_width(letter)
        if used > width:
            return text[:count].rstrip() + "…"
    return text


@lru_cache(maxsize=4096)
def _letter_width(letter: str) -> float:
    """As a share of the font's size."""
    if unicodedata.combining(letter):
        return 0
    if unicodedata.east_asian_width(letter) in "WF" or letter in "…@":
        return 1
    if letter in "mwMW%":
        return 0.88
    if letter in " ijltfrI.,:;'’!|()/-":
        return 0.3
    return 0.71 if letter.isupper() else 0.56
