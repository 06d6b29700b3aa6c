"""Scales with round ticks, and the frame of a chart with two of them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from mulsrs.report.kit.colors import GREY, GRID, MUTED
from mulsrs.report.kit.drawing import Drawing, Line, Point, Shape, Text, shorten, text_width
from mulsrs.report.kit.numbers import Format, compact

WIDTH = 440
"""Of every panel: narrow enough to be read on a phone, and in one column of a journal."""
ROUNDING = 1e-9

_HEIGHT = 260
_TOP_MARGIN = 28
_BOTTOM_MARGIN = 40
_ROUND_STEPS = (1, 2, 5, 10)
_ALL_DIGITS = 12
_MARGIN_OF_ONE_VALUE = 0.01


@dataclass(frozen=True)
class ChartAxis:
    label: str = ""
    format: Format | None = None
    """Of the ticks. By default, with as few digits as tell them apart."""
    from_zero: bool = False
    whole: bool = False
    """Ticks only at whole numbers."""

    def tick_text(self, value: float) -> str:
        return self.format(value) if self.format else compact(value, _ALL_DIGITS)


@dataclass(frozen=True)
class Scale:
    """Maps values to pixels: `low` to `start` and `high` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return self.start + share * (self.end - self.start)


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    steps = (factor * power for factor in _ROUND_STEPS)
    return next(step for step in steps if step >= least * (1 - ROUNDING))


def ticks(values: Iterable[float], axis: ChartAxis, most: int = 6) -> dict[float, str]:
    """Two or more round values, in order, that span the finite `values`; each with its text."""
    low, high = _span(values, axis.from_zero)
    step = round_step((high - low) / most)
    if axis.whole:
        step = max(step, 1.0)
    first = math.floor(low / step + ROUNDING)
    last = max(math.ceil(high / step - ROUNDING), first + 1)
    return {count * step: axis.tick_text(count * step) for count in range(first, last + 1)}


def _span(values: Iterable[float], from_zero: bool) -> tuple[float, float]:
    """The least and the greatest value, moved apart if they are the same."""
    finite = [value for value in values if math.isfinite(value)]
    if from_zero or not finite:
        finite.append(0.0)
    low = min(finite)
    high = max(finite)
    if high - low > ROUNDING * abs(high):
        return low, high
    if high == 0:
        return 0.0, 1.0
    margin = _MARGIN_OF_ONE_VALUE * abs(high)
    return low - margin, high + margin


class Frame:
    """Grid, ticks and labels around the values to be plotted."""

    def __init__(
        self, x: ChartAxis, y: ChartAxis, xs: Iterable[float], ys: Iterable[float]
    ) -> None:
        x_ticks = ticks(xs, x)
        y_ticks = ticks(ys, y, most=5)
        left = max(map(text_width, y_ticks.values())) + 10
        right = WIDTH - text_width(x_ticks[max(x_ticks)]) / 2 - 6
        self.x = Scale(min(x_ticks), max(x_ticks), left, right)
        self.y = Scale(min(y_ticks), max(y_ticks), _HEIGHT - _BOTTOM_MARGIN, _TOP_MARGIN)

        under_the_middle = ((left + right) / 2, _HEIGHT - 8)
        self._shapes: list[Shape] = [
            Text((0, 8), shorten(y.label, WIDTH), color=MUTED),
            Text(under_the_middle, shorten(x.label, right - left), color=MUTED, anchor="middle"),
        ]
        for value, label in y_ticks.items():
            self._shapes += self._y_tick(value, label)
        for value, label in x_ticks.items():
            self._shapes += self._x_tick(value, label)

    def point(self, x: float, y: float) -> Point:
        return self.x(x), self.y(y)

    def around(self, shapes: Iterable[Shape]) -> Drawing:
        return Drawing(WIDTH, _HEIGHT, [*self._shapes, *shapes])

    def _y_tick(self, value: float, label: str) -> list[Shape]:
        level = self.y(value)
        color = GREY if level == self.y.start else GRID
        return [
            Line([(self.x.start, level), (self.x.end, level)], color),
            Text((self.x.start - 7, level), label, color=MUTED, anchor="end"),
        ]

    def _x_tick(self, value: float, label: str) -> list[Shape]:
        x = self.x(value)
        bottom = self.y.start
        return [
            Line([(x, bottom), (x, bottom + 4)], GREY),
            Text((x, bottom + 13), label, color=MUTED, anchor="middle"),
        ]
