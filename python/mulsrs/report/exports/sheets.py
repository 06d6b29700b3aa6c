"""A figure with its legend on one white sheet. It has no title: a paper gives its own."""

from collections.abc import Sequence

from mulsrs.report.kit import Chart, Map
from mulsrs.report.kit.colors import WHITE
from mulsrs.report.kit.drawing import Box, Drawing, Group, Shape, Text, shorten, text_width
from mulsrs.report.kit.figure import Key

_MARGIN = 10
_KEY_HEIGHT = 19
_SWATCH_WIDTH = 25
_KEY_GAP = 12
_SIDE_WIDTH = 200
_MOST_ABREAST = 2


def chart_sheet(chart: Chart) -> Drawing:
    """The legend above, and the panels two abreast."""
    abreast = min(_MOST_ABREAST, len(chart.panels))
    column_width = max(panel.width for panel in chart.panels) + 2 * _MARGIN
    width = abreast * column_width
    legend = _legend(chart.keys, width - 2 * _MARGIN)
    shapes: list[Shape] = [Group(legend.shapes, (_MARGIN, _MARGIN))]
    top = legend.height + 2 * _MARGIN
    for first in range(0, len(chart.panels), abreast):
        row = chart.panels[first : first + abreast]
        for column, panel in enumerate(row):
            shapes.append(Group(panel.shapes, (_MARGIN + column * column_width, top)))
        top += max(panel.height for panel in row) + _MARGIN
    return Drawing(width, top, [Box(0, 0, width, top, WHITE), *shapes])


def map_sheet(shown: Map) -> Drawing:
    """The legend in a column on the right, by layer."""
    drawing = shown.drawing
    legend = _legend_by_layer(shown)
    width = drawing.width + _SIDE_WIDTH
    height = max(drawing.height, legend.height)
    # Painted over the map, to hide whatever of it reaches past its frame.
    beside = Group([Box(0, 0, _SIDE_WIDTH, height, WHITE), *legend.shapes], (drawing.width, 0))
    below = Box(0, drawing.height, drawing.width, height - drawing.height, WHITE)
    return Drawing(width, height, [Box(0, 0, width, height, WHITE), *drawing.shapes, below, beside])


def _legend_by_layer(shown: Map) -> Drawing:
    shapes: list[Shape] = []
    top = 2.0 * _MARGIN
    for layer in shown.layers:
        if not layer.keys:
            continue
        title = shorten(layer.title, _SIDE_WIDTH - 2 * _MARGIN)
        shapes.append(Text((0, top + _KEY_HEIGHT / 2), title, bold=True))
        top += _KEY_HEIGHT
        for keys in layer.keys:
            legend = _legend(keys, _SIDE_WIDTH - _MARGIN)
            shapes.append(Group(legend.shapes, (0, top)))
            top += legend.height
        top += _MARGIN
    return Drawing(_SIDE_WIDTH, top, shapes)


def _legend(keys: Sequence[Key], width: float) -> Drawing:
    """Keys set like words, on as many lines as they need."""
    shapes: list[Shape] = []
    x = 0.0
    y = _KEY_HEIGHT / 2
    for key in keys:
        label = shorten(key.label, width - _SWATCH_WIDTH)
        key_width = _SWATCH_WIDTH + text_width(label)
        if x and x + key_width > width:
            x = 0.0
            y += _KEY_HEIGHT
        shapes.append(Group(key.shapes, (x + key.swatch.width / 2, y)))
        shapes.append(Text((x + _SWATCH_WIDTH, y), label))
        x += key_width + _KEY_GAP
    height = y + _KEY_HEIGHT / 2 if keys else 0
    return Drawing(width, height, shapes)
