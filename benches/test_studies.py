"""Whole studies of Nanjing, start-up included: two workers against one, and the sizes that users run."""

import pytest

import mulsrs
from benches.sizing import THREADS, timed


@pytest.fixture(scope="module")
def nanjing():
    return mulsrs.load("nanjing")


def test_two_workers_against_one(once, record, size, nanjing):
    def sweep(cores):
        return timed(mulsrs.sweep, nanjing, samples=size.pick(16, 2), threads=cores)

    (alone, seconds_alone), (paired, seconds_paired) = sweep(1), once(sweep, 2)
    assert paired.runs.equals(alone.runs)
    figures = {
        "draws": alone.runs.height,
        "one worker [s]": seconds_alone,
        "speed-up [×]": seconds_alone / seconds_paired,
    }
    record("nanjing, sweep on two workers", "mulsrs", figures, at_least={"speed-up [×]": 1.7})


def test_a_hundred_draws(once, record, size, nanjing, tmp_path):
    result, seconds = once(
        timed,
        lambda: mulsrs.sweep(nanjing, samples=size.pick(100, 2), threads=THREADS, out=tmp_path),
    )
    assert result.runs["error"].count() == 0
    record(
        "nanjing, sweep",
        "mulsrs",
        {"draws": result.runs.height, "time [s]": seconds},
        {"time [s]": 300},
    )


@pytest.mark.parametrize("scenario", ["networked", "independent"])
def test_a_stress_test(once, record, nanjing, tmp_path, scenario):
    plan = mulsrs.plan(nanjing, scenario=scenario)
    result, seconds = once(timed, lambda: mulsrs.stress(plan, threads=THREADS, out=tmp_path))
    assert result.failures["error"].count() == 0
    figures = {"runs": result.failures.height, "time [s]": seconds}
    record(f"nanjing {scenario}, stress test", "mulsrs", figures, {"time [s]": 60})
