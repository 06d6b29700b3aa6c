"""The door-to-door problem, as arrays and as a MILP."""

from mulsrs.model.door_to_door import restrict
from mulsrs.model.door_to_door.build import build_door_to_door
from mulsrs.model.door_to_door.milp import DoorToDoorMilp
from mulsrs.model.door_to_door.problem import DoorToDoorProblem
from mulsrs.model.door_to_door.solution import (
    DoorToDoorSolution,
    Rides,
    TrainLoad,
    design_from,
    design_with,
    shuttles_of,
    sites_of,
)

__all__ = [
    "DoorToDoorMilp",
    "DoorToDoorProblem",
    "DoorToDoorSolution",
    "Rides",
    "TrainLoad",
    "build_door_to_door",
    "design_from",
    "design_with",
    "restrict",
    "shuttles_of",
    "sites_of",
]
