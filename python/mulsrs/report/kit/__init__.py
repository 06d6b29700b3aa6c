"""The parts that every report is built from. They know nothing of plans."""

from mulsrs.report.kit.axes import Axis
from mulsrs.report.kit.bars import Series, bars
from mulsrs.report.kit.colors import ALERT, RAIL, ROAD
from mulsrs.report.kit.figure import Chart, Figure
from mulsrs.report.kit.histogram import histogram
from mulsrs.report.kit.matrix import matrix
from mulsrs.report.kit.numbers import amount, compact, fixed, percent, plain, short_percent, whole
from mulsrs.report.kit.page import (
    Abreast,
    Block,
    Code,
    Map,
    Notes,
    Page,
    Paragraph,
    Section,
    Stat,
    Stats,
)
from mulsrs.report.kit.plots import Curve, plot
from mulsrs.report.kit.table import Column, Table

__all__ = [
    "ALERT",
    "RAIL",
    "ROAD",
    "Abreast",
    "Axis",
    "Block",
    "Chart",
    "Code",
    "Column",
    "Curve",
    "Figure",
    "Map",
    "Notes",
    "Page",
    "Paragraph",
    "Section",
    "Series",
    "Stat",
    "Stats",
    "Table",
    "amount",
    "bars",
    "compact",
    "fixed",
    "histogram",
    "matrix",
    "percent",
    "plain",
    "plot",
    "short_percent",
    "whole",
]
