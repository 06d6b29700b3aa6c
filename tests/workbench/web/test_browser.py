import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.cli import main
from mulsrs.studies.case_files import write_case
from tests.plans.door_to_door import hamlet
from tests.report.awkward import IMAGE, SCRIPT, awkward_case
from tests.report.browsing import chromium
from tests.workbench.serving import (
    customer_on_screen,
    depot_on_screen,
    drag,
    keep,
    page_of,
    places_of_kind,
    replanning,
    served,
    station_on_screen,
    status_button,
    wait_until_done,
)

DONE = "[data-phase=done]"
ROAD_PRICE = "[id='field-costs.road_per_parcel_km']"
INTERRUPTED = 130


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*")}


def saving(page):
    return float(page.get_attribute("#verdict [data-figure='verdict.saving']", "value"))


def enter(page, selector, text):
    page.fill(selector, text)
    page.keyboard.press("Enter")


def tab_to(page, selector, key="Tab"):
    for _ in range(40):
        page.keyboard.press(key)
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"the keyboard does not reach {selector}")


def test_a_meeting_from_the_first_click_to_the_export(browser, town, tmp_path):
    untouched = contents(town)
    with served(town, tmp_path / "kept") as server, page_of(browser, server) as page:
        wait_until_done(page)
        assert "token" not in page.url
        assert page.context.cookies() == []
        page.reload()
        wait_until_done(page)
        keep(page, "As it is")

        assert "market" in places_of_kind(page, "freight station")
        page.mouse.click(*station_on_screen(page, "market"))
        with replanning(page, DONE):
            status_button(page, "Freight station", "Closed").check()
        assert "market" not in places_of_kind(page, "freight station")
        assert "No longer used: Market" in page.inner_text("#details")

        with replanning(page, DONE):
            drag(page, depot_on_screen(page, "D2"), station_on_screen(page, "college"))
        assert "at College" in page.inner_text("#edits")
        saving_at_the_old_price = saving(page)

        enter(page, ROAD_PRICE, "dear")
        page.wait_for_selector(f".field:has({ROAD_PRICE}) .fault:has-text('not a number')")
        with replanning(page, DONE):
            enter(page, ROAD_PRICE, "x3")
        assert saving(page) > saving_at_the_old_price
        with replanning(page, DONE):
            page.click("#undo")
        assert saving(page) == saving_at_the_old_price
        assert page.input_value(ROAD_PRICE) == "0.1"
        keep(page, "No Market")

        assert server.interrupt() == INTERRUPTED
        page.wait_for_selector("#ended")

    with served(town, tmp_path / "kept") as server, page_of(browser, server) as page:
        wait_until_done(page)
        page.get_by_role("button", name="Compare").click()
        assert page.inner_text("#table-edits tbody tr").split("\t") == [
            "Station Market",
            "–",
            "closed",
        ]
        assert page.locator("#comparison .map").count() == 2
        assert f"{saving_at_the_old_price:,.0f}" in page.inner_text("#table-figures")

        page.get_by_role("button", name="Variants").click()
        card = page.get_by_role("article", name="No Market")
        schedule = card.get_by_role("form", name="Schedule")
        schedule.get_by_role("textbox").fill("5000")
        page.keyboard.press("Enter")
        card.get_by_role("button", name="Export").click()
        exported = Path(card.locator(".exported code").inner_text())
        assert card.locator("pre").inner_text().startswith("mulsrs plan ")
        with page.expect_popup() as popup:
            schedule.get_by_role("link").click()
        assert "train" in popup.value.inner_text("main")

    checked = CliRunner().invoke(main, ["check", str(exported / "case"), str(exported / "plan")])
    assert checked.exit_code == 0, checked.output
    assert (exported / "plan/report.html").is_file()
    case = mulsrs.load(exported / "case")
    assert case.stations.filter(id="market")["status"].item() == "closed"
    position = case.depots.filter(id="D2").select("x_km", "y_km").row(0)
    assert position == pytest.approx((-0.5, 8), abs=0.1)  # College's
    assert contents(town) == untouched


def test_the_keyboard_does_it_all_and_names_stay_text(browser, tmp_path):
    write_case(awkward_case(), tmp_path / "awkward")
    with (
        served(tmp_path / "awkward", tmp_path / "kept") as server,
        page_of(browser, server) as page,
    ):
        wait_until_done(page)

        def find(name):
            tab_to(page, "#find", "Shift+Tab")
            page.keyboard.type(name)
            page.keyboard.press("Enter")

        def keep_by_keyboard(name):
            tab_to(page, "#keep input", "Shift+Tab")
            page.keyboard.type(name)
            page.keyboard.press("Enter")
            page.wait_for_selector("#keep-message:has-text('Kept')")

        tab_to(page, ".map-frame")
        page.keyboard.press("+")
        view = page.get_attribute(".map-frame > svg", "viewBox")
        find(SCRIPT)
        assert page.get_attribute(".map-frame > svg", "viewBox") != view
        view = page.get_attribute(".map-frame > svg", "viewBox")
        tab_to(page, "[type=radio]")
        with replanning(page, DONE):
            page.keyboard.press("ArrowRight")
        assert page.inner_text("#edits") == f"Station {SCRIPT} forced open"
        assert page.evaluate("document.activeElement.value") == "open"
        assert page.get_attribute(".map-frame > svg", "viewBox") == view
        with replanning(page, DONE):
            page.keyboard.press("Control+z")
        assert status_button(page, "Freight station", "Free").is_checked()

        find(IMAGE)
        tab_to(page, "[name=lat]")
        with replanning(page, DONE):
            page.keyboard.type("0.018\n")
        assert f"Depot {IMAGE} moved 2.0 km" in page.inner_text("#edits")
        keep_by_keyboard(IMAGE)

        tab_to(page, "#field-scenario")
        with replanning(page, DONE):
            page.keyboard.press("ArrowDown")
        keep_by_keyboard(SCRIPT)
        tab_to(page, "[data-view=compare]", "Shift+Tab")
        page.keyboard.press("Enter")
        assert page.inner_text("#table-edits thead").split() == ["Edit", *IMAGE.split(), SCRIPT]
        assert page.locator("img").count() == 0


def test_door_to_door_from_a_saved_plan_to_the_brief(browser, tmp_path):
    def figure(key):
        return float(page.get_attribute(f"#verdict [data-figure='{key}']", "value"))

    options = ["--plan", str(hamlet.FROZEN / "plan.json"), "--threads", "1"]
    with served(hamlet.CASE, tmp_path, *options) as server, page_of(browser, server) as page:
        wait_until_done(page)
        assert figure("parcels.by_metro") == 150  # as it was saved
        assert page.is_hidden("#site")
        assert page.is_hidden("#field-service")

        left, y = station_on_screen(page, "H")
        right, _ = customer_on_screen(page, "C")
        a_km = (right - left) / 8
        page.get_by_role("button", name="Draw a no-truck area").click()
        with replanning(page, DONE):
            for east, north in [(1, -1), (8.5, -1), (8.5, 1), (1, 1), (1, -1)]:
                page.mouse.click(left + east * a_km, y - north * a_km)
        assert "with 2 candidate terminals" in page.inner_text("#edits")
        assert 0 < figure("least_gain") <= figure("gain") <= figure("most_gain")

        page.mouse.click(*depot_on_screen(page, "D"))
        with replanning(page, DONE):
            page.get_by_label("Entry, where").select_option(label="Halfway, Line 2")
        assert places_of_kind(page, "entry") == ["H"]

        page.get_by_role("button", name="Add a terminal").click()
        with replanning(page, DONE):
            page.mouse.click(left + 6 * a_km, y - 0.5 * a_km)
        assert status_button(page, "Terminal New 1", "Open").is_checked()

        page.mouse.click(*station_on_screen(page, "X"))
        with replanning(page, DONE):
            status_button(page, "Terminal", "Closed").check()
        assert places_of_kind(page, "terminal") == ["New 1"]
        gain = figure("gain")

        page.get_by_role("button", name="Write the brief").click()
        row = page.get_by_role("form", name="Brief")
        row.get_by_role("button", name="Stop").click()
        row.get_by_text("stopped").wait_for()
        row.get_by_label("futures").fill("2")
        page.keyboard.press("Enter")
        with page.expect_popup() as popup:
            row.get_by_role("link").click()
        assert "Hamlet" in popup.value.inner_text("body")

    brief = json.loads((tmp_path / "variants/1/brief/brief.json").read_text("utf-8"))
    assert brief["gain"] == pytest.approx(gain, abs=0.01)
    assert brief["futures"]["count"] == 2
    added = mulsrs.load(tmp_path / "variants/1/case").terminals.filter(id="New 1")
    assert added.select("x_km", "y_km").row(0) == pytest.approx((10, 0.5), abs=0.05)
    assert not added["by_truck"].item()
