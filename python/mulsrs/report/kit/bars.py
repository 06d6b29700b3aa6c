"""Horizontal bars, so that long names in any script stay level."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mulsrs.report.kit.axes import WIDTH, Axis, Scale, ticks
from mulsrs.report.kit.colors import GREY, GRID, INK, MUTED, category
from mulsrs.report.kit.drawing import Box, Drawing, Line, Shape, Text, shorten, text_width
from mulsrs.report.kit.figure import Chart, Key, box_key
from mulsrs.report.kit.numbers import Format, compact

_ROWS_IN_ONE_PANEL = 14
_WIDEST_LABEL = 160


@dataclass(frozen=True)
class Series:
    """One value for each label. Series of the same `tier` are stacked; tiers lie one under another."""

    name: str
    values: Sequence[float]
    color: str | None = None
    tier: int = 0


def bars(
    labels: Sequence[str],
    series: Sequence[Series],
    *,
    axis: Axis,
    limits: Series | None = None,
    format: Format = compact,
) -> Chart:
    """Each bar ends in its total, as `format` writes it. `limits` are marked across the bars. Many rows fold in two."""
    layout = _Layout(labels, series, axis, limits, format)
    fold = len(labels) if len(labels) <= _ROWS_IN_ONE_PANEL else math.ceil(len(labels) / 2)
    panels = [layout.panel(range(fold), fold)] + (
        [layout.panel(range(fold, len(labels)), fold)] if fold < len(labels) else []
    )
    keys = [box_key(one.name, color) for one, color in layout.series if one.name]
    if layout.limits and limits:
        keys.append(Key(limits.name, [Line([(0, -6), (0, 6)], INK, 2)]))
    return Chart(panels, keys)


class _Layout:
    def __init__(
        self,
        labels: Sequence[str],
        series: Sequence[Series],
        axis: Axis,
        limits: Series | None,
        format: Format,
    ) -> None:
        self.labels, self.axis, self.format = labels, axis, format
        self.series = [(one, one.color or category(index)) for index, one in enumerate(series)]
        self.tiers = 1 + max((one.tier for one in series), default=0)
        stacks = [
            self._values(row, tier) for row in range(len(labels)) for tier in range(self.tiers)
        ]
        ends = [sum(side(0.0, value) for value in stack) for stack in stacks for side in (min, max)]
        # A limit far beyond every bar would squeeze them all to nothing.
        in_sight = 4 * max(ends, default=0) or math.inf
        self.limits = {
            row: limit
            for row, limit in enumerate(limits.values if limits else ())
            if limit < in_sight
        }
        values = [0.0, *ends, *self.limits.values()]
        low, high = min(values), max(values) if any(values) else 1.0
        self.ticks = {
            at: text
            for at, text in ticks(values, axis, 5).items()
            if low <= at <= high * (1 + 1e-9)
        }
        self.left = min(_WIDEST_LABEL, max(map(text_width, labels), default=0)) + 9
        room = max((text_width(format(sum(stack)), 10) for stack in stacks), default=0) + 8
        self.x = Scale(low, high, self.left, WIDTH - max(room, 20))

    def panel(self, rows: range, places: int) -> Drawing:
        thickness = 10 if self.tiers > 1 else 20 if len(self.labels) <= 8 else 14
        pitch = self.tiers * (thickness + 1) + thickness // 2
        bottom = places * pitch + 2
        middle = (self.x.start + self.x.end) / 2
        shapes: list[Shape] = [
            Text((middle, bottom + 27), self.axis.label, color=MUTED, anchor="middle")
        ]
        for value, text in self.ticks.items():
            x = self.x(value)
            shapes += [
                Line([(x, 0), (x, bottom)], GRID if value else GREY),
                Text((x, bottom + 10), text, color=MUTED, anchor="middle"),
            ]
        for place, row in enumerate(rows):
            y = (place + 0.5) * pitch + 1
            shapes.append(
                Text((self.left - 7, y), shorten(self.labels[row], _WIDEST_LABEL), anchor="end")
            )
            for tier in range(self.tiers):
                shapes += self._bar(
                    row, tier, y + (tier - (self.tiers - 1) / 2) * (thickness + 1), thickness
                )
        return Drawing(WIDTH, bottom + 36, shapes)

    def _values(self, row: int, tier: int) -> list[float]:
        return [one.values[row] for one, _ in self.series if one.tier == tier]

    def _bar(self, row: int, tier: int, y: float, thickness: float) -> list[Shape]:
        shapes: list[Shape] = []
        below = above = 0.0
        for one, color in self.series:
            if one.tier == tier and (value := one.values[row]):
                start = above if value > 0 else below + value
                above, below = above + max(value, 0), below + min(value, 0)
                width = self.x(abs(value)) - self.x(0)
                tip = (
                    f"{', '.join(filter(None, (self.labels[row], one.name)))}: {self.format(value)}"
                )
                shapes.append(
                    Box(
                        self.x(start),
                        y - thickness / 2,
                        max(width - 0.6, 0.4),
                        thickness,
                        color,
                        tip,
                    )
                )
        total, end = self.format(above + below), self.x(above) + 4
        if row in self.limits:
            limit = self.x(self.limits[row])
            shapes.append(
                Line([(limit, y - thickness / 2 - 1), (limit, y + thickness / 2 + 1)], INK, 2)
            )
            if end - 6 < limit < end + text_width(total, 10) + 3:
                end = limit + 5
        return [*shapes, Text((end, y), total, 10, MUTED, halo=True)]
