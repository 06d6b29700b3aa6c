"""The report as a reader meets it. `opened` fails on any console error or request."""

import json
from itertools import combinations

import pytest

from mulsrs.report import plan_html, write_comparison
from mulsrs.report.pages import plan_page
from tests.report.awkward import FORMULA, IMAGE, SCRIPT
from tests.report.browsing import click_place, opened


@pytest.fixture(scope="module")
def saved(nanjing, tmp_path_factory):
    folder = tmp_path_factory.mktemp("nanjing")
    nanjing.save(folder)
    return folder / "report.html", json.loads((folder / "plan.json").read_text(encoding="utf-8"))


def written(plan, folder):
    plan_page(plan).write(folder / "report.html")
    return folder / "report.html"


def numbers(page, table, column):
    cells = page.locator(
        f"#table-{table} tbody tr:visible td:nth-child({column})"
    ).all_inner_texts()
    return [float(cell.replace(",", "")) for cell in cells]


def arriving(document, station):
    return [route for route in document["routes"] if route["station"] == station]


def test_the_figures_on_the_page_are_those_of_plan_json(browser, saved):
    path, document = saved
    total = document["cost"]["total"]
    metrics = document["metrics"]
    with opened(browser, path) as page:
        shown = {
            node.get_attribute("data-figure"): node.inner_text()
            for node in page.locator("data").all()
        }
        expected = {
            "verdict.saving": metrics["all_road_cost"] - metrics["system_cost"],
            "metrics.parcels_served": metrics["parcels_served"],
            "metrics.road_relief_parcel_km": metrics["road_relief_parcel_km"],
            "metrics.vehicle_km_saved": metrics["vehicle_km_saved"],
            "metrics.system_cost": metrics["system_cost"],
            "cost.total": total,
        }
        for key, value in expected.items():
            assert shown[key] == f"{value:,.0f}".replace("-", "−")
        assert shown["cost_per_parcel"] == f"{total / metrics['parcels_served']:.2f}"
        gap = float(shown["gap"].removeprefix("under ").rstrip("%")) / 100
        assert gap == pytest.approx(1 - document["lower_bound"] / total, abs=1e-4)
        assert f"{metrics['all_road_cost']:,.0f}" in page.locator(".stats").first.inner_text()
        volumes = [
            sum(route["parcels"] for route in arriving(document, one))
            for one in document["stations"]
        ]
        assert sorted(numbers(page, "stations", 3)) == pytest.approx(sorted(volumes), abs=0.51)


def test_the_verdict_and_the_map_are_on_the_first_screen(browser, saved):
    path, _ = saved
    with opened(browser, path) as page:
        lead, drawing = (page.locator(part).bounding_box() for part in (".lead", ".map-frame"))
        assert lead["y"] < drawing["y"] < page.viewport_size["height"] / 3


def test_a_reader_clicks_a_station_switches_a_layer_and_sorts_a_table(browser, saved):
    path, document = saved
    station = document["routes"][0]["station"]
    with opened(browser, path) as page:
        click_place(page, station, "freight station")
        details = page.locator(".map-details").inner_text()
        assert f"freight station · {station}" in details
        assert details.count("→") == len(arriving(document, station))
        assert all(f"{route['parcels']:,.0f}" in details for route in arriving(document, station))
        assert page.locator(".trace path").count() > len(arriving(document, station))

        terminals = page.locator('[data-layer="terminals"]')
        assert terminals.is_visible()
        page.get_by_label("Ground terminals", exact=True).uncheck()
        assert terminals.is_hidden()

        costs = numbers(page, "stations", 7)
        assert costs != sorted(costs, reverse=True)
        heading = page.locator("#table-stations").get_by_role("button", name="Fixed cost")
        heading.click()
        assert numbers(page, "stations", 7) == sorted(costs, reverse=True)
        heading.click()
        assert numbers(page, "stations", 7) == sorted(costs)

        page.get_by_label("Filter Freight stations").fill(station.upper())
        ids = page.locator("#table-stations tbody tr:visible td:nth-child(2)").all_inner_texts()
        assert ids == [station]


def test_zooming_keeps_symbols_their_size_and_the_scale_bar_true(browser, networked, tmp_path):
    def measure():
        b1, hub = (
            page.locator('[data-layer="sites"] .pin').nth(at).bounding_box() for at in (1, 2)
        )
        eight_km = hub["y"] + hub["height"] / 2 - b1["y"] - b1["height"] / 2
        bar = page.locator(".map-scale")
        assert bar.bounding_box()["width"] == pytest.approx(
            eight_km / 8 * float(bar.inner_text()[:-3]), abs=1
        )
        return eight_km, hub

    with opened(browser, written(networked, tmp_path)) as page:
        page.locator(".map-frame").scroll_into_view_if_needed()
        apart, hub = measure()
        page.get_by_label("Zoom in").click()
        zoomed_apart, zoomed_hub = measure()
        assert zoomed_apart == pytest.approx(2 * apart, abs=1)
        assert zoomed_hub["width"] == pytest.approx(hub["width"], rel=0.2)

        page.mouse.move(zoomed_hub["x"], zoomed_hub["y"])
        page.mouse.down()
        page.mouse.move(zoomed_hub["x"] + 50, zoomed_hub["y"])
        page.mouse.up()
        assert measure()[1]["x"] == pytest.approx(zoomed_hub["x"] + 50, abs=1)
        assert page.locator(".map-details").is_hidden()

        page.get_by_label("Show all").click()
        assert measure()[0] == pytest.approx(apart)


def test_a_customer_says_how_it_is_served_or_why_not(browser, networked, tmp_path):
    with opened(browser, written(networked, tmp_path)) as page:
        click_place(page, "c4", "customer")
        assert "By road: too near the depot" in page.locator(".map-details").inner_text()
        page.get_by_label("Find a place").fill("c2 (customer)")
        page.keyboard.press("Enter")
        details = page.locator(".map-details").inner_text()
        assert "from b1, through the terminal at c2" in details
        assert "Line A, then Line B from h" in details


@pytest.mark.parametrize("width", [1280, 390])
def test_no_names_overlap_and_nothing_spills_off_the_page(browser, saved, width):
    with opened(browser, saved[0], viewport={"width": width, "height": 900}) as page:
        boxes = page.locator('[data-layer^="names"] text:visible').evaluate_all(
            "names => names.map(name => name.getBoundingClientRect().toJSON())"
        )
        assert len(boxes) >= 10
        for a, b in combinations(boxes, 2):
            across = min(a["right"], b["right"]) - max(a["left"], b["left"])
            down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
            assert min(across, down) < 2
        assert page.evaluate("document.documentElement.scrollWidth") == width


def test_names_that_look_like_code_stay_text(browser, awkward, tmp_path):
    with opened(browser, written(awkward, tmp_path)) as page:
        click_place(page, SCRIPT, "freight station")
        assert page.locator(".map-details h3").inner_text() == SCRIPT
        assert f"{IMAGE} → {SCRIPT}" in page.locator(".map-details").inner_text()
        assert page.title().startswith(SCRIPT)
        assert set(page.locator("#table-stations td:first-child").all_inner_texts()) == {
            SCRIPT,
            FORMULA,
        }
        assert page.locator("b, i, img").count() == 0


def test_the_page_reads_without_scripts(browser, networked, tmp_path):
    with opened(browser, written(networked, tmp_path), java_script_enabled=False) as page:
        assert page.locator('[data-layer="scale"]').is_visible()
        assert page.locator('[data-layer="names-1"]').is_visible()
        assert page.get_by_label("Zoom in").is_hidden()
        assert numbers(page, "stations", 2) == [200, 150]


def test_a_comparison_sets_both_maps_side_by_side(browser, networked, independent, tmp_path):
    write_comparison([networked, independent], tmp_path)
    with opened(browser, tmp_path / "report.html") as page:
        left, right = (frame.bounding_box() for frame in page.locator(".map-frame").all())
        assert left["y"] == right["y"]
        assert left["x"] + left["width"] < right["x"]
        row = page.locator("#table-comparison tr", has_text="Cost of the metro scheme")
        assert row.locator("td").all_inner_texts()[1:] == ["459", "162"]


def test_a_plan_shows_its_working_map_in_a_notebook(browser, awkward, tmp_path):
    assert awkward._repr_html_() == plan_html(awkward)
    path = tmp_path / "notebook.html"
    path.write_text(f"<!DOCTYPE html><meta charset=utf-8>{plan_html(awkward)}", encoding="utf-8")
    with opened(browser, path) as page:
        assert page.locator("b").all_inner_texts() == [f"{SCRIPT}, networked scenario."]
        frame = page.frame_locator("iframe")
        frame.get_by_label("Find a place").fill(FORMULA)
        frame.get_by_label("Find a place").press("Enter")
        assert frame.locator(".map-details h3").inner_text() == FORMULA
