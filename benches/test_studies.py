"""Whole studies of Nanjing, start-up included: two workers against one, and the sizes that users run."""

from time import perf_counter

import pytest

import mulsrs

DRAWS_FOR_THE_RATIO = 20


@pytest.fixture(scope="module")
def nanjing():
    return mulsrs.load("nanjing")


def timed(function):
    started = perf_counter()
    return function(), perf_counter() - started


def test_two_workers_against_one(benchmark, nanjing):
    def sweep(cores):
        return mulsrs.sweep(nanjing, samples=DRAWS_FOR_THE_RATIO, threads=cores).runs

    alone, seconds_alone = timed(lambda: sweep(1))
    paired, seconds_paired = benchmark.pedantic(timed, [lambda: sweep(2)], rounds=1)
    benchmark.extra_info.update(one_worker_seconds=seconds_alone, speedup=seconds_alone / seconds_paired)
    assert paired.equals(alone)
    assert seconds_alone / seconds_paired >= 1.7


def test_a_hundred_draws(benchmark, nanjing, tmp_path):
    result = benchmark.pedantic(lambda: mulsrs.sweep(nanjing, samples=100, threads=2, out=tmp_path), rounds=1)
    assert result.runs["total"].count() == 100


@pytest.mark.parametrize("scenario", ["networked", "independent"])
def test_a_stress_test(benchmark, nanjing, tmp_path, scenario):
    plan = mulsrs.plan(nanjing, scenario=scenario)
    result = benchmark.pedantic(lambda: mulsrs.stress(plan, threads=2, out=tmp_path), rounds=1)
    benchmark.extra_info.update(runs=result.failures.height)
    assert result.failures["error"].count() == 0
