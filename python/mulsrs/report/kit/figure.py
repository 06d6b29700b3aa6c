"""A chart with its legend and its words."""

from collections.abc import Sequence
from dataclasses import dataclass

from mulsrs.report.kit.drawing import Box, Drawing, Group, Line, Shape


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
