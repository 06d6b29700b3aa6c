"""Door to door: the design by road, that with the metro, their bounds, and what holds it back."""

from mulsrs.solver.door_to_door.given import DoorToDoorSource, problems_of_run, problems_with_sites
from mulsrs.solver.door_to_door.pipeline import plan_designs, reserve_seconds, solve_door_to_door

__all__ = [
    "DoorToDoorSource",
    "plan_designs",
    "problems_of_run",
    "problems_with_sites",
    "reserve_seconds",
    "solve_door_to_door",
]
