"""The search alone, on one thread and on two. Without a time limit, a seed does the same work on both.

The peer is two separate one-thread searches side by side, which share nothing: the most that the machine gives.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from benches.sizing import SEEDS, THREADS, fastest
from mulsrs.solver.budget import Budget

# The default effort is 1. On city-m half of it is plenty.
EFFORTS = {"nanjing-networked": 1.0, "city-s-networked": 1.0, "city-m-networked": 0.5}


@pytest.mark.parametrize("name", EFFORTS)
def test_two_threads_against_one(once, record, stage3, size, name):
    stage, effort = stage3(name), EFFORTS[name] * size.pick(1, 0.02)
    problem = stage.problem()

    def search(threads):
        return partial(problem.search, Budget(threads=threads), SEEDS[0], effort, None)

    def side_by_side():
        with ThreadPoolExecutor(THREADS) as pool:
            return [run.result() for run in [pool.submit(search(1)) for _ in range(THREADS)]]

    calls = [search(1), search(THREADS), side_by_side]
    (alone, seconds_alone), (paired, seconds_paired), (_, seconds_apart) = once(
        fastest, calls, size.pick(5, 1)
    )
    assert (paired.assignment, paired.hubs, paired.trials) == (
        alone.assignment,
        alone.hubs,
        alone.trials,
    )
    assert stage.total(paired.hubs, paired.assignment) == pytest.approx(
        paired.cost + stage.clients.sunk_cost
    )
    figures = {
        "effort": effort,
        "one thread [s]": seconds_alone,
        "two [s]": seconds_paired,
        "speed-up [×]": seconds_alone / seconds_paired,
        "the machine's most [×]": THREADS * seconds_alone / seconds_apart,
    }
    record(f"{name}, search alone", "mulsrs", figures, at_least={"speed-up [×]": 1.7})
