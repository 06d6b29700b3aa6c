"""Shortening a cover's last mile without adding a terminal."""

from dataclasses import replace

import numpy as np

from mulsrs.case import road_km
from mulsrs.model import Ints, Problem, Terminals
from mulsrs.solver.budget import Budget
from mulsrs.solver.cover.engine import CoverEngine

_WORK_PER_ARC = 10_000
_MAX_WORK = 2_000_000_000
# Areas that are covered anew: at most so many, one for so many arcs, and so many times arcs.
_MAX_AREAS = 40
_ARCS_PER_AREA = 50
_MAX_AREAS_TIMES_ARCS = 200_000
# An area loses from the first to under the second number of terminals, and gets this share of its
# sites in their place.
_AREA_TERMINALS = (4, 12)
_REOPENED_SHARE = 0.3
# An area's work is the whole cover's, divided by these.
_SHRINK_DIVISOR = 3
_SHORTEN_DIVISOR = 4
_SEEDS = 2**62


def shorten_last_mile(
    problem: Problem, engine: CoverEngine, sites: list[int], budget: Budget
) -> Terminals:
    """A cover of the same size, or smaller, with a short last mile.

    In a least cover few terminals can move alone. So this is also a ruin-and-recreate search
    (Schrimpf et al. 2000), which takes away the terminals of one area and covers it anew.
    """

    def size_and_last_mile(terminals: Terminals) -> tuple[int, float]:
        return len(terminals.sites), terminals.last_mile_parcel_km(problem.case, engine.volume)

    random = np.random.default_rng(budget.seed)
    work = engine.work(budget, _WORK_PER_ARC, _MAX_WORK)
    best = engine.terminals(sites, budget, work)
    arc_count = len(engine.arcs)
    areas = min(_MAX_AREAS, _MAX_AREAS_TIMES_ARCS // arc_count, arc_count // _ARCS_PER_AREA)
    for _ in range(int(budget.effort * areas)):
        if budget.is_spent:
            break
        start = _with_one_area_anew(problem, best, random)
        if not engine.is_covered_by(start):
            continue
        attempt = replace(budget, seed=int(random.integers(_SEEDS)))
        count = len(best.sites)
        found = engine.core.shrink(
            attempt, start.tolist(), count, work // _SHRINK_DIVISOR, attempt.seed
        )
        if len(found) <= count:
            other = engine.terminals(found, attempt, work // _SHORTEN_DIVISOR)
            best = min(best, other, key=size_and_last_mile)
    return best


def _with_one_area_anew(
    problem: Problem, terminals: Terminals, random: np.random.Generator
) -> Ints:
    """The sites, without those around a random one, and with random others for their customers."""
    centre = random.choice(terminals.sites)
    km = road_km(problem.case, "customers", centre, "customers", terminals.sites)
    nearest_first = terminals.sites[np.argsort(km, kind="stable")]
    removed = nearest_first[: random.integers(*_AREA_TERMINALS)]
    customers = terminals.customer[np.isin(terminals.site, removed)]
    near = problem.terminal_rules.neighbours
    in_reach = near.site[np.isin(near.client, customers)]
    reopened = in_reach[random.random(len(in_reach)) < _REOPENED_SHARE]
    return np.setdiff1d(np.union1d(terminals.sites, reopened), removed)
