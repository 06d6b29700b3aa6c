"""The planner: screening, terminal cover, location and routing, and the feedback between them."""

from mulsrs.solver.alone import Cover, Screening, cover_pairs, locate, screen_pairs
from mulsrs.solver.budget import Budget, Progress
from mulsrs.solver.city import City
from mulsrs.solver.facility import Location, solve_location
from mulsrs.solver.finishing import finish, finishing_seconds
from mulsrs.solver.options import Options
from mulsrs.solver.planning import a_case, plan
from mulsrs.solver.rerouting import reroute
from mulsrs.solver.screening import screen
from mulsrs.solver.service import Offer, Service

__all__ = [
    "Budget",
    "City",
    "Cover",
    "Location",
    "Offer",
    "Options",
    "Progress",
    "Screening",
    "Service",
    "a_case",
    "cover_pairs",
    "finish",
    "finishing_seconds",
    "locate",
    "plan",
    "reroute",
    "screen",
    "screen_pairs",
    "solve_location",
]
