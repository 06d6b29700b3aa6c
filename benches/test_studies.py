"""Whole studies of Nanjing, the workers' start-up included, at the sizes that users run."""

import pytest

import mulsrs
from benches.sizing import THREADS, timed


@pytest.fixture(scope="module")
def nanjing():
    return mulsrs.load("nanjing")


def test_two_workers_against_one(once, record, size, nanjing):
    samples = size.pick(16, 2)
    alone, seconds_alone = timed(mulsrs.sweep, nanjing, samples=samples, threads=1)
    paired, seconds_paired = once(timed, mulsrs.sweep, nanjing, samples=samples, threads=2)
    assert paired.runs.equals(alone.runs)
    figures = {
        "draws": samples,
        "one worker [s]": seconds_alone,
        "speed-up [×]": seconds_alone / seconds_paired,
    }
    record("nanjing, sweep on two workers", "mulsrs", figures, at_least={"speed-up [×]": 1.7})


def test_a_hundred_draws(once, record, size, nanjing, tmp_path):
    samples = size.pick(100, 2)
    result, seconds = once(
        timed, mulsrs.sweep, nanjing, samples=samples, threads=THREADS, out=tmp_path
    )
    assert result.runs["error"].count() == 0
    record("nanjing, sweep", "mulsrs", {"draws": samples, "time [s]": seconds}, {"time [s]": 300})


@pytest.mark.parametrize("scenario", ["networked", "independent"])
def test_a_stress_test(once, record, nanjing, tmp_path, scenario):
    plan = mulsrs.plan(nanjing, scenario=scenario)
    result, seconds = once(timed, mulsrs.stress, plan, threads=THREADS, out=tmp_path)
    assert result.failures["error"].count() == 0
    figures = {"runs": result.failures.height, "time [s]": seconds}
    record(f"nanjing {scenario}, stress test", "mulsrs", figures, {"time [s]": 60})


def test_frontier(once, record, size, build):
    [run] = once(build.measure, "frontier", [size.options(case="nanjing")])
    figures = {"points": run.points, "time [s]": run.seconds}
    record("nanjing, frontier", build.name, figures, {"time [s]": 180} if build.is_ours else {})
