"""The search alone, on one thread and on two. Without a time limit, both do the same work.

The peer is two separate one-thread searches side by side, which share nothing: the most that the
machine gives.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from benches.sizing import SEEDS, THREADS, fastest
from mulsrs.solver import Budget

# The default effort is 1. On city-m half of it is plenty.
EFFORTS = {"nanjing-networked": 1.0, "city-s-networked": 1.0, "city-m-networked": 0.5}


@pytest.mark.parametrize("name", EFFORTS)
def test_two_threads_against_one(once, record, stage3, size, name):
    stage = stage3(name)
    effort = EFFORTS[name] * size.pick(1, 0.02)

    def search(threads):
        return stage.engine.core.search(Budget(threads=threads), SEEDS[0], effort, None)

    def side_by_side():
        with ThreadPoolExecutor(THREADS) as pool:
            return list(pool.map(search, [1] * THREADS))

    calls = [partial(search, 1), partial(search, THREADS), side_by_side]
    results, seconds = zip(*once(fastest, calls, size.pick(5, 1)), strict=True)
    alone, paired, _ = results
    seconds_alone, seconds_paired, seconds_apart = seconds
    assert paired.assignment == alone.assignment
    assert paired.hubs == alone.hubs
    assert paired.trials == alone.trials
    total = stage.total(paired.hubs, paired.assignment)
    assert total == pytest.approx(paired.cost + stage.problem.sunk_cost)
    figures = {
        "effort": effort,
        "one thread [s]": seconds_alone,
        "two [s]": seconds_paired,
        "speed-up [×]": seconds_alone / seconds_paired,
        "the machine's most [×]": THREADS * seconds_alone / seconds_apart,
    }
    record(f"{name}, search alone", "mulsrs", figures, at_least={"speed-up [×]": 1.7})
