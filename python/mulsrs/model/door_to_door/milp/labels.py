"""What the rows and columns of the door-to-door MILP are named after."""

import numpy as np

from mulsrs.model.door_to_door.problem import DoorToDoorProblem
from mulsrs.model.program import Axis, zipped


class Labels:
    def __init__(self, problem: DoorToDoorProblem) -> None:
        case = problem.case
        lots, deliveries, entries = problem.lots, problem.deliveries, problem.entries
        self.depot = Axis.of(case.depots["id"])
        self.station = Axis.of(case.stations["id"])
        self.hub = Axis.of(case.hubs["station"])
        self.terminal = Axis.of(case.terminals["id"])
        self.line = Axis.of(case.lines["id"])
        self.entry = zipped(
            self.depot[entries.depot], self.station[entries.station], self.line[entries.line]
        )
        customer = Axis.of(case.customers["id"])
        self.lot = zipped(self.depot[lots.depot], customer[lots.customer], Axis.of(lots.wave))
        self.delivery = zipped(self.lot[deliveries.lot], self.terminal[deliveries.terminal])
        self.truck = zipped(self.depot[problem.trucks.origin], self.terminal[problem.trucks.end])
        feeders = problem.feeders
        self.feeder = zipped(self.station[feeders.origin], self.terminal[feeders.end])

        line, start, end = (case.links[name].to_list() for name in ("line", "from", "to"))
        self.track = zipped(Axis.of(line + line), Axis.of(start + end), Axis.of(end + start))
        stops = problem.stops
        firsts = stops.starts[:-1]
        self.train = Axis.of(firsts if case.trains is None else case.trains["train"][firsts])
        place = np.arange(len(stops)) - firsts[stops.train]
        self.stop = zipped(self.train[stops.train], Axis.of(place))
        kinds = {"entry": self.entry, "station": self.station, "hub": self.hub}
        self.site = Axis(
            problem.kinds.terminals.start,
            lambda: [(kind, *label) for kind, axis in kinds.items() for label in axis.labels()],
        )
        """Entries, stations and hubs."""
