"""Charts on two axes: lines, scatter plots, histograms, and a matrix of shaded cells."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from mulsrs.report.kit.axes import WIDTH, Axis, Frame, ticks
from mulsrs.report.kit.bars import Series
from mulsrs.report.kit.colors import INK, MUTED, RAIL, blend, category, ink_on
from mulsrs.report.kit.drawing import (
    Box,
    Drawing,
    Line,
    Marker,
    Point,
    Shape,
    Symbol,
    Text,
    shorten,
    text_width,
)
from mulsrs.report.kit.figure import Chart, Key, box_key, line_key
from mulsrs.report.kit.numbers import compact, whole

_SYMBOLS: tuple[Symbol, ...] = ("circle", "square", "triangle", "diamond")


@dataclass(frozen=True)
class Curve:
    """`line` joins marked points, `points` only marks them, and `steps` holds each value until the next.

    A point with a missing or infinite coordinate is left out. `tips` are shown on hovering over the points.
    """

    name: str
    x: Sequence[float | None]
    y: Sequence[float | None]
    style: Literal["line", "points", "steps"] = "line"
    color: str | None = None
    tips: Sequence[str] = ()


def plot(
    curves: Sequence[Curve], *, x: Axis, y: Axis, levels: Mapping[str, float] | None = None
) -> Chart:
    """`levels` are named values of y, drawn as dashed rules."""
    levels = levels or {}
    known = [_known_points(curve) for curve in curves]
    everywhere = [point for points in known for point, _ in points]
    frame = Frame(
        x, y, (at[0] for at in everywhere), [*(at[1] for at in everywhere), *levels.values()]
    )
    shapes: list[Shape] = []
    keys = []
    for index, (curve, points) in enumerate(zip(curves, known, strict=True)):
        color, symbol = curve.color or category(index), _SYMBOLS[index % len(_SYMBOLS)]
        placed = [(frame.point(*point), tip) for point, tip in points]
        shapes += _trace(curve.style, placed, color, symbol)
        if curve.name:
            stroke = [] if curve.style == "points" else line_key("", color).shapes
            mark = [] if curve.style == "steps" else [Marker((0, 0), symbol, 8, color)]
            keys.append(Key(curve.name, [*stroke, *mark]))
    for index, (name, level) in enumerate(levels.items()):
        color = category(len(curves) + index) if index else INK
        shapes.append(
            Line(
                [(frame.x.start, frame.y(level)), (frame.x.end, frame.y(level))],
                color,
                1.3,
                dashed=True,
            )
        )
        keys.append(line_key(name, color, 1.3, dashed=True))
    return Chart([frame.around(shapes)], keys)


def _known_points(curve: Curve) -> list[tuple[Point, str]]:
    return [
        ((x, y), curve.tips[index] if curve.tips else f"{compact(x, 4)}, {compact(y, 4)}")
        for index, (x, y) in enumerate(zip(curve.x, curve.y, strict=True))
        if x is not None and y is not None and math.isfinite(x + y)
    ]


def _trace(style: str, placed: list[tuple[Point, str]], color: str, symbol: Symbol) -> list[Shape]:
    points = [point for point, _ in placed]
    if style == "steps":
        points = points[:1] + [
            corner for (_, y), after in pairwise(points) for corner in ((after[0], y), after)
        ]
        placed = placed[-1:]
    line: list[Shape] = [Line(points, color, 2)] if style != "points" and len(points) > 1 else []
    return line + [
        Marker(point, symbol, 8 if len(placed) < 100 else 5, color, tip=tip)
        for point, tip in placed
    ]


def histogram(series: Sequence[Series], *, x: Axis, y: Axis) -> Chart:
    """Counts each series' values in some twenty bins of round width, and stacks the counts."""
    samples = [np.asarray(one.values, dtype=float) for one in series]
    edges = list(ticks(np.concatenate([np.zeros(0), *samples]).tolist(), x, 25))
    # Clipping keeps a value that rounding has put a hair outside the first or the last edge.
    counts = [
        np.histogram(sample[np.isfinite(sample)].clip(edges[0], edges[-1]), edges)[0]
        for sample in samples
    ]
    floor = np.zeros(len(edges) - 1)
    frame = Frame(x, replace(y, from_zero=True, whole=True), edges, sum(counts, floor).tolist())
    write = x.format or compact
    shapes: list[Shape] = []
    keys = []
    for index, (one, count) in enumerate(zip(series, counts, strict=True)):
        color = one.color or category(index)
        for at in np.flatnonzero(count).tolist():
            left, top = frame.point(edges[at], floor[at] + count[at])
            right, bottom = frame.point(edges[at + 1], floor[at])
            tip = f"{one.name} {write(edges[at])} to {write(edges[at + 1])}: {whole(count[at])}".strip()
            shapes.append(Box(left + 0.5, top, right - left - 1, bottom - top, color, tip))
        floor = floor + count
        keys += [box_key(one.name, color)] if one.name else []
    return Chart([frame.around(shapes)], keys)


def matrix(
    rows: Sequence[str],
    columns: Sequence[str],
    values: Sequence[Sequence[float]],
    *,
    down: str,
    across: str,
) -> Chart:
    """Cells as dark as their value, which is written in them where it fits. `down` and `across` name the two sides."""
    left = min(120, max(map(text_width, [*rows, down]))) + 9
    width, height = (WIDTH - left) / len(columns), max(14, min(44, 240 / len(rows)))
    size = 11 if width > 36 else 8
    most = max(max(row) for row in values) or 1
    shapes: list[Shape] = [
        Text((left + width * len(columns) / 2, 8), across, color=MUTED, anchor="middle"),
        Text((left - 7, 25), down, color=MUTED, anchor="end"),
    ]
    for column, name in enumerate(columns):
        shapes.append(
            Text(
                (left + (column + 0.5) * width, 25),
                shorten(name, width - 1, size),
                size,
                anchor="middle",
            )
        )
    for row, name in enumerate(rows):
        top = 35 + row * height
        shapes.append(Text((left - 7, top + height / 2), shorten(name, 120), anchor="end"))
        for column, value in enumerate(values[row]):
            fill = blend("#dcebf5", RAIL, value / most) if value else "#f5f6f8"
            tip = f"{name} → {columns[column]}: {whole(value)}"
            shapes.append(Box(left + column * width, top, width - 1, height - 1, fill, tip))
            text = compact(value, 3 if width > 36 else 2)
            if value and text_width(text, size) < width:
                middle = (left + (column + 0.5) * width, top + height / 2)
                shapes.append(Text(middle, text, size, ink_on(fill), "middle"))
    return Chart([Drawing(WIDTH, 37 + len(rows) * height, shapes)])
