"""The door-to-door MILP. `docs/reference/door-to-door.md` states it.

Rows named `tie_...` follow from the others once sites are open or closed, and make the relaxation
strong.
"""

import numpy as np

from mulsrs.model.arrays import Flags, Floats, Ints
from mulsrs.model.door_to_door.milp.frame import MilpFrame
from mulsrs.model.door_to_door.milp.journeys import JourneyColumns
from mulsrs.model.door_to_door.milp.railway import add_rail_limits
from mulsrs.model.door_to_door.milp.room import add_trains
from mulsrs.model.door_to_door.milp.ways import WayColumns
from mulsrs.model.door_to_door.problem import DoorToDoorProblem
from mulsrs.model.door_to_door.solution import NO_PARCELS, DoorToDoorSolution


class DoorToDoorMilp:
    def __init__(self, problem: DoorToDoorProblem) -> None:
        self._frame = frame = MilpFrame(problem)
        self._ways = WayColumns(frame)
        self._journeys = JourneyColumns(frame, self._ways)
        access_runs = add_rail_limits(frame, self._ways, self._journeys)
        add_trains(frame, self._journeys, access_runs)
        self.program = frame.program

    def start_at(self, sites: Flags) -> tuple[Ints, Flags]:
        """Columns and values from which a solver can complete a design."""
        limits = self._frame.problem.sites
        return self._frame.open, (sites & limits.may_open) | limits.must_open

    def solution(self, values: Floats) -> DoorToDoorSolution:
        def flows(
            delivery: Ints, shuttle: Ints, way: Ints, runs: Ints
        ) -> list[tuple[int, int, float]]:
            rows = np.flatnonzero((values[way] > NO_PARCELS) & (values[runs[shuttle]] > 0.5))
            return [(int(delivery[row]), int(shuttle[row]), values[way[row]]) for row in rows]

        return DoorToDoorSolution(
            problem=self._frame.problem,
            cost=float(self.program.matrix().cost @ values),
            by_truck=flows(*self._ways.truck_ways, self._ways.by_truck, self._ways.truck_runs),
            by_feeder=flows(*self._ways.metro_ways, self._ways.by_metro, self._ways.feeder_runs),
            loads=list(self._journeys.loads(values)),
        )
