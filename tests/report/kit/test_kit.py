import math
from xml.etree import ElementTree

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mulsrs.report.kit import ChartAxis, Curve, PageColumn, Series, Table, bars, histogram, plot
from mulsrs.report.kit.axes import ticks
from mulsrs.report.kit.drawing import Box, Drawing, Marker, Text, shorten, text_width
from mulsrs.report.kit.numbers import amount, compact, plain, spoken, whole
from mulsrs.report.kit.svg import to_svg

amounts = st.integers(-(10**15), 10**15).map(lambda thousandths: thousandths / 1000)


def shapes(chart, kind):
    return [shape for panel in chart.panels for shape in panel.shapes if isinstance(shape, kind)]


@pytest.mark.parametrize(
    ("write", "value", "text"),
    [
        (compact, 999_600, "1M"),
        (compact, -3_224_526, "−3.22M"),
        (compact, 0.35, "0.35"),
        (spoken, 49_870_811, "49.9 million"),
        (spoken, 45_312.4, "45,312"),
        (amount, 0.00351, "0.00351"),
        (amount, -1e-11, "0"),
        (whole, -0.2, "0"),
        (whole, math.inf, "unlimited"),
        (plain, 0.1 * 3, "0.3"),
    ],
)
def test_numbers_are_written_for_readers(write, value, text):
    assert write(value) == text


@given(st.lists(amounts, max_size=4))
def test_ticks_span_the_values_and_read_differently(values):
    marks = ticks(values, ChartAxis())
    slack = 1e-8 * (max(marks) - min(marks)) + 1e-15 * abs(max(marks))
    assert 2 <= len(set(marks.values())) == len(marks) <= 9
    assert all(min(marks) - slack <= value <= max(marks) + slack for value in values)


@given(st.lists(st.tuples(amounts, amounts), min_size=1, max_size=20))
def test_bars_stay_on_their_panel(rows):
    series = [
        Series(name, values) for name, values in zip("ab", zip(*rows, strict=True), strict=True)
    ]
    boxes = shapes(bars([str(row) for row in rows], series, axis=ChartAxis()), Box)
    assert len(boxes) == sum(value != 0 for row in rows for value in row)
    assert all(0 < box.x < box.x + box.width < 440 for box in boxes)


def test_bars_are_as_long_as_their_values_in_both_panels():
    chart = bars(
        [str(row) for row in range(20)], [Series("", [400] + [100] * 19)], axis=ChartAxis()
    )
    first, *_, last = shapes(chart, Box)
    assert len(chart.panels) == 2
    assert first.width == pytest.approx(4 * last.width, rel=0.01)


def test_a_histogram_counts_every_known_value():
    chart = histogram([Series("", [0.1, 0.1, 0.3, 0.7, math.nan])], x=ChartAxis(), y=ChartAxis())
    assert [box.tip.split(": ")[1] for box in shapes(chart, Box)] == ["2", "1", "1"]


def test_a_plot_leaves_out_unknown_points():
    chart = plot(
        [Curve("", [1, 2, 3, 4], [5, None, math.nan, 6], tips="abcd")], x=ChartAxis(), y=ChartAxis()
    )
    assert [marker.tip for marker in shapes(chart, Marker)] == ["a", "d"]


@given(st.text(max_size=60))
def test_any_name_fits_its_room_and_makes_well_formed_svg(name):
    assert text_width(shorten(name, 80)) <= 80 + 1e-9
    root = ElementTree.fromstring(to_svg(Drawing(10, 10, [Text((0, 0), name)]), name))
    assert [node.tag.split("}")[1] for node in root.iter()] == ["svg", "g", "text"]


def test_a_table_spells_out_what_is_missing_or_unlimited():
    frame = pl.DataFrame({"a": [1234.5678, None, math.inf], "b": [True, False, None]})
    rows = Table("t", "T", frame, [PageColumn("a", "A"), PageColumn("b", "B")]).rows()
    assert [[cell.text for cell in row] for row in rows] == [
        ["1,235", "yes"],
        ["–", "no"],
        ["unlimited", ""],
    ]
