"""Optimal service: the pairs, and the network for them, that save most against the road."""

from mulsrs.solver.service.binding import evidence_of_search, name_binding_limits
from mulsrs.solver.service.candidates import Appraiser
from mulsrs.solver.service.data import Capital
from mulsrs.solver.service.model import ServiceModel
from mulsrs.solver.service.planning import most_relief, plan_optimal_service
from mulsrs.solver.service.problem import ServiceProblem, can_distribute, service_problem
from mulsrs.solver.service.search import SMALL_SIZE, Relaxed
from mulsrs.solver.service.search import search as search_service
from mulsrs.solver.service.terminal_limit import needs_default_limit, ranked_solution

__all__ = [
    "SMALL_SIZE",
    "Appraiser",
    "Capital",
    "Relaxed",
    "ServiceModel",
    "ServiceProblem",
    "can_distribute",
    "evidence_of_search",
    "most_relief",
    "name_binding_limits",
    "needs_default_limit",
    "plan_optimal_service",
    "ranked_solution",
    "search_service",
    "service_problem",
]
