"""Optimal service by HiGHS."""

import numpy as np

from mulsrs.model import UNFED, Flags, Floats, Ints, ServiceMilp, Siting, flags_at, least_in_each
from mulsrs.solver.budget import Budget
from mulsrs.solver.mip import Solved, solve_program
from mulsrs.solver.service.designs import Shares, solution_of
from mulsrs.solver.solution import Solution

# A part below this is HiGHS's rounding.
_NOTHING = 1e-7


def solve_service(
    milp: ServiceMilp,
    budget: Budget,
    start: tuple[Siting, Flags] | None,
    nodes: int | None,
    gap: float = 1e-9,
) -> tuple[Solution | None, float]:
    """The best solution found, if any, and the bound. `start` is a design and its pairs."""
    known = _values_of(milp, *start) if start else None
    solved = solve_program(milp.program, budget, known, nodes, gap)
    return (None if solved.values is None else solution_in(milp, solved)), solved.bound


def _values_of(milp: ServiceMilp, design: Siting, served: Flags) -> tuple[Ints, Floats]:
    columns = [milp.serve, milp.feed, milp.hub]
    is_fed = design.feeds[milp.feed_site] == milp.feed_station
    values = [served[milp.ways.pairs.row], is_fed, design.hubs]
    return np.concatenate(columns), np.concatenate(values).astype(float)


def solution_in(milp: ServiceMilp, solved: Solved) -> Solution:
    assert solved.values is not None
    ways = milp.ways
    feeds = np.full(ways.sites, UNFED)
    fed = np.flatnonzero(solved.values[milp.feed] > _NOTHING)
    best_fed = fed[least_in_each(milp.feed_site[fed], -solved.values[milp.feed[fed]])]
    feeds[milp.feed_site[best_fed]] = milp.feed_station[best_fed]

    is_served = solved.chosen(milp.serve)
    amount = solved.values[milp.part]
    is_used = is_served[milp.part_pair] & (amount > _NOTHING) & (feeds[milp.part_site] != UNFED)
    client = ways.pairs.client[milp.part_pair]
    shares = Shares(client[is_used], milp.part_site[is_used], amount[is_used])
    served = flags_at(ways.pairs.row[is_served], len(milp.problem.pairs))
    return solution_of(ways, Siting(solved.chosen(milp.hub), feeds), served, shares)
