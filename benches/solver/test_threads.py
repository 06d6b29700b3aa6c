"""Each search on one thread and on two. Without a time limit, both do the same work.

The peer is two separate one-thread searches side by side, which share nothing: the most that the
machine gives.
"""

from concurrent.futures import ThreadPoolExecutor
from statistics import fmean

import pytest

import mulsrs
from benches.sizing import SEEDS, THREADS, timed
from mulsrs.solver import Budget

# The default effort is 1. On city-m half of it is plenty.
EFFORTS = {"nanjing-networked": 1.0, "city-s-networked": 1.0, "city-m-networked": 0.5}
# With trains that hold every parcel, the schedule has nothing to search for.
SMALL_TRAINS = {"trains.capacity": 4000, "trains.parcels_per_stop": 2000}
# A search is repeated for about so long, and its fastest round counts.
SECONDS_OF_ROUNDS = 15
MOST_ROUNDS = 5


@pytest.fixture
def compare(once, record, size):
    """Takes a search, which gives its result and its seconds for a number of threads."""

    def side_by_side(search):
        with ThreadPoolExecutor(THREADS) as pool:
            return fmean(seconds for _, seconds in pool.map(search, [1] * THREADS))

    def fastest_seconds(search):
        rounds = []
        while len(rounds) < size.pick(MOST_ROUNDS, 1) and sum(map(sum, rounds)) < SECONDS_OF_ROUNDS:
            alone, seconds_alone = search(1)
            paired, seconds_paired = search(THREADS)
            assert size.smoke or paired == alone
            rounds.append((seconds_alone, seconds_paired, side_by_side(search)))
        return map(min, zip(*rounds, strict=True))

    def compare(work, search):
        alone, paired, apart = once(fastest_seconds, search)
        figures = {
            "one thread [s]": alone,
            "two [s]": paired,
            "speed-up [×]": alone / paired,
            "the machine's most [×]": THREADS * alone / apart,
            "of that most [×]": apart / paired / THREADS,
        }
        record(f"{work}, threads", "mulsrs", figures, at_least={"of that most [×]": 0.9})

    return compare


@pytest.fixture
def reference(cities):
    return lambda name: mulsrs.load_plan(
        mulsrs.load(cities.case(name)), cities.plan(name, "networked")
    )


@pytest.mark.parametrize("name", EFFORTS)
def test_threads_in_stage_3(compare, stage3, size, name):
    core = stage3(name).engine.core
    effort = EFFORTS[name] * size.pick(1, 0.02)

    def search(threads):
        found, seconds = timed(core.search, Budget(threads=threads), SEEDS[0], effort, None)
        return (found.assignment, found.hubs, found.trials), seconds

    compare(f"{name}, stage 3", search)


def test_threads_in_the_cover(compare, reference, size):
    plan = reference("city-m")

    def search(threads):
        cover, seconds = timed(mulsrs.cover, plan.case, plan.pairs, **size.options(threads=threads))
        return cover.shares.rows(), seconds

    compare("city-m, cover", search)


@pytest.mark.parametrize("name", ["nanjing", "city-m"])
def test_threads_in_the_service(compare, reference, size, name):
    ranked = reference(name)

    def search(threads):
        options = size.options(threads=threads, max_terminals=ranked.terminals.height)
        plan = mulsrs.plan(ranked.case, service="optimal", **options)
        return plan.cost, plan.run.seconds["service"]

    compare(f"{name}, optimal service", search)


@pytest.mark.parametrize("name", ["nanjing", "city-m"])
def test_threads_in_the_schedule(compare, reference, size, name):
    plan = reference(name)

    def search(threads):
        day = mulsrs.schedule(plan, overrides=SMALL_TRAINS, **size.options(threads=threads))
        return day.metrics, day.search_seconds

    compare(f"{name}, schedule", search)


def test_threads_door_to_door(compare, cities, size):
    folder, _ = cities.door_to_door(size.pick("city-s", "daily"))
    case = mulsrs.load(folder)

    def search(threads):
        plan = mulsrs.plan(case, **size.options(threads=threads))
        return plan.cost, sum(plan.run.seconds.values())

    compare("city-s, door to door", search)
