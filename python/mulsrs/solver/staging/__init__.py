"""Optimal service in several stages, of which each keeps what the earlier ones built."""

from mulsrs.solver.staging.pipeline import plan_stages

__all__ = ["plan_stages"]
