"""Customers and demand from where people live, or from a carrier's records."""

from mulsrs.importers.demand.estimate import (
    CELL_KM,
    MERGE_KM,
    PARCELS_PER_PERSON,
    DemandEstimate,
    estimate_demand,
)

__all__ = [
    "CELL_KM",
    "MERGE_KM",
    "PARCELS_PER_PERSON",
    "DemandEstimate",
    "estimate_demand",
]
