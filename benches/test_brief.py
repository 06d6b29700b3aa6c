"""Real cities' briefs, each beside one plan of the same case."""

import shutil
import subprocess

import psutil
import pytest

import mulsrs
from benches.calls import command
from benches.sizing import THREADS, timed

SECONDS_BETWEEN_LOOKS = 0.5


def run(*arguments):
    """The most GB that the command and its workers held together."""
    peak = 0
    with psutil.Popen(command(*arguments), stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            try:
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
                process.wait(SECONDS_BETWEEN_LOOKS)
            except (psutil.TimeoutExpired, psutil.NoSuchProcess):
                continue
    assert process.returncode == 0
    return peak / 1e9


def sao_paulo(real, _):
    return real / "sao-paulo/door-to-door"


def shanghai(real, case):
    files = real / "parcels/shanghai"
    run("import-network", files / "amap_subway_2025.json", "--out", case)
    shutil.copyfile(files / "case/depots.csv", case / "depots.csv")
    orders = ["--zones", files / "ecOrderData.csv", "--boundaries", files / "spotData.csv"]
    options = ["--per-parcel", "--days", 1, "--coordinates", "gcj02", "--merge-below", 400]
    run("demand", case, *orders, *options)
    run("prepare", case, "--prices", "china")
    return case


@pytest.mark.parametrize(
    ("city", "targets"),
    [(sao_paulo, {"against one plan [×]": 15}), (shanghai, {"time [s]": 900, "memory [GB]": 4})],
    ids=["sao-paulo", "shanghai"],
)
def test_brief(once, record, size, data, tmp_path, city, targets):
    case = city(data / "real", tmp_path / "case")
    options = ["--threads", THREADS, *size.pick([], ["--time-limit", size.seconds()])]
    futures = size.pick(50, 2)
    _, one_plan = timed(run, "plan", case, *options, "--out", tmp_path / "plan")
    brief = ["brief", case, *options, "--futures", futures, "--out", tmp_path / "brief"]
    gigabytes, seconds = once(timed, run, *brief)
    assert mulsrs.load_brief(mulsrs.load(case), tmp_path / "brief").record["futures"]["failed"] == 0
    figures = {
        "time [s]": seconds,
        "against one plan [×]": seconds / one_plan,
        "memory [GB]": gigabytes,
    }
    record(f"{city.__name__}, brief with {futures} futures", "mulsrs", figures, targets)


@pytest.mark.parametrize(
    "town", ["daily", "open", "stops", "cages", "escort", "express", "lifts", "evening"]
)
def test_switching_values(once, record, size, data, town):
    """Each is tried from nothing, 5% to either side."""
    case = mulsrs.load(data / "cases/door-to-door" / town / "case")
    brief = once(mulsrs.brief, case, futures=1, **size.options())
    values = [value for value in brief.record["switching_values"] if value["factor"]]

    def pays(value, share):
        overrides = dict.fromkeys(value["settings"], f"x{share * value['factor']}")
        return mulsrs.plan(case, overrides=overrides, **size.options()).gain > 0.01

    figures = {
        "values": len(values),
        "that do not turn the sign": sum(pays(one, 0.95) == pays(one, 1.05) for one in values),
        "plans made for all four": sum(one["plans"] for one in brief.record["switching_values"]),
    }
    record(f"{town}, switching values", "mulsrs", figures, {"that do not turn the sign": 0})
