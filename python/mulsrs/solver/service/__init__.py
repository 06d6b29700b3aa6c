"""Optimal service: choosing the pairs, with everything else, for the least system cost."""

from mulsrs.solver.service.goal import Goal, Offer
from mulsrs.solver.service.search import Service, most_relief, plan_optimal_service

__all__ = ["Goal", "Offer", "Service", "most_relief", "plan_optimal_service"]
