"""The pages of the stages that are called alone."""

import polars as pl

from mulsrs.report.charts.screening import closeness_chart, weights_chart
from mulsrs.report.kit import (
    Block,
    ChartAxis,
    Figure,
    Page,
    Paragraph,
    Section,
    Series,
    histogram,
)
from mulsrs.report.kit.colors import GREY, RAIL
from mulsrs.solver import INDICATORS, Cover, Screening
from mulsrs.words import counted


def screening_page(screening: Screening) -> Page:
    pairs = screening.pairs
    text = (
        f"Of {counted(pairs.height, 'pair')}, {pairs['closeness'].count():,} are eligible, and "
        f"the lines' intakes admit {pairs['served'].sum():,}."
    )
    opening: list[Block | None] = [
        Paragraph(text, lead=True),
        weights_chart(screening.weights),
        closeness_chart(pairs),
    ]
    indicators = [_indicator(pairs, name) for name in INDICATORS]
    return Page("Screening", "", [Section("", opening), Section("Indicators", indicators)])


def cover_page(cover: Cover) -> Page:
    shares = cover.shares
    text = (
        f"{counted(shares['site'].n_unique(), 'terminal')} for "
        f"{counted(shares['customer'].n_unique(), 'customer')}. "
        f"No cover has fewer than {cover.bound:,}."
    )
    figure = None
    if shares.height:
        series = Series("", shares.group_by("site").len()["len"].to_list(), RAIL)
        chart = histogram([series], x=ChartAxis("customers", whole=True), y=ChartAxis("terminals"))
        figure = Figure("customers-by-terminal", "How many customers a terminal serves", chart)
    return Page("Cover", "", [Section("", [Paragraph(text, lead=True), figure])])


def _indicator(pairs: pl.DataFrame, name: str) -> Figure | None:
    eligible = pairs.drop_nulls(name)
    if eligible.is_empty():
        return None
    series = [
        Series("Admitted", eligible.filter(served=True)[name].to_list(), RAIL),
        Series("Not admitted", eligible.filter(served=False)[name].to_list(), GREY),
    ]
    return Figure(
        name, name.capitalize(), histogram(series, x=ChartAxis(name), y=ChartAxis("pairs"))
    )
