"""Optimal service: choosing the pairs, with everything else, for the least system cost."""

from mulsrs.stages.service.goal import Goal, Offer
from mulsrs.stages.service.search import Service, plan_optimal_service

__all__ = ["Goal", "Offer", "Service", "plan_optimal_service"]
