"""Optimal service: the pairs, and the network for them, that save most against the road."""

from mulsrs.solver.service.binding_limits import evidence_of_search, name_binding_limits
from mulsrs.solver.service.candidates import CandidatePricer
from mulsrs.solver.service.exact import solution_in
from mulsrs.solver.service.pipeline import most_relief, plan_optimal_service
from mulsrs.solver.service.search import SMALL_SIZE, Relaxed
from mulsrs.solver.service.search import search as search_service
from mulsrs.solver.service.terminal_limit import needs_default_limit, ranked_solution

__all__ = [
    "SMALL_SIZE",
    "CandidatePricer",
    "Relaxed",
    "evidence_of_search",
    "most_relief",
    "name_binding_limits",
    "needs_default_limit",
    "plan_optimal_service",
    "ranked_solution",
    "search_service",
    "solution_in",
]
