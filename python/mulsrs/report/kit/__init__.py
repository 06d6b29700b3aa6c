"""The parts that every report is built from. They know nothing of plans."""

from mulsrs.report.kit.axes import ChartAxis
from mulsrs.report.kit.bars import Series, bars
from mulsrs.report.kit.colors import ALERT, INK, RAIL, ROAD, WHITE
from mulsrs.report.kit.drawing import Group, Line, Marker
from mulsrs.report.kit.figure import Chart, Figure, Key
from mulsrs.report.kit.histogram import histogram
from mulsrs.report.kit.matrix import matrix
from mulsrs.report.kit.numbers import amount, compact, fixed, percent, plain, short_percent, whole
from mulsrs.report.kit.page import (
    Abreast,
    Block,
    Code,
    Layer,
    Map,
    Notes,
    Page,
    Paragraph,
    Section,
    Slider,
    Stat,
    Stats,
    blocks_html,
    map_module,
    stylesheet,
)
from mulsrs.report.kit.plots import Curve, plot
from mulsrs.report.kit.table import PageColumn, Table

__all__ = [
    "ALERT",
    "INK",
    "RAIL",
    "ROAD",
    "WHITE",
    "Abreast",
    "Block",
    "Chart",
    "ChartAxis",
    "Code",
    "Curve",
    "Figure",
    "Group",
    "Key",
    "Layer",
    "Line",
    "Map",
    "Marker",
    "Notes",
    "Page",
    "PageColumn",
    "Paragraph",
    "Section",
    "Series",
    "Slider",
    "Stat",
    "Stats",
    "Table",
    "amount",
    "bars",
    "blocks_html",
    "compact",
    "fixed",
    "histogram",
    "map_module",
    "matrix",
    "percent",
    "plain",
    "plot",
    "short_percent",
    "stylesheet",
    "whole",
]
