"""The paper's ICSA: the core's against one in NumPy, and the ω that the paper leaves open."""

import math
from functools import cache, partial
from statistics import fmean

import numpy as np
import pytest

from benches.peers.numpy_icsa import Icsa
from benches.sizing import SEEDS, THREADS, fastest
from mulsrs.solver.budget import Budget
from mulsrs.solver.location import GENERATIONS, OMEGA, POPULATION

COMPARED_GENERATIONS = 5
OMEGAS = (0.05, 0.1, 0.2, 0.4, 0.8)
pytestmark = pytest.mark.parametrize("name", ["nanjing-networked", "city-s-networked"])


@pytest.fixture(scope="module")
def tolls_of(stage3):
    """The tolls that the decoder prices routes with, as `--method icsa` finds them."""
    return cache(lambda name: stage3(name).problem().bound(Budget(threads=THREADS), math.inf)[1])


def test_against_numpy(once, record, stage3, tolls_of, size, name):
    stage, tolls = stage3(name), tolls_of(name)
    work, problem = f"{name}, ICSA for {COMPARED_GENERATIONS} generations", stage.problem()
    options = SEEDS[0], POPULATION, size.pick(COMPARED_GENERATIONS, 1), OMEGA

    def figures(hubs, assignment, cost, antibodies, seconds):
        total = stage.total(hubs, assignment)
        assert total == pytest.approx(cost + stage.clients.sunk_cost, rel=1e-7)
        return {
            "gap [%]": stage.gap(total),
            "antibodies": antibodies,
            "each [µs]": 1e6 * seconds / antibodies,
        }

    def run_peer():
        peer = Icsa(stage.clients, stage.city.metro.layout, tolls)
        return peer, peer.run(*options)

    calls = [
        run_peer,
        *(partial(problem.icsa, Budget(threads=n), *options, tolls) for n in (1, THREADS)),
    ]
    ((peer, best), seconds), *runs = once(fastest, calls, size.pick(3, 1))
    prices = stage.city.metro.prices(best.hubs.copy(), np.array(tolls))
    assert peer.railway.tariff(best.hubs)[0] == pytest.approx(
        np.where(np.isfinite(prices), prices, peer.penalty)
    )
    theirs = figures(best.hubs, best.assignment, best.cost, peer.decoded, seconds)
    record(work, "NumPy", theirs | {"routed": peer.routed})
    for threads, (found, seconds) in zip((1, THREADS), runs, strict=True):
        solver = "mulsrs, one thread" if threads == 1 else "mulsrs, two threads"
        ours = figures(found.hubs, found.assignment, found.cost, found.trials, seconds)
        speed = {"speed-up [×]": theirs["each [µs]"] / ours["each [µs]"]}
        record(
            work, solver, ours | speed, at_least={"speed-up [×]": 50} if threads == THREADS else {}
        )


def test_omega(once, record, stage3, tolls_of, size, name):
    stage, tolls, budget = stage3(name), tolls_of(name), Budget(threads=THREADS)
    problem, generations = stage.problem(), size.pick(GENERATIONS, 2)

    def gap(seed, omega):
        found = problem.icsa(budget, seed, POPULATION, generations, omega, tolls)
        return math.inf if found.overload else stage.gap(stage.total(found.hubs, found.assignment))

    for omega, gaps in once(
        lambda: {w: [gap(seed, w) for seed in size.all_of(SEEDS[:3])] for w in OMEGAS}
    ).items():
        figures = {"gap [%]": fmean(gaps), "worst [%]": max(gaps), "seeds": len(gaps)}
        record(f"{name}, ICSA by ω", f"ω = {omega}", figures, details={"gaps": gaps})
