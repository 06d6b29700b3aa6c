"""Stage 3 by HiGHS."""

import numpy as np

from mulsrs.model import FeedMilp, Floats, Ints, Siting, flags_at, least_in_each
from mulsrs.solver.budget import Budget
from mulsrs.solver.mip import solve_program


def solve_feeds(
    milp: FeedMilp,
    budget: Budget,
    start: Siting | None = None,
    nodes: int | None = None,
    proof_only: bool = False,
) -> tuple[Siting | None, float]:
    """The best design that HiGHS finds, if any, and its bound. `start` must be feasible."""
    known = _values_of(milp, start) if start else None
    solved = solve_program(milp.program, budget, known, nodes, proof_only=proof_only)
    if solved.values is None:
        return None, solved.bound
    chosen = least_in_each(milp.arcs.client, -solved.values[milp.feed])
    return Siting(solved.chosen(milp.hub), milp.arcs.site[chosen]), solved.bound


def _values_of(milp: FeedMilp, design: Siting) -> tuple[Ints, Floats]:
    is_fed = design.feeds[milp.arcs.client] == milp.arcs.site
    is_open = milp.problem.stations.must_open | flags_at(design.feeds, len(milp.station))
    columns = np.concatenate([milp.feed, milp.station, milp.hub])
    return columns, np.concatenate([is_fed, is_open, design.hubs]).astype(float)
