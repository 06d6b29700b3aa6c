"""A second chance for shed pairs, with the network changed to make room."""

import numpy as np

from mulsrs.model import Ints
from mulsrs.solver.budget import Budget
from mulsrs.solver.instance import Instance, Solution
from mulsrs.solver.location import locate

# A search for one pair's sake pays only in a small case. This limits the number of searches times
# the case's pairs and stations.
_MAX_WORK = 50_000
_SEARCH_TIME = 0.2
_SEARCH_EFFORT = 0.1


def reinsert(
    instance: Instance, solution: Solution, ranking: Ints, budget: Budget, method: str = "auto"
) -> Solution:
    """Adds to a feasible solution each pair for which other stations or hubs make room."""
    searches_left = _MAX_WORK // max(len(instance.parcels) * instance.case.stations.height, 1)
    for pair in ranking.tolist():
        if not searches_left or budget.is_spent:
            break
        served = solution.served.copy()
        served[pair] = True
        line = instance.line[pair]
        if instance.parcels[served & (instance.line == line)].sum() > instance.intake[line]:
            continue
        customer = np.array([instance.customer[pair]])
        terminals = instance.distribution.with_terminals_for(solution.terminals, customer)
        if not instance.fits_terminals(served, terminals):
            continue
        searches_left -= 1
        search = budget.part(_SEARCH_TIME, _SEARCH_EFFORT)
        trial = locate(instance, served, terminals, search, method, solution)
        if trial.is_feasible:
            solution = trial
    return solution
