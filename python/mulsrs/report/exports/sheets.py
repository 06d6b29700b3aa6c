"""A figure with its legend on one white sheet. It has no title: a paper gives its own."""

from collections.abc import Sequence

from mulsrs.report.kit import Chart, Map
from mulsrs.report.kit.colors import WHITE
from mulsrs.report.kit.drawing import Box, Drawing, Group, Shape, Text, shorten, text_width
from mulsrs.report.kit.figure import Key

_MARGIN = 10
_KEY_HEIGHT = 19
_SIDE = 200


def chart_sheet(chart: Chart) -> Drawing:
    """The legend above, and the panels two abreast."""
    abreast = min(2, len(chart.panels))
    step = max(panel.width for panel in chart.panels) + 2 * _MARGIN
    legend = _legend(chart.keys, abreast * step - 2 * _MARGIN)
    shapes: list[Shape] = [Group(legend.shapes, (_MARGIN, _MARGIN))]
    top = legend.height + 2 * _MARGIN
    for first in range(0, len(chart.panels), abreast):
        row = chart.panels[first : first + abreast]
        shapes += [
            Group(panel.shapes, (_MARGIN + column * step, top)) for column, panel in enumerate(row)
        ]
        top += max(panel.height for panel in row) + _MARGIN
    return Drawing(abreast * step, top, [Box(0, 0, abreast * step, top, WHITE), *shapes])


def map_sheet(shown: Map) -> Drawing:
    """The legend in a column on the right, by layer."""
    side: list[Shape] = []
    top = 2.0 * _MARGIN
    for layer in (layer for layer in shown.layers if layer.keys):
        side.append(Text((0, top + _KEY_HEIGHT / 2), shorten(layer.title, _SIDE - 20), bold=True))
        top += _KEY_HEIGHT
        for legend in (_legend(keys, _SIDE - _MARGIN) for keys in layer.keys):
            side.append(Group(legend.shapes, (0, top)))
            top += legend.height
        top += _MARGIN
    left, height = shown.drawing.width, max(shown.drawing.height, top)
    column = Group([Box(0, 0, _SIDE, height, WHITE), *side], (left, 0))
    return Drawing(
        left + _SIDE,
        height,
        [Box(0, 0, left + _SIDE, height, WHITE), *shown.drawing.shapes, column],
    )


def _legend(keys: Sequence[Key], width: float) -> Drawing:
    """Keys set like words, on as many lines as they need."""
    shapes: list[Shape] = []
    x, y = 0.0, _KEY_HEIGHT / 2
    for key in keys:
        label = shorten(key.label, width - 25)
        needed = 25 + text_width(label)
        if x and x + needed > width:
            x, y = 0, y + _KEY_HEIGHT
        shapes += [Group(key.shapes, (x + 11, y)), Text((x + 25, y), label)]
        x += needed + 12
    return Drawing(width, y + _KEY_HEIGHT / 2 if keys else 0, shapes)
