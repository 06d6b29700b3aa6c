"""Optimal service: the pairs, and the network for them, that save most against the road."""

from mulsrs.solver.service.planning import most_relief, plan_optimal_service

__all__ = ["most_relief", "plan_optimal_service"]
