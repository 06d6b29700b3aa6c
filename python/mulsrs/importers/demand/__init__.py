"""Customers and demand from a table of where people live."""

from mulsrs.importers.demand.estimate import DemandEstimate, estimate_demand

__all__ = ["DemandEstimate", "estimate_demand"]
