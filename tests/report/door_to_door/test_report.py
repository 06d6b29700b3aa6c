import csv
import json

import polars as pl
import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.cli import main
from mulsrs.plans import Run
from mulsrs.plans.door_to_door import Design, build_plan
from mulsrs.report.door_to_door import design_map, designs_chart, plan_features, plan_page
from mulsrs.report.kit import Map
from tests.plans.door_to_door import hamlet
from tests.report.browsing import chromium, click_place, opened
from tests.report.reading import text_of


@pytest.fixture(scope="module")
def plan():
    run = Run(limits=(("room", "twice the room on the trains", 12.5),))
    return hamlet.plan(hamlet.DEAR_TRUCKS, bound=600, road_bound=650, run=run)


@pytest.fixture(scope="module")
def saved(plan, tmp_path_factory):
    folder = tmp_path_factory.mktemp("hamlet")
    plan.save(folder)
    return folder


def test_the_page_opens_with_the_gain_and_the_map_and_then_gives_its_grounds(plan):
    page = plan_page(plan)
    lead, drawing, *_ = filter(None, page.sections[0].blocks)
    assert lead.text.startswith("The metro pays: it gains 60.30 EUR a day")
    assert isinstance(drawing, Map)
    text = text_of(page)
    in_order = [
        "Trucks to terminals carrier – 402 201",
        "Total 432 689 629",
        "150 (75%) ride the metro",
        "Last-mile rounds km 0 270 216 hours 0 20 16 shifts of 8 h 0 2.5 2",
        "The operator needs at least 0.459 EUR a parcel or 22.97 a cage",
        "a2 1 Arch 11:20 Halfway 1 50 50.0%",
        "b1 08:55 Cross unload 2 100 D Cross 0",
        "room twice the room on the trains 12.5",
        "2 of the 4 trains in use",
        "rounds that pool depots",
    ]
    places = [text.index(words) for words in in_order]
    assert places == sorted(places)


def test_the_chart_of_the_designs_stands_alone(plan):
    [panel] = designs_chart(plan).chart.panels
    tips = {shape.tip for shape in panel.shapes if getattr(shape, "tip", "")}
    assert {"Today, Direct rounds: 432", "With the metro, Hubs: 17"} <= tips


def test_the_map_traces_a_customers_parcels_over_the_rails(plan):
    data = design_map(plan).data
    [customer] = [place for place in data["places"] if place["kind"] == "customer"]
    assert dict(customer["facts"]) == {
        "Parcels a day": "200",
        "Direct": "20",
        "By truck to a terminal": "30",
        "By metro": "150",
    }
    [route] = [data["routes"][index] for index in customer["routes"]]
    assert (route["via"], route["parcels"]) == ("Line 1, then Line 2 from Halfway", "150")
    assert design_map(plan.by_road).data["routes"] == []


def test_a_plan_that_builds_nothing_has_a_report_without_tariff_or_trains(tmp_path):
    plan = hamlet.plan(with_metro=Design(), by_road=Design())
    plan.save(tmp_path)
    titles = [section.title for section in plan_page(plan).sections if any(section.blocks)]
    assert titles == [
        "",
        "Three designs",
        "Ways",
        "Vehicles",
        "Limits",
        "Left out",
        "Sites",
        "Method",
    ]
    assert "puts nothing on it" in plan._repr_html_()


def test_the_map_shows_the_terminals_that_no_truck_may_go_to():
    def patches(plan):
        groups = [group for group in design_map(plan).drawing.shapes if group.layer == "ban"]
        return [len(dots.points) for group in groups for dots in group.shapes]

    assert patches(hamlet.plan()) == []
    assert patches(hamlet.plan({"lockers.by_truck": False})) == [1]
    banned = hamlet.plan({"lockers.by_truck": False, "terminals.by_truck": False})
    assert patches(banned) == []
    assert "No truck may go to any terminal" in text_of(plan_page(banned))


def test_the_page_lists_only_the_settings_that_count(plan):
    text = text_of(plan_page(plan))
    assert "truck.cost_per_km 12" in text
    assert "costs.far_factor" not in text


def test_the_page_tells_of_a_few_pairs_that_make_most_of_the_cost():
    """In 2 hours, a round to the far customer has time for about one door."""

    def text(window_h):
        case = mulsrs.load(hamlet.CASE).replace(
            customers={"id": ["A", "B", "C"], "x_km": [1, 1, 12], "y_km": [0, 1, 0]},
            demand={
                "depot": ["D"] * 3,
                "customer": ["A", "B", "C"],
                "parcels": [200] * 3,
                "window_h": [8, 8, window_h],
            },
        )
        return text_of(plan_page(build_plan(case, Design(), Design())))

    assert "as dear as usual for 1 pair: 33.3% of the parcels" in text(2)
    assert "as dear as usual" not in text(8)


def test_without_a_timetable_the_page_says_that_no_train_was_checked(tmp_path):
    text = text_of(plan_page(hamlet.plan(**hamlet.without_trains(tmp_path))))
    assert "no train was checked: this plan takes trains to have room" in text


def test_saving_writes_the_tables_the_workbook_and_the_figures(saved):
    trains = list(csv.DictReader((saved / "trains.csv").read_text().splitlines()))
    assert [row["cages"] for row in trains] == ["2", "1", "2", "1"]
    assert pl.read_csv(saved / "by_road_flows.csv")["parcels"].sum() == 200
    designs = pl.read_excel(saved / "plan.xlsx", sheet_name="designs")
    assert designs.filter(figure="cost.total").row(0)[1:] == pytest.approx((432, 689, 628.7))
    figures = {file.stem for file in (saved / "figures").iterdir()}
    assert {"map", "map-by-road", "designs", "tariff", "line-2"} <= figures


def test_the_report_is_drawn_again_beside_the_plan_and_its_tables(saved):
    before = {file.name for file in saved.iterdir()}
    result = CliRunner().invoke(main, ["report", str(hamlet.CASE), str(saved), "--out", str(saved)])
    assert result.exit_code == 0
    assert {file.name for file in saved.iterdir()} == before


def test_the_geojson_has_every_site_and_way(data):
    home = data / "real/sao-paulo/door-to-door"
    stated = json.loads((home / "best.json").read_text("utf-8"))
    plan = mulsrs.load_plan(mulsrs.load(home), home / "best.json")
    features = [feature["properties"] for feature in plan_features(plan)]

    def of_kind(*kinds):
        return [feature for feature in features if feature["kind"] in kinds]

    assert {one["id"] for one in of_kind("terminal", "lockers")} == set(stated["terminals"])
    assert {one["id"] for one in of_kind("entry")} == {one["station"] for one in stated["entries"]}
    for kind in ("consignment", "access_road", "station"):
        parcels = sum(one["parcels"] for one in of_kind(kind))
        assert parcels == pytest.approx(stated["parcels"]["by_metro"])


def test_a_reader_sees_the_map_at_once_and_clicks_a_station(saved):
    with chromium() as browser, opened(browser, saved / "report.html") as page:
        assert page.locator(".map-frame").first.bounding_box()["y"] < 330
        click_place(page, "X", "freight station")
        details = " ".join(page.locator(".map-details").first.inner_text().split())
        assert "Parcels coming up 150" in details
        assert "Its terminal takes 160" in details
