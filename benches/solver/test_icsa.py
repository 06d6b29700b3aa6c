"""The paper's ICSA: the core's against one in NumPy, and the ω that the paper leaves open."""

import math
from dataclasses import astuple
from functools import cache, partial
from statistics import fmean

import numpy as np
import pytest

from benches.peers.numpy_icsa import Icsa
from benches.sizing import SEEDS, THREADS, fastest
from mulsrs.case.settings import Settings
from mulsrs.solver import Budget

POPULATION, GENERATIONS, OMEGA = astuple(Settings().icsa)
COMPARED_GENERATIONS = 5
OMEGAS = (0.05, 0.1, 0.2, 0.4, 0.8)
pytestmark = pytest.mark.parametrize("name", ["nanjing-networked", "city-s-networked"])


@pytest.fixture(scope="module")
def tolls_of(stage3):
    """The tolls that the decoder prices routes with, as `--method icsa` finds them."""

    @cache
    def tolls_of(name):
        _, tolls = stage3(name).engine.core.bound(Budget(threads=THREADS), math.inf)
        return tolls

    return tolls_of


def figures_of(stage, found, antibodies, seconds):
    total = stage.total(found.hubs, found.assignment)
    assert total == pytest.approx(found.cost + stage.problem.sunk_cost, rel=1e-7)
    microseconds_each = 1e6 * seconds / antibodies
    return {"gap [%]": stage.gap(total), "antibodies": antibodies, "each [µs]": microseconds_each}


def test_against_numpy(once, record, stage3, tolls_of, size, name):
    stage = stage3(name)
    tolls = tolls_of(name)
    options = (SEEDS[0], POPULATION, size.pick(COMPARED_GENERATIONS, 1), OMEGA)

    def run_peer():
        peer = Icsa(stage.engine, tolls)
        return peer, peer.run(*options)

    def run_ours(threads):
        return stage.engine.core.icsa(Budget(threads=threads), *options, tolls)

    calls = [run_peer, partial(run_ours, 1), partial(run_ours, THREADS)]
    ((peer, best), peer_seconds), on_one, on_two = once(fastest, calls, size.pick(3, 1))

    prices = stage.problem.railway.prices(best.hubs.copy(), np.array(tolls))
    expected = np.where(np.isfinite(prices), prices, peer.penalty)
    assert peer.railway.tariff(best.hubs).prices == pytest.approx(expected)

    work = f"{name}, ICSA for {COMPARED_GENERATIONS} generations"
    theirs = figures_of(stage, best, peer.decoded, peer_seconds)
    record(work, "NumPy", theirs | {"routed": peer.routed})
    for solver, (found, seconds), targets in [
        ("mulsrs, one thread", on_one, {}),
        ("mulsrs, two threads", on_two, {"speed-up [×]": 50}),
    ]:
        ours = figures_of(stage, found, found.trials, seconds)
        ours["speed-up [×]"] = theirs["each [µs]"] / ours["each [µs]"]
        record(work, solver, ours, at_least=targets)


def test_omega(once, record, stage3, tolls_of, size, name):
    stage = stage3(name)
    generations = size.pick(GENERATIONS, 2)

    def gap(seed, omega):
        budget = Budget(threads=THREADS)
        found = stage.engine.core.icsa(budget, seed, POPULATION, generations, omega, tolls_of(name))
        return math.inf if found.overload else stage.gap(stage.total(found.hubs, found.assignment))

    seeds = size.all_of(SEEDS[:3])
    gaps_by_omega = once(lambda: {omega: [gap(seed, omega) for seed in seeds] for omega in OMEGAS})
    for omega, gaps in gaps_by_omega.items():
        figures = {"gap [%]": fmean(gaps), "worst [%]": max(gaps), "seeds": len(gaps)}
        record(f"{name}, ICSA by ω", f"ω = {omega}", figures, details={"gaps": gaps})
