"""A drawing as SVG, with plain attributes and live text so that any editor opens it."""

import re
from collections.abc import Iterable
from html import escape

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
    Point,
    Shape,
    Text,
)

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def to_svg(drawing: Drawing, label: str = "", *, standalone: bool = False) -> str:
    """`label` is what a screen reader says. A `standalone` file leaves out the layers that only the page can show."""
    width, height = _number(drawing.width), _number(drawing.height)
    role = f'role="img" aria-label="{_text(label)}"' if label else 'aria-hidden="true"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" '
        f'{role} font-family="{", ".join(FONTS)}, sans-serif" fill="none" stroke-linecap="round" '
        f'stroke-linejoin="round">{_shapes(drawing.shapes, standalone)}</svg>'
    )


def path_data(points: Iterable[Point]) -> str:
    return "M" + "L".join(map(_point, points))


def _shapes(shapes: Iterable[Shape], standalone: bool) -> str:
    return "".join(_shape(shape, standalone) for shape in shapes)


def _shape(shape: Shape, standalone: bool) -> str:
    match shape:
        case Line():
            return _line(shape)
        case Box(x, y, width, height, fill, tip):
            size = f'width="{_number(width)}" height="{_number(height)}"'
            return (
                f'<rect x="{_number(x)}" y="{_number(y)}" {size} fill="{fill}">{_tip(tip)}</rect>'
            )
        case Disc((x, y), radius, fill, edge):
            place = f'cx="{_number(x)}" cy="{_number(y)}" r="{_number(radius)}"'
            return f'<circle {place} fill="{fill}" stroke="{edge}" stroke-width="0.7"/>'
        case Dots(points, color, size):
            dots = "".join(f"M{_point(point)}h.001" for point in points)
            return (
                f'<path d="{dots}" stroke="{color}" stroke-width="{_number(size)}"/>'
                if dots
                else ""
            )
        case Marker():
            return _pinned(shape.at, _symbol(shape))
        case Text():
            return _pinned(shape.at, _words(shape, standalone))
        case Group():
            return _group(shape, standalone) if not (standalone and shape.hidden) else ""


def _group(group: Group, standalone: bool) -> str:
    attributes = f' transform="translate({_point(group.origin)})"' if any(group.origin) else ""
    attributes += f' data-layer="{_text(group.layer)}"' if group.layer else ""
    attributes += ' display="none"' if group.hidden else ""
    return f"<g{attributes}>{_shapes(group.shapes, standalone)}</g>"


def _line(line: Line) -> str:
    attributes = f'stroke="{line.color}" stroke-width="{_number(line.width)}"'
    if line.dashed:
        attributes += (
            f' stroke-dasharray="{" ".join(_number(line.width * part) for part in DASHES)}"'
        )
    if any(line.shift):
        attributes += f' class="shifted" transform="translate({_point(line.shift)})"'
    return f'<path d="{path_data(line.points)}" {attributes}/>'


def _pinned(at: Point, content: str) -> str:
    """What the map's script holds at one size, whatever the zoom."""
    return f'<g class="pin" transform="translate({_point(at)})">{content}</g>'


def _symbol(marker: Marker) -> str:
    radius = marker.size / 2
    paint = (
        f'fill="{marker.fill}" stroke="{marker.edge}" stroke-width="{_number(marker.edge_width)}"'
    )
    if marker.symbol == "circle":
        return f'<circle r="{_number(radius)}" {paint}>{_tip(marker.tip)}</circle>'
    outline = path_data((x * radius, y * radius) for x, y in OUTLINES[marker.symbol])
    return f'<path d="{outline}Z" {paint}>{_tip(marker.tip)}</path>'


def _words(text: Text, standalone: bool) -> str:
    font = f'x="{_number(text.shift[0])}" y="{_number(text.baseline)}" font-size="{_number(text.size)}"'
    font += (
        f' text-anchor="{text.anchor}"' * (text.anchor != "start")
        + ' font-weight="bold"' * text.bold
    )
    behind = ""
    if text.plate:
        width, height = text.extent
        corner = (
            f'x="{_number(text.shift[0] - width / 2)}" y="{_number(text.shift[1] - height / 2)}"'
        )
        behind = f'<rect {corner} width="{_number(width)}" height="{_number(height)}" rx="3" fill="{text.plate}"/>'
    words, halo = _text(text.text), f' stroke="{WHITE}" stroke-width="3"'
    if text.halo and standalone:
        # Word processors and some editors ignore paint-order, and would paint the halo over the letters.
        behind += f"<text {font}{halo}>{words}</text>"
    elif text.halo:
        font += f'{halo} paint-order="stroke"'
    return f'{behind}<text {font} fill="{text.color}">{words}</text>'


def _tip(tip: str) -> str:
    return f"<title>{_text(tip)}</title>" if tip else ""


def _text(text: str) -> str:
    return escape(_NOT_XML.sub("\ufffd", text))


def _point(point: Point) -> str:
    return f"{_number(point[0])} {_number(point[1])}"


def _number(value: float) -> str:
    return f"{value:z.2f}".rstrip("0").rstrip(".")
