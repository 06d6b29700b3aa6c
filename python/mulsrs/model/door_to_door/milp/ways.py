"""The MILP's *ways*: each takes a lot's parcels by one shuttle to one terminal."""

import numpy as np

from mulsrs.model.arrays import Ints, rows_of_groups
from mulsrs.model.door_to_door.milp.frame import MilpFrame
from mulsrs.model.program import zipped


class WayColumns:
    """`truck_ways` and `metro_ways` have the delivery and the shuttle of each column."""

    def __init__(self, frame: MilpFrame) -> None:
        self._frame = frame
        self._add_by_truck()
        self._add_by_metro()
        self._add_delivery_limits(
            np.append(self.truck_ways[0], self.metro_ways[0]),
            np.append(self.by_truck, self.by_metro),
        )
        self._add_station_limits()

    def _add_by_truck(self) -> None:
        problem, labels, program = self._frame.problem, self._frame.labels, self._frame.program
        deliveries, size = problem.deliveries, problem.delivery_parcels
        terminals = self._frame.open[problem.kinds.terminals]
        trucked, truck = self.truck_ways = problem.ways_by_truck()
        axis = labels.delivery[trucked]
        self.by_truck = program.columns(
            "by_truck", [axis], deliveries.price[trucked], upper=size[trucked]
        )
        ends = terminals[problem.trucks.end]
        self.truck_runs = self._frame.add_shuttles(
            "truck", labels.truck, problem.trucks, ends, (truck, self.by_truck)
        )
        self._frame.limit(
            "truck_way",
            [labels.delivery],
            [trucked],
            self.by_truck,
            size[trucked],
            self.truck_runs[truck],
        )

    def _add_by_metro(self) -> None:
        problem, labels, program = self._frame.problem, self._frame.labels, self._frame.program
        deliveries, feeders = problem.deliveries, problem.feeders
        size = problem.delivery_parcels
        terminals = self._frame.open[problem.kinds.terminals]
        stations = self._frame.open[problem.kinds.stations]

        feeder, fed = rows_of_groups(deliveries.terminal, feeders.end)
        self.metro_ways = fed, feeder
        station = feeders.origin[feeder]
        axes = [labels.delivery, labels.station]
        axis = zipped(labels.delivery[fed], labels.station[station])
        self.by_metro = program.columns("by_metro", [axis], deliveries.price[fed], upper=size[fed])
        ends = terminals[feeders.end]
        self.feeder_runs = self._frame.add_shuttles(
            "feeder", labels.feeder, feeders, ends, (feeder, self.by_metro)
        )
        program.at_most(
            "feeder_station", [labels.feeder], self.feeder_runs, stations[feeders.origin]
        )
        self._frame.limit(
            "feeder_way", axes, [fed, station], self.by_metro, size[fed], self.feeder_runs[feeder]
        )

    def _add_station_limits(self) -> None:
        problem, labels, program = self._frame.problem, self._frame.labels, self._frame.program
        stations = self._frame.open[problem.kinds.stations]
        fed, feeder = self.metro_ways
        station = problem.feeders.origin[feeder]
        lot = problem.deliveries.lot[fed]
        most = problem.lots.parcels[lot]
        self._frame.limit(
            "tie_station",
            [labels.lot, labels.station],
            [lot, station],
            self.by_metro,
            most,
            stations[station],
        )
        capacity = np.minimum(problem.stations.capacity, problem.supply.sum())[station]
        self._frame.limit(
            "station", [labels.station], [station], self.by_metro, capacity, stations[station]
        )
        if problem.min_parcels:
            program.rows("min_parcels", [], [(0, self.by_metro, 1)], lower=problem.min_parcels)

    def _add_delivery_limits(self, delivery: Ints, way: Ints) -> None:
        problem, labels = self._frame.problem, self._frame.labels
        lot = problem.deliveries.lot[delivery]
        terminal = problem.deliveries.terminal[delivery]
        is_open = self._frame.open[problem.kinds.terminals][terminal]
        self._frame.limit("lot", [labels.lot], [lot], way, problem.lots.parcels[lot])
        fetched = problem.terminals.is_lockers[terminal]
        self._frame.limit(
            "pickup", [labels.lot], [lot[fetched]], way[fetched], problem.lots.pickup[lot[fetched]]
        )
        capacity = np.minimum(problem.terminals.capacity, problem.supply.sum())[terminal]
        self._frame.limit("terminal", [labels.terminal], [terminal], way, capacity, is_open)
        self._frame.limit(
            "tie_terminal",
            [labels.delivery],
            [delivery],
            way,
            problem.delivery_parcels[delivery],
            is_open,
        )
