"""The least cost found for each level of road relief, or of parcels by metro."""

from mulsrs.studies.frontier.factors import with_factors
from mulsrs.studies.frontier.study import MAX_POINTS, FrontierStudy, run_frontier

__all__ = ["MAX_POINTS", "FrontierStudy", "run_frontier", "with_factors"]
