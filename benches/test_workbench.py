"""The workbench in Chromium: how soon it answers, and whether the page goes on working."""

from time import perf_counter

import pytest

from benches.sizing import THREADS
from tests.report.browsing import chromium
from tests.workbench.serving import (
    keep,
    page_of,
    places_of_kind,
    replanning,
    served,
    status_button,
    wait_until_done,
)

CLICKS = 5
QUICK_EDITS = 20
MOST_SECONDS_TO_A_PLAN = 1.5
MOST_SECONDS_DOOR_TO_DOOR = 3.0
MOST_SECONDS_TO_RESPOND = 0.5
PRICE = "costs.road_per_parcel_km"

WATCH_FRAMES = """() => {
    window.longestFrameMs = 0;
    let last = performance.now();
    const look = () => {
        window.longestFrameMs = Math.max(window.longestFrameMs, performance.now() - last);
        last = performance.now();
        requestAnimationFrame(look);
    };
    look();
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


def select(page, station):
    page.fill("#find", station)
    page.keyboard.press("Enter")


@pytest.mark.parametrize("service", ["ranked", "optimal"])
def test_click_to_plan(once, record, size, browser, tmp_path, service):
    """The first click finds the workbench at rest. Each later one must cancel a run."""

    def close_a_station(page):
        station = places_of_kind(page, "freight station")[0]
        select(page, station)
        closed = status_button(page, "Freight station", "Closed")
        started = perf_counter()
        with replanning(page):
            closed.click()
        seconds = perf_counter() - started
        assert station not in places_of_kind(page, "freight station")
        return seconds

    options = ["--threads", str(THREADS)]
    with served("nanjing", tmp_path, *options) as server, page_of(browser, server) as page:
        page.wait_for_selector("#map svg")
        if service == "optimal":
            with replanning(page):
                page.select_option("#field-service", service)
        if not size.smoke:
            wait_until_done(page)
        seconds = once(lambda: [close_a_station(page) for _ in range(size.pick(CLICKS, 2))])
        keep(page, "checked")  # which reads the plan back through the checker
    figures = {
        "click to plan, at rest [s]": seconds[0],
        "during a run, worst [s]": max(seconds[1:]),
    }
    targets = dict.fromkeys(figures, MOST_SECONDS_TO_A_PLAN)
    record(f"nanjing, {service} service", "mulsrs", figures, targets)


def test_click_to_door_to_door_plan(once, record, size, browser, tmp_path):
    """Each click cancels a run, and is answered by a search without bounds."""

    def close_a_terminal(page):
        """A better plan for the last edit may come in between, so this waits for this one."""
        page.wait_for_selector("#map g[data-layer=terminals]", state="attached")
        terminal = places_of_kind(page, "terminal")[0]
        edits = page.locator("#edits li").count() + 1
        select(page, terminal)
        closed = status_button(page, "Terminal", "Closed")
        started = perf_counter()
        closed.click()
        page.wait_for_selector(f"#what-if:not(.stale) #edits li:nth-child({edits})")
        seconds = perf_counter() - started
        assert terminal not in places_of_kind(page, "terminal")
        return seconds

    options = ["--threads", str(THREADS)]
    with served("nanjing-pilot", tmp_path, *options) as server, page_of(browser, server) as page:
        page.wait_for_selector("#map svg")
        seconds = once(lambda: [close_a_terminal(page) for _ in range(size.pick(CLICKS, 2))])
        started = perf_counter()
        page.wait_for_selector("#verdict [data-figure=most_gain]")
        to_the_bounds = perf_counter() - started
        keep(page, "checked")
    figures = {"during a run, worst [s]": max(seconds), "then to a bound [s]": to_the_bounds}
    targets = {"during a run, worst [s]": MOST_SECONDS_DOOR_TO_DOOR}
    record("nanjing-pilot, door to door", "mulsrs", figures, targets)


def test_quick_edits_of_a_large_city(once, record, size, browser, cities, tmp_path):
    city = size.pick("city-l", "city-s")

    def edit_price(page, number):
        """The seconds until the page lists the edit, which takes a reply from the server."""
        factor = f"x1.{number:02}"
        page.fill(f"[id='field-{PRICE}']", factor)
        started = perf_counter()
        page.keyboard.press("Enter")
        page.wait_for_function(
            "text => document.getElementById('edits').textContent.endsWith(text)", arg=factor
        )
        return perf_counter() - started

    def edit_and_wait(page):
        waits = [edit_price(page, number) for number in range(1, QUICK_EDITS + 1)]
        started = perf_counter()
        page.wait_for_selector("#what-if:not(.stale)")
        return max(waits), perf_counter() - started

    options = ["--threads", str(THREADS)]
    with served(cities.case(city), tmp_path, *options) as server, page_of(browser, server) as page:
        page.wait_for_selector("#map svg")
        page.evaluate(WATCH_FRAMES)
        longest_wait, to_the_plan = once(edit_and_wait, page)
        longest_frame = page.evaluate("window.longestFrameMs") / 1000
        keep(page, "last")
        started = perf_counter()
        server.interrupt()
        to_the_end = perf_counter() - started
    assert f'"x1.{QUICK_EDITS}"' in (tmp_path / "variants/1/variant.json").read_text("utf-8")
    figures = {
        "edit to reply, worst [s]": longest_wait,
        "longest frame [s]": longest_frame,
        "last edit to plan [s]": to_the_plan,
        "Ctrl-C to exit [s]": to_the_end,
    }
    targets = dict.fromkeys(list(figures)[:2], MOST_SECONDS_TO_RESPOND)
    record(f"{city}, {QUICK_EDITS} quick edits", "mulsrs", figures, targets)
