"""A second chance for shed pairs, with the network changed to make room."""

import numpy as np

from mulsrs.model import Ints, Problem, restrict
from mulsrs.solver.budget import Budget
from mulsrs.solver.location import probe
from mulsrs.solver.solution import Solution

# A search for one pair's sake pays only in a small case. This limits the number of searches times
# the case's pairs and stations.
_MAX_WORK = 50_000
_SEARCH_TIME = 0.2
_SEARCH_EFFORT = 0.1


def reinsert(
    problem: Problem, solution: Solution, ranking: Ints, budget: Budget, method: str = "auto"
) -> Solution:
    """Adds to a feasible solution each pair for which other stations or hubs make room."""
    searches_left = _MAX_WORK // max(len(problem.pairs) * problem.case.stations.height, 1)
    for pair in ranking.tolist():
        if not searches_left or budget.is_spent:
            break
        served = solution.served.copy()
        served[pair] = True
        line = problem.pairs.line[pair]
        if (
            problem.pairs.parcels[served & (problem.pairs.line == line)].sum()
            > problem.intake[line]
        ):
            continue
        customer = np.array([problem.pairs.customer[pair]])
        terminals = problem.reaching(solution.terminals, customer)
        if not problem.fits_terminals(served, terminals):
            continue
        searches_left -= 1
        search = budget.part(_SEARCH_TIME, _SEARCH_EFFORT)
        trial = probe(restrict.to_pairs(problem, served, terminals), search, method, solution)
        if trial.is_feasible:
            solution = trial
    return solution
