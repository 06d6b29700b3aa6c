"""The planner. `pipeline.py` lists its stages, and each has a folder."""

from mulsrs.solver.bounds import checked_bound
from mulsrs.solver.budget import Budget, Progress
from mulsrs.solver.finishing import finish, finishing_seconds
from mulsrs.solver.instance import Instance
from mulsrs.solver.location import Location, solve_location
from mulsrs.solver.old_names import City, a_case, locate, plan
from mulsrs.solver.options import Options
from mulsrs.solver.pipeline import solve
from mulsrs.solver.rerouting import reroute
from mulsrs.solver.screening import screen
from mulsrs.solver.service import Offer, Service, most_relief
from mulsrs.solver.single_stages import Cover, Screening, cover_pairs, locate_pairs, screen_pairs

__all__ = [
    "Budget",
    "City",
    "Cover",
    "Instance",
    "Location",
    "Offer",
    "Options",
    "Progress",
    "Screening",
    "Service",
    "a_case",
    "checked_bound",
    "cover_pairs",
    "finish",
    "finishing_seconds",
    "locate",
    "locate_pairs",
    "most_relief",
    "plan",
    "reroute",
    "screen",
    "screen_pairs",
    "solve",
    "solve_location",
]
