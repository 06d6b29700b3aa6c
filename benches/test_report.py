"""What the report adds to a run, and how long the largest takes to open."""

import subprocess
import sys

import pytest

import mulsrs
from benches.sizing import timed
from mulsrs.report import write_report
from tests.report.browsing import chromium, opened

# In a process of its own, so that the libraries which only the report loads are counted.
WRITE = """
import sys, time, pathlib, mulsrs
plan = mulsrs.load_plan(mulsrs.load("nanjing"), sys.argv[1])
started = time.perf_counter()
from mulsrs.report import write_report
write_report(plan, pathlib.Path(sys.argv[1]), figures=sys.argv[2])
print(time.perf_counter() - started)
"""
MILLISECONDS_AFTER_TWO_FRAMES = """
new Promise(done => {
    requestAnimationFrame(() => requestAnimationFrame(() => done(performance.now())));
})
"""


@pytest.fixture(scope="module")
def nanjing(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nanjing")
    plan, seconds = timed(mulsrs.plan, mulsrs.load("nanjing"))
    plan.save(folder)
    return folder, seconds


def seconds_to_write(folder, figures):
    return float(subprocess.check_output([sys.executable, "-c", WRITE, folder, figures]))


def test_nanjings_report_with_its_exports(benchmark, record, nanjing):
    folder, planning = nanjing
    seconds = benchmark.pedantic(seconds_to_write, [folder, "svg"], rounds=1)
    megabytes = (folder / "report.html").stat().st_size / 1e6
    figures = {
        "time [s]": seconds,
        "time over planning [×]": seconds / planning,
        "page [MB]": megabytes,
    }
    record("nanjing, report and exports", "mulsrs", figures, {"time [s]": 2, "page [MB]": 8})


def test_opening_city_l_against_a_blank_page(benchmark, record, cities, size, tmp_path):
    plan = mulsrs.plan(mulsrs.load(cities.case("city-l")), time_limit=size.seconds(20))
    _, writing = timed(write_report, plan, tmp_path)
    (tmp_path / "blank.html").write_text("<!DOCTYPE html>")

    def seconds_to_paint(name):
        with opened(browser, tmp_path / name) as page:
            return page.evaluate(MILLISECONDS_AFTER_TWO_FRAMES) / 1000

    with chromium() as browser:
        blank = seconds_to_paint("blank.html")
        seconds = benchmark.pedantic(seconds_to_paint, ["report.html"], rounds=1)
    megabytes = (tmp_path / "report.html").stat().st_size / 1e6
    figures = {
        "opening [s]": seconds,
        "a blank page [s]": blank,
        "writing [s]": writing,
        "page [MB]": megabytes,
    }
    record("city-l, report in Chromium", "mulsrs", figures, {"opening [s]": 3})
