"""The roadmap's report."""

import json
from dataclasses import replace

import mulsrs
from tests.report.browsing import chromium, opened
from tests.studies.roadmap.towns import one_street, roadmap_of


def stations_shown(page):
    [slide] = page.locator(".slide:not(.away)").all()
    places = json.loads(slide.locator(".map script").text_content())["places"]
    return [place["id"] for place in places if place["kind"] == "freight station"]


def test_the_slider_shows_each_stages_map_by_mouse_and_by_keyboard(tmp_path):
    # The station pays only at the second stage's demand: 270 against 200 a day.
    roadmap_of(one_street({"s": (30, {"capital_cost": 2000.0})})).save(tmp_path)
    with chromium() as browser, opened(browser, tmp_path / "report.html") as page:
        assert stations_shown(page) == []
        page.get_by_role("button", name="2031").click()
        assert stations_shown(page) == ["s"]
        page.get_by_role("slider", name="Stage").press("ArrowLeft")
        assert stations_shown(page) == []
        assert page.inner_text("[data-figure=npv]") == "70"


def test_the_cases_note_stands_in_the_summary_and_the_report(tmp_path):
    case = replace(one_street({"s": (30, {})}).case(), notes=("The demand is synthetic.",))
    roadmap = mulsrs.roadmap(case, years=[2030], until=2031, threads=1)
    roadmap.save(tmp_path)
    assert "The demand is synthetic." in roadmap.summary()
    assert "The demand is synthetic." in (tmp_path / "report.html").read_text("utf-8")
