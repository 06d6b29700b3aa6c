"""The cover as a MILP."""

import numpy as np

from mulsrs.solver.arrays import flags_at
from mulsrs.solver.budget import Budget
from mulsrs.solver.cover.problem import CoverProblem
from mulsrs.solver.mip import Model

# The longest possible last mile costs this share of a terminal, so that it only breaks ties.
_LAST_MILE_WEIGHT = 0.4
# Takes the last mile, and rounding, off the MILP's bound.
_BOUND_MARGIN = 0.45
_TINY_PARCEL_KM = 1e-12


def solve_cover(
    problem: CoverProblem, start: list[int], budget: Budget, nodes: int | None
) -> tuple[list[int], int]:
    """The best sites that HiGHS finds from `start`, and its bound on their number."""
    arcs = problem.arcs
    model = Model()
    parcel_km = problem.demand[arcs.client] * arcs.price
    most_parcel_km = max(problem.demand.sum() * arcs.price.max(), _TINY_PARCEL_KM)
    is_open = model.columns(np.ones(problem.site_count), integer=True)
    share = model.columns(_LAST_MILE_WEIGHT * parcel_km / most_parcel_km)
    model.equations([(arcs.client, share, 1.0)], len(problem.demand), total=1)
    load = (arcs.site, share, problem.demand[arcs.client] / problem.capacity)
    room = (np.arange(problem.site_count), is_open, -1.0)
    model.rows([load, room], problem.site_count, upper=0)
    model.at_most(share, is_open[arcs.site])

    known = flags_at(np.array(start), problem.site_count)
    solved = model.solve(budget, start=(is_open, known), nodes=nodes)
    bound = int(np.ceil(max(solved.bound, 0) - _BOUND_MARGIN))
    if solved.values is None:
        return start, bound
    found = np.flatnonzero(solved.chosen(is_open))
    # HiGHS's tolerances are looser than the cover's own.
    if len(found) <= len(start) and problem.is_covered_by(found):
        return found.tolist(), bound
    return start, bound
