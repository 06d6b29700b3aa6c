import pytest

from mulsrs.report.kit.colors import GREY, heat
from mulsrs.report.kit.drawing import Strokes
from mulsrs.report.schedule import schedule_page
from mulsrs.report.schedule.figures import line_diagrams
from mulsrs.report.schedule.line_axis import LineAxis
from tests.scheduling import junction


@pytest.fixture(scope="module")
def day():
    return junction.schedule()


def test_the_first_screen_says_how_many_are_on_time_and_on_how_many_trains(day):
    page = schedule_page(day)
    assert next(filter(None, page.sections[0].blocks)).text.endswith(
        "(61.9%) are on time, on 5 trains."
    )
    html = page.html()
    for name in ("figure-line-1", "figure-arrivals", "table-loading_lists", "table-waiting"):
        assert f'id="{name}"' in html


def test_the_diagram_shades_each_stretch_of_a_train_by_its_load(day):
    (panel,) = line_diagrams(day)[0].chart.panels
    paths = {shape.color: shape.paths for shape in panel.shapes if isinstance(shape, Strokes)}
    assert len(paths[heat(1.0)]) == 4  # every train leaves A full
    ((empty_from, empty_to),) = paths[GREY]  # t2, from B to C
    top = paths[heat(1.0)][0][0][1]
    assert empty_from[1] - top == pytest.approx((empty_to[1] - top) / 2)


@pytest.mark.parametrize(
    ("links", "rows"),
    [
        ({"bc": 2, "ab": 1}, "cba"),
        ({"ab": 1, "bc": 1, "bd": 2}, "abcbd"),
        ({"ab": 1, "bc": 1, "cd": 1, "da": 1}, "abcda"),
        ({"ab": 1, "bc": 1, "cd": 1, "bd": 2, "de": 1}, "abcde"),
    ],
    ids=["plain", "branch", "ring", "express"],
)
def test_a_line_of_any_shape_lies_on_one_axis_at_its_distances(links, rows):
    axis = LineAxis({tuple(link): km for link, km in links.items()})
    assert "".join(row.station for row in axis.rows) == rows
    for link, km in links.items():
        start_km, end_km = axis.ends[tuple(link)]
        assert abs(end_km - start_km) == pytest.approx(km)
