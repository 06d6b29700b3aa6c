"""Horizontal bars, so that long names in any script stay level."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mulsrs.report.kit.axes import ROUNDING, WIDTH, ChartAxis, Scale, ticks
from mulsrs.report.kit.colors import GREY, GRID, INK, MUTED, category
from mulsrs.report.kit.drawing import Box, Drawing, Line, Shape, Text, shorten, text_width
from mulsrs.report.kit.figure import Chart, Key, box_key
from mulsrs.report.kit.numbers import Format, compact

_ROWS_IN_ONE_PANEL = 14
_ROWS_OF_THICK_BARS = 8
_WIDEST_LABEL = 160
_TOTAL_SIZE = 10
_FARTHEST_LIMIT = 4
"""In lengths of the longest bar. A limit far beyond every bar would squeeze them all to nothing."""


@dataclass(frozen=True)
class Series:
    """One value for each label. Series of one `tier` are stacked; tiers lie one under another."""

    name: str
    values: Sequence[float]
    color: str | None = None
    tier: int = 0


def bars(
    labels: Sequence[str],
    series: Sequence[Series],
    *,
    axis: ChartAxis,
    limits: Series | None = None,
    format: Format = compact,
) -> Chart:
    """Each bar ends in its total, as `format` writes it. `limits` are marked across the bars.

    Many rows fold into two panels.
    """
    layout = _Layout(labels, series, axis, limits, format)
    rows = range(len(labels))
    if len(rows) <= _ROWS_IN_ONE_PANEL:
        panels = [layout.panel(rows, len(rows))]
    else:
        half = math.ceil(len(rows) / 2)
        panels = [layout.panel(rows[:half], half), layout.panel(rows[half:], half)]
    keys = [box_key(one.name, color) for one, color in layout.series if one.name]
    if limits and layout.limits:
        keys.append(Key(limits.name, [Line([(0, -6), (0, 6)], INK, 2)]))
    return Chart(panels, keys)


class _Layout:
    def __init__(
        self,
        labels: Sequence[str],
        series: Sequence[Series],
        axis: ChartAxis,
        limits: Series | None,
        format: Format,
    ) -> None:
        self.labels = labels
        self.axis = axis
        self.format = format
        self.series = [(one, one.color or category(index)) for index, one in enumerate(series)]
        self.tiers = 1 + max((one.tier for one in series), default=0)

        stacks = self._stacks()
        left_ends = [sum(min(value, 0.0) for value in stack) for stack in stacks]
        right_ends = [sum(max(value, 0.0) for value in stack) for stack in stacks]
        self.limits = _limits_in_sight(limits, max(right_ends, default=0))

        values = [0.0, *left_ends, *right_ends, *self.limits.values()]
        low = min(values)
        high = max(values) if any(values) else 1.0
        self.ticks = {
            value: text
            for value, text in ticks(values, axis, most=5).items()
            if low <= value <= high * (1 + ROUNDING)
        }

        widest_label = max(map(text_width, labels), default=0)
        totals = [format(sum(stack)) for stack in stacks]
        widest_total = max((text_width(total, _TOTAL_SIZE) for total in totals), default=0)
        self.left = min(_WIDEST_LABEL, widest_label) + 9
        self.x = Scale(low, high, self.left, WIDTH - max(widest_total + 8, 20))

    @property
    def thickness(self) -> int:
        if self.tiers > 1:
            return 10
        return 20 if len(self.labels) <= _ROWS_OF_THICK_BARS else 14

    def panel(self, rows: range, room_for_rows: int) -> Drawing:
        tier_pitch = self.thickness + 1
        row_pitch = self.tiers * tier_pitch + self.thickness // 2
        bottom = room_for_rows * row_pitch + 2
        shapes = self._grid(bottom)
        for position, row in enumerate(rows):
            y = (position + 0.5) * row_pitch + 1
            label = shorten(self.labels[row], _WIDEST_LABEL)
            shapes.append(Text((self.left - 7, y), label, anchor="end"))
            top_tier_y = y - (self.tiers - 1) / 2 * tier_pitch
            for tier in range(self.tiers):
                shapes += self._bar(row, tier, top_tier_y + tier * tier_pitch)
        return Drawing(WIDTH, bottom + 36, shapes)

    def _stacks(self) -> list[list[float]]:
        """The values that make up each bar."""
        return [
            [one.values[row] for one, _ in self.series if one.tier == tier]
            for row in range(len(self.labels))
            for tier in range(self.tiers)
        ]

    def _grid(self, bottom: float) -> list[Shape]:
        under_the_middle = ((self.x.start + self.x.end) / 2, bottom + 27)
        shapes: list[Shape] = [
            Text(under_the_middle, self.axis.label, color=MUTED, anchor="middle")
        ]
        for value, text in self.ticks.items():
            x = self.x(value)
            shapes.append(Line([(x, 0), (x, bottom)], GRID if value else GREY))
            shapes.append(Text((x, bottom + 10), text, color=MUTED, anchor="middle"))
        return shapes

    def _bar(self, row: int, tier: int, y: float) -> list[Shape]:
        shapes: list[Shape] = []
        left_end = 0.0
        right_end = 0.0
        for one, color in self.series:
            value = one.values[row]
            if one.tier != tier or not value:
                continue
            if value > 0:
                start = right_end
                right_end += value
            else:
                left_end += value
                start = left_end
            width = max(self.x(abs(value)) - self.x(0) - 0.6, 0.4)
            subject = ", ".join(name for name in (self.labels[row], one.name) if name)
            tip = f"{subject}: {self.format(value)}"
            top = y - self.thickness / 2
            shapes.append(Box(self.x(start), top, width, self.thickness, color, tip))
        return shapes + self._limit_and_total(row, y, right_end, right_end + left_end)

    def _limit_and_total(self, row: int, y: float, right_end: float, total: float) -> list[Shape]:
        shapes: list[Shape] = []
        text = self.format(total)
        text_x = self.x(right_end) + 4
        if row in self.limits:
            limit_x = self.x(self.limits[row])
            reach = self.thickness / 2 + 1
            shapes.append(Line([(limit_x, y - reach), (limit_x, y + reach)], INK, 2))
            strikes_the_text = text_x - 6 < limit_x < text_x + text_width(text, _TOTAL_SIZE) + 3
            if strikes_the_text:
                text_x = limit_x + 5
        return [*shapes, Text((text_x, y), text, _TOTAL_SIZE, MUTED, halo=True)]


def _limits_in_sight(limits: Series | None, longest_bar: float) -> dict[int, float]:
    """By row."""
    if limits is None:
        return {}
    farthest = _FARTHEST_LIMIT * longest_bar if longest_bar else math.inf
    return {row: limit for row, limit in enumerate(limits.values) if limit < farthest}
