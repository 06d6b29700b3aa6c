"""Solutions with the figures by which the optimal service chooses among them."""

from dataclasses import dataclass, replace

import numpy as np

from mulsrs.model import UNFED, Ints, Problem
from mulsrs.plans import check_plan, minimised_cost
from mulsrs.solver.budget import Budget
from mulsrs.solver.completion import priced
from mulsrs.solver.feedback import admit_feasible
from mulsrs.solver.solution import Reason, Selection, Solution

# A floor on relief is met if no more than this share of it is missing.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Candidate:
    """A solution that keeps every rule."""

    solution: Solution
    objective: float
    relief: float

    def has_relief(self, floor: float | None) -> bool:
        return floor is None or self.relief >= floor * (1 - _ROUNDING)


@dataclass(frozen=True)
class CandidatePricer:
    """Prices solutions as their plans will be priced."""

    problem: Problem
    screened: Selection
    objective: str

    def selection(self, solution: Solution) -> Selection:
        selection = self.screened.copy()
        selection.reason[self.screened.offered] = Reason.NOT_WORTH_IT
        selection.reason[solution.served] = Reason.SERVED
        return selection

    def candidate(self, solution: Solution) -> Candidate:
        plan = priced(self.problem, self.selection(solution), solution)
        objective = minimised_cost(plan, self.objective)
        unbounded = replace(solution, bound=None, history=())
        return Candidate(unbounded, objective, plan.metrics.road_relief_parcel_km)

    def fitted(self, solution: Solution, budget: Budget) -> Solution:
        """The solution without the pairs that are not eligible, or do not fit."""
        problem = self.problem
        pairs = self.screened.ranked(solution.served & self.screened.offered)
        keys = np.unique(problem.parts(pairs, solution.terminals).key)
        fed = _without_closed_sites(problem, solution, keys).feeding(problem, keys)
        return fed.serving(problem, admit_feasible(problem, fed, pairs, budget).pairs)

    def is_valid(self, solution: Solution) -> bool:
        plan = priced(self.problem, self.selection(solution), solution)
        return not check_plan(self.problem.case, plan)


def _without_closed_sites(problem: Problem, solution: Solution, keys: Ints) -> Solution:
    """With the hubs' statuses held, and only these clients fed, where their stations may."""
    hubs = (solution.hubs & problem.hubs.may_open) | problem.hubs.must_open
    is_allowed = np.isfinite(problem.client_prices(keys))
    is_allowed[problem.railway.layout.hub_station[hubs]] = False
    staying = keys[is_allowed[solution.feeds[keys], np.arange(len(keys))]]
    feeds = np.full(len(solution.feeds), UNFED)
    feeds[staying] = solution.feeds[staying]
    return replace(solution, feeds=feeds, hubs=hubs)
