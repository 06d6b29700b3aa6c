"""The planner. `pipeline.py` lists its stages, and each has a folder."""

from mulsrs.solver.bounds import checked_bound
from mulsrs.solver.budget import Budget, Progress
from mulsrs.solver.door_to_door import DoorToDoorSource, solve_door_to_door
from mulsrs.solver.evaluation import evaluate_sites
from mulsrs.solver.export import program_of_run
from mulsrs.solver.location import Location, solve_location
from mulsrs.solver.options import Options
from mulsrs.solver.pipeline import solve, solve_any
from mulsrs.solver.recovery import reroute
from mulsrs.solver.screening import INDICATORS
from mulsrs.solver.service import most_relief, needs_default_limit
from mulsrs.solver.single_stages import Cover, Screening, cover_pairs, locate_pairs, screen_pairs
from mulsrs.solver.staging import StagedPlans, plan_door_to_door_stages, plan_stages

__all__ = [
    "INDICATORS",
    "Budget",
    "Cover",
    "DoorToDoorSource",
    "Location",
    "Options",
    "Progress",
    "Screening",
    "StagedPlans",
    "checked_bound",
    "cover_pairs",
    "evaluate_sites",
    "locate_pairs",
    "most_relief",
    "needs_default_limit",
    "plan_door_to_door_stages",
    "plan_stages",
    "program_of_run",
    "reroute",
    "screen_pairs",
    "solve",
    "solve_any",
    "solve_door_to_door",
    "solve_location",
]
