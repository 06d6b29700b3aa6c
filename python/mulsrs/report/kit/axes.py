"""Scales with round ticks, and the frame of a chart with two of them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from mulsrs.report.kit.colors import GREY, GRID, MUTED
from mulsrs.report.kit.drawing import Drawing, Line, Point, Shape, Text, shorten, text_width
from mulsrs.report.kit.numbers import Format, compact

WIDTH = 440
"""Of every panel: narrow enough for its text to be read on a phone, and in one column of a journal."""
_HEIGHT = 260


@dataclass(frozen=True)
class Axis:
    label: str = ""
    format: Format | None = None
    """Of the ticks. By default, with as few digits as tell them apart."""
    from_zero: bool = False
    whole: bool = False
    """Ticks only at whole numbers."""


@dataclass(frozen=True)
class Scale:
    """Maps values to pixels: `low` to `start` and `high` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least * (1 - 1e-9))


def ticks(values: Iterable[float], axis: Axis, most: int = 6) -> dict[float, str]:
    """Two or more round values, in order, that span the finite `values`; each with its text."""
    finite = [value for value in values if math.isfinite(value)] + [0.0] * axis.from_zero or [0.0]
    low, high = min(finite), max(finite)
    if high - low <= 1e-9 * abs(high):
        low, high = (low - 0.01 * abs(low), high + 0.01 * abs(high)) if high else (0.0, 1.0)
    step = max(round_step((high - low) / most), float(axis.whole))
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    marks = [count * step for count in range(first, max(last, first + 1) + 1)]
    return {mark: axis.format(mark) if axis.format else compact(mark, 12) for mark in marks}


class Frame:
    """Grid, ticks and labels around the values to be plotted."""

    def __init__(self, x: Axis, y: Axis, xs: Iterable[float], ys: Iterable[float]) -> None:
        across, up = ticks(xs, x), ticks(ys, y, 5)
        left = max(map(text_width, up.values())) + 10
        right = WIDTH - text_width(across[max(across)]) / 2 - 6
        top, bottom = 28, _HEIGHT - 40
        self.x = Scale(min(across), max(across), left, right)
        self.y = Scale(min(up), max(up), bottom, top)
        self._shapes: list[Shape] = [
            Text((0, 8), shorten(y.label, WIDTH), color=MUTED),
            Text(
                ((left + right) / 2, _HEIGHT - 8),
                shorten(x.label, right - left),
                color=MUTED,
                anchor="middle",
            ),
        ]
        for value, label in up.items():
            level = self.y(value)
            self._shapes += [
                Line([(left, level), (right, level)], GREY if level == bottom else GRID),
                Text((left - 7, level), label, color=MUTED, anchor="end"),
            ]
        for value, label in across.items():
            self._shapes += [
                Line([(self.x(value), bottom), (self.x(value), bottom + 4)], GREY),
                Text((self.x(value), bottom + 13), label, color=MUTED, anchor="middle"),
            ]

    def point(self, x: float, y: float) -> Point:
        return self.x(x), self.y(y)

    def around(self, shapes: Iterable[Shape]) -> Drawing:
        return Drawing(WIDTH, _HEIGHT, [*self._shapes, *shapes])
