"""A drawing as PNG or PDF, painted by Matplotlib."""

import io
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal

import matplotlib
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, PathPatch, Polygon, Rectangle
from matplotlib.path import Path
from matplotlib.text import Text as Lettering
from matplotlib.transforms import Affine2D, Transform

from mulsrs.report.exports.fonts import fonts_for
from mulsrs.report.kit.colors import WHITE
from mulsrs.report.kit.drawing import (
    DASHES,
    FONTS,
    OUTLINES,
    Area,
    Box,
    Disc,
    Dots,
    Drawing,
    Group,
    Line,
    Marker,
    Point,
    Shape,
    Strokes,
    Text,
)

_DPI = 300
_PIXELS_AN_INCH = 96
_POINTS_A_PIXEL = 72 / _PIXELS_AN_INCH
_FALLBACK_FONT_SCALE = 0.88
"""Matplotlib's own font is wider than the layout assumes."""
_ALIGNMENT: dict[str, Literal["left", "center", "right"]] = {
    "start": "left",
    "middle": "center",
    "end": "right",
}
# Journals ask for TrueType fonts in a PDF, and a user's own settings must not crop the sheet.
_STYLE: Any = {"pdf.fonttype": 42, "savefig.bbox": "standard"}


def paint(drawing: Drawing, format: str) -> tuple[bytes, set[str]]:
    """The file's content, and the letters in it that no installed font has."""
    figure = Figure((drawing.width / _PIXELS_AN_INCH, drawing.height / _PIXELS_AN_INCH))
    y_up = Affine2D().translate(0, -drawing.height).scale(1 / drawing.width, -1 / drawing.height)
    artists = list(_artists(drawing.shapes, y_up + figure.transFigure))
    missing = _set_fonts([artist for artist in artists if isinstance(artist, Lettering)])
    for depth, artist in enumerate(artists):
        figure.add_artist(artist).set_zorder(depth)

    content = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the caller is told of them once
        figure.savefig(content, format=format, dpi=_DPI)
    return content.getvalue(), missing


def _set_fonts(lettering: list[Lettering]) -> set[str]:
    """Returns the letters that no font has."""
    families, missing = fonts_for("".join(text.get_text() for text in lettering))
    for text in lettering:
        text.set_fontfamily(families)
        if families[0] not in FONTS:
            text.set_fontsize(float(text.get_fontsize()) * _FALLBACK_FONT_SCALE)
    return missing


def _artists(shapes: Iterable[Shape], onto: Transform) -> Iterator[Artist]:
    for shape in shapes:
        if not isinstance(shape, Group):
            for artist in _painted(shape):
                artist.set_transform(onto)
                yield artist
        elif not shape.hidden:
            yield from _artists(shape.shapes, Affine2D().translate(*shape.origin) + onto)


def _painted(shape: Shape) -> Iterator[Artist]:
    match shape:
        case Line():
            yield _line(shape)
        case Strokes(paths, color, width):
            yield LineCollection(list(paths), colors=color, linewidths=width * _POINTS_A_PIXEL)
        case Area(outlines, fill):
            closed = [Path([*outline, outline[0]], closed=True) for outline in outlines]
            yield PathPatch(Path.make_compound_path(*closed), facecolor=fill, linewidth=0)
        case Box(x, y, width, height, fill):
            yield Rectangle((x, y), width, height, facecolor=fill, linewidth=0)
        case Disc(at, radius, fill, edge):
            edge_width = 0.7 * _POINTS_A_PIXEL
            yield Circle(at, radius, facecolor=fill, edgecolor=edge, linewidth=edge_width)
        case Dots(points, color, size):
            yield _dots(points, color, size)
        case Marker():
            yield _marker(shape)
        case Text():
            yield from _lettering(shape)


def _line(line: Line) -> Artist:
    dx, dy = line.shift
    style: Any = (0, DASHES) if line.dashed else "-"
    return Line2D(
        [x + dx for x, _ in line.points],
        [y + dy for _, y in line.points],
        color=line.color,
        linewidth=line.width * _POINTS_A_PIXEL,
        linestyle=style,
        solid_capstyle="round",
    )


def _dots(points: Sequence[Point], color: str, size: float) -> Artist:
    return Line2D(
        [x for x, _ in points],
        [y for _, y in points],
        color=color,
        linestyle="",
        marker="o",
        markersize=size * _POINTS_A_PIXEL,
        markeredgewidth=0,
    )


def _marker(marker: Marker) -> Artist:
    x, y = marker.at
    radius = marker.size / 2
    colors: dict[str, Any] = {
        "facecolor": marker.fill,
        "edgecolor": marker.edge,
        "linewidth": marker.edge_width * _POINTS_A_PIXEL,
    }
    if marker.symbol == "circle":
        return Circle(marker.at, radius, **colors)
    corners = [(x + dx * radius, y + dy * radius) for dx, dy in OUTLINES[marker.symbol]]
    return Polygon(corners, **colors)


def _lettering(text: Text) -> Iterator[Artist]:
    x = text.at[0] + text.shift[0]
    y = text.at[1]
    if text.plate:
        width, height = text.extent
        corner = (x - width / 2, y + text.shift[1] - height / 2)
        yield Rectangle(corner, width, height, facecolor=text.plate, linewidth=0)

    def letters(*effects: patheffects.AbstractPathEffect) -> Lettering:
        return Lettering(
            x,
            y + text.baseline,
            text.text,
            color=text.color,
            fontsize=text.size * _POINTS_A_PIXEL,
            fontweight="bold" if text.bold else "normal",
            horizontalalignment=_ALIGNMENT[text.anchor],
            parse_math=False,
            usetex=False,
            path_effects=list(effects),
        )

    # Outlined letters are shapes, so the halo goes under a second copy that stays text in a PDF.
    if text.halo:
        yield letters(patheffects.Stroke(linewidth=3 * _POINTS_A_PIXEL, foreground=WHITE))
    yield letters()
