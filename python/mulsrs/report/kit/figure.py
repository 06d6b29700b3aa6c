"""A chart with its legend and its words, and the same set out on one sheet for print."""

from collections.abc import Sequence
from dataclasses import dataclass

from mulsrs.report.kit.colors import WHITE
from mulsrs.report.kit.drawing import Box, Drawing, Group, Line, Shape, Text, shorten, text_width

_MARGIN = 10
_KEY_HEIGHT = 19


@dataclass(frozen=True)
class Key:
    """A legend's entry. The swatch is drawn around (0, 0), in a space of 22 by 16."""

    label: str
    shapes: Sequence[Shape]

    @property
    def swatch(self) -> Drawing:
        return Drawing(22, 16, [Group(self.shapes, (11, 8))])


def box_key(label: str, color: str) -> Key:
    return Key(label, [Box(-6, -6, 12, 12, color)])


def line_key(label: str, color: str, width: float = 2, dashed: bool = False) -> Key:
    reach = 10 - width / 2
    return Key(label, [Line([(-reach, 0), (reach, 0)], color, width, dashed)])


@dataclass(frozen=True)
class Chart:
    """Panels that share a scale and a legend. They stand two abreast where there is room."""

    panels: Sequence[Drawing]
    keys: Sequence[Key] = ()


@dataclass(frozen=True)
class Figure:
    name: str
    """Its id on the page, and the name of its file."""
    title: str
    chart: Chart
    caption: str = ""


def sheet(chart: Chart) -> Drawing:
    """The legend and the panels on white, with no title: a paper gives its own."""
    abreast = min(2, len(chart.panels))
    step = max(panel.width for panel in chart.panels) + 2 * _MARGIN
    shapes, top = _legend(chart.keys, abreast * step - _MARGIN)
    for first in range(0, len(chart.panels), abreast):
        row = chart.panels[first : first + abreast]
        shapes += [Group(panel.shapes, (_MARGIN + column * step, top)) for column, panel in enumerate(row)]
        top += max(panel.height for panel in row) + _MARGIN
    return Drawing(abreast * step, top, [Box(0, 0, abreast * step, top, WHITE), *shapes])


def _legend(keys: Sequence[Key], right: float) -> tuple[list[Shape], float]:
    shapes: list[Shape] = []
    x, y = float(_MARGIN), _MARGIN + _KEY_HEIGHT / 2
    for key in keys:
        label = shorten(key.label, right - 50)
        width = 25 + text_width(label)
        if x + width > right:
            x, y = _MARGIN, y + _KEY_HEIGHT
        shapes += [Group(key.shapes, (x + 11, y)), Text((x + 25, y), label)]
        x += width + 12
    return shapes, y + _KEY_HEIGHT if keys else _MARGIN
