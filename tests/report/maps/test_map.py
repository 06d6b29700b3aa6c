import math
from dataclasses import replace

import polars as pl
import pytest

from mulsrs.plans import build_plan, decisions_of
from mulsrs.report.kit.drawing import Disc, Line, Marker, Text
from mulsrs.report.maps import Marks, marked_map, plan_map
from mulsrs.report.maps.layout import MapLayout
from mulsrs.report.maps.lettering import Name, name_layers
from mulsrs.report.maps.tracks import Pen, side_by_side
from tests.report.reading import repriced


def layer(shown, name, kind):
    [group] = [group for group in shown.drawing.shapes if group.layer == name]
    return [shape for shape in group.shapes if isinstance(shape, kind)]


def track(shown, layout, *ends):
    points = {layout.stations[end] for end in ends}
    return next(line for line in layer(shown, "lines", Line) if set(line.points) == points)


def test_north_is_up_and_a_km_is_as_long_across_as_up(town):
    at = MapLayout(town).stations
    assert at["b1"][1] < at["h"][1]
    assert math.dist(at["h"], at["b1"]) / 8 == pytest.approx(
        math.dist(at["a0"], at["h"]) / 10, rel=1e-3
    )


def test_a_line_is_as_wide_as_its_load(networked, town):
    shown = plan_map(networked)
    layout = MapLayout(town)
    trunk, branch, idle = (
        track(shown, layout, *ends).width for ends in (("a0", "h"), ("h", "b1"), ("a2", "a3"))
    )
    assert branch / trunk == pytest.approx(200 / 350)
    assert idle < trunk / 5


def test_compared_maps_share_one_scale_of_widths(networked, independent, town):
    both = [networked, independent]
    widths = [track(plan_map(plan, beside=both), MapLayout(town), "h", "a2").width for plan in both]
    assert widths[0] == widths[1]


def test_a_line_keeps_its_own_colour(networked, town):
    case = replace(town, lines=town.lines.with_columns(color=pl.Series(["#ee352e", None])))
    assert (
        track(plan_map(build_plan(case, decisions_of(networked))), MapLayout(case), "a0", "h").color
        == "#ee352e"
    )


def test_lines_that_share_track_lie_side_by_side(town):
    pens = {("A", "a0", "h"): Pen("#000000", 4.0), ("B", "h", "a0"): Pen("#ffffff", 2.0)}
    first, second = side_by_side(MapLayout(town), pens)
    assert math.dist(first.shift, second.shift) == pytest.approx(3)


def test_a_terminal_has_a_disc_of_its_radius(networked, town):
    at = MapLayout(town).stations
    [radius] = {disc.radius for disc in layer(plan_map(networked), "area", Disc)}
    assert radius == pytest.approx(math.dist(at["a0"], at["h"]) * 2 / 10, rel=1e-3)


def test_a_long_name_is_broken_in_two_where_one_line_has_no_room():
    name = Name(Text((100, 50), "Nanjing Railway Station"), 5)
    [roomy], [narrow] = (
        [layer.shapes for layer in name_layers([name], [], [], (width, 100)) if not layer.hidden]
        for width in (400, 140)
    )
    assert [text.text for text in roomy] == ["Nanjing Railway Station"]
    assert [text.text for text in narrow] == ["Nanjing Railway", "Station"]


def test_a_hub_traces_only_the_routes_that_change_line_there(networked):
    data = plan_map(networked).data
    [hub] = [place for place in data["places"] if place["kind"] == "hub"]
    assert [data["routes"][route]["ends"] for route in hub["routes"]] == ["D → b1"]


def test_marks_grow_with_their_value_and_show_it_on_a_click(networked, town):
    shown = marked_map(
        networked,
        Marks("Lost", stations={"h": 200, "a3": 50, "a2": 0}, links={("B", "h", "b1"): 200}),
    )
    sizes = {mark.at: mark.size for mark in layer(shown, "marks", Marker)}
    at = MapLayout(town).stations
    assert sizes.keys() == {at["h"], at["a3"]}
    assert sizes[at["h"]] > sizes[at["a3"]]
    assert len(layer(shown, "marks", Line)) == 1
    assert next(place for place in shown.data["places"] if place["id"] == "a3")["facts"][0] == (
        "Lost",
        "50",
    )


def test_a_name_is_not_set_over_its_neighbours_symbol():
    symbols = [Marker((x, 50), "diamond", 12, "#000000") for x in (80, 110)]
    # Track covers every spot but the two corners on the neighbour's side.
    tracks = [Line([(x, 0), (x, 100)], "#000000", 8) for x in (125, 140)]
    layers = name_layers([Name(Text((110, 50), "Daxinggong"), 6)], symbols, tracks, (220, 100))
    [[text]] = [layer.shapes for layer in layers if not layer.hidden]
    assert text.anchor != "end"


def test_a_depot_is_joined_by_its_kind_of_access_and_only_if_connected(networked, empty, town):
    depot = MapLayout(town).depots["D"]

    def ways_from_the_depot(plan):
        lines = layer(plan_map(plan), "lines", Line)
        return ["road" if line.dashed else "tunnel" for line in lines if depot in line.points]

    assert ways_from_the_depot(networked) == ["tunnel"]
    assert ways_from_the_depot(repriced(networked, {"depots.access": "road"})) == ["road"]
    assert ways_from_the_depot(empty) == []
