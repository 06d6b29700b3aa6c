"""Lines, steps and scattered points on two axes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from mulsrs.report.kit.axes import ChartAxis, Frame
from mulsrs.report.kit.colors import INK, category
from mulsrs.report.kit.drawing import Line, Marker, Point, Shape, Symbol
from mulsrs.report.kit.figure import Chart, Key, line_key
from mulsrs.report.kit.numbers import compact

_SYMBOLS: tuple[Symbol, ...] = ("circle", "square", "triangle", "diamond")
_MARKER_SIZE = 8
_CROWDED_MARKER_SIZE = 5
_CROWDED_FROM = 100
_LEVEL_WIDTH = 1.3


@dataclass(frozen=True)
class Curve:
    """`line` joins marked points, `points` only marks them, and `steps` holds each value.

    A point with a missing or infinite coordinate is left out. `tips` are shown on hovering.
    """

    name: str
    x: Sequence[float | None]
    y: Sequence[float | None]
    style: Literal["line", "points", "steps"] = "line"
    color: str | None = None
    tips: Sequence[str] = ()


class _Value(NamedTuple):
    x: float
    y: float
    tip: str


def plot(
    curves: Sequence[Curve],
    *,
    x: ChartAxis,
    y: ChartAxis,
    levels: Mapping[str, float] | None = None,
) -> Chart:
    """`levels` are named values of y, drawn as dashed rules."""
    levels = levels or {}
    values = [value for curve in curves for value in _known_values(curve)]
    xs = [value.x for value in values]
    ys = [value.y for value in values]
    frame = Frame(x, y, xs, [*ys, *levels.values()])

    shapes: list[Shape] = []
    keys = []
    for index, curve in enumerate(curves):
        color = curve.color or category(index)
        symbol = _SYMBOLS[index % len(_SYMBOLS)]
        shapes += _trace(curve, frame, color, symbol)
        if curve.name:
            keys.append(_key(curve, color, symbol))
    for index, (name, level) in enumerate(levels.items()):
        color = category(len(curves) + index) if index else INK
        ends = [(frame.x.start, frame.y(level)), (frame.x.end, frame.y(level))]
        shapes.append(Line(ends, color, _LEVEL_WIDTH, dashed=True))
        keys.append(line_key(name, color, _LEVEL_WIDTH, dashed=True))
    return Chart([frame.around(shapes)], keys)


def _known_values(curve: Curve) -> list[_Value]:
    values = []
    for index, (x, y) in enumerate(zip(curve.x, curve.y, strict=True)):
        if x is None or y is None or not math.isfinite(x + y):
            continue
        tip = curve.tips[index] if curve.tips else f"{compact(x, 4)}, {compact(y, 4)}"
        values.append(_Value(x, y, tip))
    return values


def _trace(curve: Curve, frame: Frame, color: str, symbol: Symbol) -> list[Shape]:
    marked = _known_values(curve)
    points = [frame.point(value.x, value.y) for value in marked]
    if curve.style == "steps":
        points = _as_steps(points)
        marked = marked[-1:]

    shapes: list[Shape] = []
    if curve.style != "points" and len(points) > 1:
        shapes.append(Line(points, color, 2))
    size = _MARKER_SIZE if len(marked) < _CROWDED_FROM else _CROWDED_MARKER_SIZE
    for value in marked:
        shapes.append(Marker(frame.point(value.x, value.y), symbol, size, color, tip=value.tip))
    return shapes


def _as_steps(points: list[Point]) -> list[Point]:
    corners = points[:1]
    for (_, held_y), (x, y) in pairwise(points):
        corners += [(x, held_y), (x, y)]
    return corners


def _key(curve: Curve, color: str, symbol: Symbol) -> Key:
    shapes: list[Shape] = []
    if curve.style != "points":
        shapes += line_key("", color).shapes
    if curve.style != "steps":
        shapes.append(Marker((0, 0), symbol, _MARKER_SIZE, color))
    return Key(curve.name, shapes)
