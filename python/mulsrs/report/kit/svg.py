"""A drawing as SVG, with plain attributes and live text so that any editor opens it."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from itertools import pairwise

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

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_HALO = f' stroke="{WHITE}" stroke-width="3"'


def to_svg(drawing: Drawing, label: str = "", *, standalone: bool = False) -> str:
    """`label` is what a screen reader says.

    A `standalone` file leaves out the layers that only the page can show.
    """
    width = _number(drawing.width)
    height = _number(drawing.height)
    attributes = [
        'xmlns="http://www.w3.org/2000/svg"',
        f'viewBox="0 0 {width} {height}" width="{width}" height="{height}"',
        f'role="img" aria-label="{_text(label)}"' if label else 'aria-hidden="true"',
        f'font-family="{", ".join(FONTS)}, sans-serif"',
        'fill="none" stroke-linecap="round" stroke-linejoin="round"',
    ]
    return f"<svg {' '.join(attributes)}>{_shapes(drawing.shapes, standalone)}</svg>"


def path_data(points: Iterable[Point]) -> str:
    return "M" + "L".join(map(_point, points))


def _shapes(shapes: Iterable[Shape], standalone: bool) -> str:
    return "".join(_shape(shape, standalone) for shape in shapes)


def _shape(shape: Shape, standalone: bool) -> str:
    match shape:
        case Line():
            return _line(shape)
        case Strokes(paths, color, width):
            return _stroked("".join(map(_short_path_data, paths)), color, width)
        case Area(outlines, fill):
            closed = "".join(f"{_short_path_data(outline)}z" for outline in outlines)
            return f'<path d="{closed}" fill="{fill}"/>'
        case Box(x, y, width, height, fill, tip):
            corner = f'x="{_number(x)}" y="{_number(y)}"'
            size = f'width="{_number(width)}" height="{_number(height)}"'
            return f'<rect {corner} {size} fill="{fill}">{_tip(tip)}</rect>'
        case Disc((x, y), radius, fill, edge):
            place = f'cx="{_number(x)}" cy="{_number(y)}" r="{_number(radius)}"'
            return f'<circle {place} fill="{fill}" stroke="{edge}" stroke-width="0.7"/>'
        case Dots(points, color, size):
            # A stroke of next to no length is all round cap.
            return _stroked("".join(f"M{_point(point)}h.001" for point in points), color, size)
        case Marker():
            return _pinned(shape.at, _symbol(shape))
        case Text():
            return _pinned(shape.at, _words(shape, standalone))
        case Group():
            return _group(shape, standalone)


def _group(group: Group, standalone: bool) -> str:
    if group.hidden and standalone:
        return ""
    attributes = ""
    if any(group.origin):
        attributes += f' transform="translate({_point(group.origin)})"'
    if group.layer:
        attributes += f' data-layer="{_text(group.layer)}"'
    if group.hidden:
        attributes += ' display="none"'
    return f"<g{attributes}>{_shapes(group.shapes, standalone)}</g>"


def _line(line: Line) -> str:
    attributes = f'stroke="{line.color}" stroke-width="{_number(line.width)}"'
    if line.dashed:
        dashes = " ".join(_number(line.width * part) for part in DASHES)
        attributes += f' stroke-dasharray="{dashes}"'
    if any(line.shift):
        attributes += f' class="shifted" transform="translate({_point(line.shift)})"'
    return f'<path d="{path_data(line.points)}" {attributes}/>'


def _stroked(data: str, color: str, width: float) -> str:
    if not data:
        return ""
    return f'<path d="{data}" stroke="{color}" stroke-width="{_number(width)}"/>'


def _short_path_data(points: Sequence[Point]) -> str:
    """Steps from point to point, to a tenth of a pixel: half the text of the points themselves."""
    tenths = [(round(10 * x), round(10 * y)) for x, y in points]
    steps = [(x1 - x0, y1 - y0) for (x0, y0), (x1, y1) in pairwise(tenths)]
    start, *onward = (f"{x / 10:g} {y / 10:g}" for x, y in [tenths[0], *steps])
    return f"M{start}l{' '.join(onward)}".replace(" -", "-")


def _pinned(at: Point, content: str) -> str:
    """What the map's script holds at one size, whatever the zoom."""
    return f'<g class="pin" transform="translate({_point(at)})">{content}</g>'


def _symbol(marker: Marker) -> str:
    radius = marker.size / 2
    edge = f'stroke="{marker.edge}" stroke-width="{_number(marker.edge_width)}"'
    paint = f'fill="{marker.fill}" {edge}'
    if marker.symbol == "circle":
        return f'<circle r="{_number(radius)}" {paint}>{_tip(marker.tip)}</circle>'
    outline = path_data((x * radius, y * radius) for x, y in OUTLINES[marker.symbol])
    return f'<path d="{outline}Z" {paint}>{_tip(marker.tip)}</path>'


def _words(text: Text, standalone: bool) -> str:
    font = f'x="{_number(text.shift[0])}" y="{_number(text.baseline)}"'
    font += f' font-size="{_number(text.size)}"'
    if text.anchor != "start":
        font += f' text-anchor="{text.anchor}"'
    if text.bold:
        font += ' font-weight="bold"'

    words = _text(text.text)
    behind = _plate(text) if text.plate else ""
    if text.halo and standalone:
        # Word processors and some editors ignore paint-order, and paint the halo over the letters.
        behind += f"<text {font}{_HALO}>{words}</text>"
    elif text.halo:
        font += f'{_HALO} paint-order="stroke"'
    return f'{behind}<text {font} fill="{text.color}">{words}</text>'


def _plate(text: Text) -> str:
    width, height = text.extent
    x, y = text.shift
    corner = f'x="{_number(x - width / 2)}" y="{_number(y - height / 2)}"'
    size = f'width="{_number(width)}" height="{_number(height)}"'
    return f'<rect {corner} {size} rx="3" fill="{text.plate}"/>'


def _tip(tip: str) -> str:
    return f"<title>{_text(tip)}</title>" if tip else ""


def _text(text: str) -> str:
    return escape(_NOT_XML.sub("\ufffd", text))


def _point(point: Point) -> str:
    return f"{_number(point[0])} {_number(point[1])}"


def _number(value: float) -> str:
    return f"{value:z.2f}".rstrip("0").rstrip(".")
