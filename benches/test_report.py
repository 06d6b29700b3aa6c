"""What the report adds to a run, and how long the largest takes to open."""

import os
import subprocess
import sys
from pathlib import Path
from time import perf_counter

import pytest

import mulsrs
from mulsrs.report import write_report
from tests.report.browsing import chromium, opened

# In a process of its own, so that the imports which only the report needs are counted.
WRITE = """
import sys, time, pathlib, mulsrs
plan = mulsrs.load_plan(mulsrs.load("nanjing"), sys.argv[1])
started = time.perf_counter()
from mulsrs.report import write_report
write_report(plan, pathlib.Path(sys.argv[1]), figures=sys.argv[2])
print(time.perf_counter() - started)
"""


def timed(function, *arguments):
    started = perf_counter()
    return function(*arguments), perf_counter() - started


@pytest.fixture(scope="module")
def nanjing(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nanjing")
    plan, seconds = timed(mulsrs.plan, mulsrs.load("nanjing"))
    plan.save(folder)
    return folder, seconds


def seconds_to_write(folder, figures):
    return float(subprocess.run([sys.executable, "-c", WRITE, folder, figures], capture_output=True, check=True).stdout)


def test_nanjings_report_with_its_exports(benchmark, nanjing):
    folder, planning = nanjing
    seconds = benchmark.pedantic(seconds_to_write, [folder, "svg"], rounds=1)
    megabytes = (folder / "report.html").stat().st_size / 1e6
    benchmark.extra_info.update(seconds=seconds, share_of_planning=seconds / planning, megabytes=megabytes)
    assert seconds < 2


def test_opening_city_l_against_a_blank_page(benchmark, tmp_path):
    if not os.environ.get("MULSRS_DATA"):
        pytest.skip("MULSRS_DATA does not name the folder of reference data")
    plan = mulsrs.plan(mulsrs.load(Path(os.environ["MULSRS_DATA"]) / "cases/city-l"), time_limit=20)
    _, writing = timed(write_report, plan, tmp_path)
    (tmp_path / "blank.html").write_text("<!DOCTYPE html>")

    def seconds_to_paint(name):
        with opened(browser, tmp_path / name) as page:
            two_frames = "done => requestAnimationFrame(() => requestAnimationFrame(() => done(performance.now())))"
            return page.evaluate(f"new Promise({two_frames})") / 1000

    with chromium() as browser:
        blank = seconds_to_paint("blank.html")
        seconds = benchmark.pedantic(seconds_to_paint, ["report.html"], rounds=1)
    megabytes = (tmp_path / "report.html").stat().st_size / 1e6
    benchmark.extra_info.update(seconds=seconds, blank_seconds=blank, writing_seconds=writing, megabytes=megabytes)
    assert seconds < 3
