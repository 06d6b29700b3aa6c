"""A drawing as PNG or PDF, painted by Matplotlib."""

import io
import warnings
from collections.abc import Iterable, Iterator
from typing import Any, Literal

import matplotlib
from matplotlib import font_manager, patheffects
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Polygon, Rectangle
from matplotlib.text import Text as Lettering
from matplotlib.transforms import Affine2D, Transform

from mulsrs.report.kit.colors import WHITE
from mulsrs.report.kit.drawing import (
    DASHES,
    FONTS,
    OUTLINES,
    Box,
    Disc,
    Dots,
    Drawing,
    Group,
    Line,
    Marker,
    Shape,
    Text,
)

_DPI = 300
_PIXELS_AN_INCH = 96
_POINTS = 72 / _PIXELS_AN_INCH
_ALIGNMENT: dict[str, Literal["left", "center", "right"]] = {
    "start": "left",
    "middle": "center",
    "end": "right",
}


def paint(drawing: Drawing, format: str) -> tuple[bytes, set[str]]:
    """The file's content, and the letters in it that no installed font has."""
    figure = Figure((drawing.width / _PIXELS_AN_INCH, drawing.height / _PIXELS_AN_INCH))
    sheet = (
        Affine2D().translate(0, -drawing.height).scale(1 / drawing.width, -1 / drawing.height)
        + figure.transFigure
    )
    artists = list(_artists(drawing.shapes, sheet))
    lettering = [artist for artist in artists if isinstance(artist, Lettering)]
    families, missing = _fonts_for("".join(text.get_text() for text in lettering))
    for text in lettering:
        text.set_fontfamily(families)
        if families[0] not in FONTS:
            text.set_fontsize(
                float(text.get_fontsize()) * 0.88
            )  # the fallback is wider than the layout assumes
    for depth, artist in enumerate(artists):
        figure.add_artist(artist).set_zorder(depth)
    content = io.BytesIO()
    # Journals ask for TrueType fonts in a PDF. A user's own Matplotlib settings must not crop or retypeset the sheet.
    style: Any = {"pdf.fonttype": 42, "savefig.bbox": "standard"}
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format=format, dpi=_DPI)
    return content.getvalue(), missing


def _fonts_for(text: str) -> tuple[list[str], set[str]]:
    """The page's font if it is installed, then whichever fonts have the letters that are still missing."""
    regular = {
        font.name: font.fname
        for font in font_manager.fontManager.ttflist
        if font.weight == 400 and font.style == "normal"
    }
    others = sorted(
        (name for name in regular if "Last Resort" not in name),
        key=lambda name: ("Sans" not in name, "Mono" in name, name),
    )
    families, missing = [], set(text) | {"a"}
    for name in [*(name for name in FONTS if name in regular), "DejaVu Sans", *others]:
        font = font_manager.get_font(regular[name])
        if found := {letter for letter in missing if font.get_char_index(ord(letter))}:
            families.append(name)
            missing -= found
        if not missing:
            break
    return families, missing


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
        case Line(points, color, width, dashed, (dx, dy)):
            xs, ys = [x + dx for x, _ in points], [y + dy for _, y in points]
            style: Any = (0, DASHES) if dashed else "-"
            yield Line2D(
                xs,
                ys,
                color=color,
                linewidth=width * _POINTS,
                linestyle=style,
                solid_capstyle="round",
            )
        case Box(x, y, width, height, fill):
            yield Rectangle((x, y), width, height, facecolor=fill, linewidth=0)
        case Disc(at, radius, fill, edge):
            yield Circle(at, radius, facecolor=fill, edgecolor=edge, linewidth=0.7 * _POINTS)
        case Dots(points, color, size):
            xs, ys = [x for x, _ in points], [y for _, y in points]
            yield Line2D(
                xs,
                ys,
                color=color,
                linestyle="",
                marker="o",
                markersize=size * _POINTS,
                markeredgewidth=0,
            )
        case Marker((x, y), symbol, size, fill, edge, edge_width):
            colors: dict[str, Any] = {
                "facecolor": fill,
                "edgecolor": edge,
                "linewidth": edge_width * _POINTS,
            }
            if symbol == "circle":
                yield Circle((x, y), size / 2, **colors)
            else:
                yield Polygon(
                    [(x + dx * size / 2, y + dy * size / 2) for dx, dy in OUTLINES[symbol]],
                    **colors,
                )
        case Text():
            yield from _lettering(shape)


def _lettering(text: Text) -> Iterator[Artist]:
    x, y = text.at[0] + text.shift[0], text.at[1]
    if text.plate:
        width, height = text.extent
        corner = (x - width / 2, y + text.shift[1] - height / 2)
        yield Rectangle(corner, width, height, facecolor=text.plate, linewidth=0)
    # Outlined letters are shapes, so the halo goes under a second copy that stays text in a PDF.
    for effects in [[patheffects.Stroke(linewidth=3 * _POINTS, foreground=WHITE)]] * text.halo + [
        []
    ]:
        yield Lettering(
            x,
            y + text.baseline,
            text.text,
            color=text.color,
            fontsize=text.size * _POINTS,
            fontweight="bold" if text.bold else "normal",
            horizontalalignment=_ALIGNMENT[text.anchor],
            parse_math=False,
            usetex=False,
            path_effects=effects,
        )
