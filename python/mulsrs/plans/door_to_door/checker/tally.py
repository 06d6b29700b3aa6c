"""What a design's flows add up to at every site, on every shuttle and on every train."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeVar

from mulsrs.plans.door_to_door.checker.city import City, TrainStop
from mulsrs.plans.door_to_door.checker.names import consignment_name
from mulsrs.plans.door_to_door.design import Consignment, Design, Entry, Ride

Key = TypeVar("Key")
Sums = defaultdict[Key, float]

_OF_A_CAGE = 1e-6
"""A share of a cage that is rounding, and needs no cage of its own."""


class Flow(NamedTuple):
    depot: str
    customer: str
    ready: float
    terminal: str
    parcels: float
    consignment: int | None


@dataclass(frozen=True)
class Carried:
    """A consignment that has parcels."""

    name: str
    consignment: Consignment
    parcels: float
    km: float


class Tally:
    """Every name in the design must exist."""

    def __init__(self, city: City, design: Design, min_parcels: float) -> None:
        self._city = city
        self.min_parcels = min_parcels
        self.flows = list(map(Flow._make, design.flows.iter_rows()))
        self.trains = city.trains({ride.train for one in design.consignments for ride in one.rides})

        self.of_lot: Sums[tuple[str, str, float]] = defaultdict(float)
        self.fetched_of_lot: Sums[tuple[str, str, float]] = defaultdict(float)
        self.of_way: Sums[tuple[str, str, str]] = defaultdict(float)
        """By terminal, depot and customer."""
        self.at_terminal: Sums[str] = defaultdict(float)
        self.on_truck: Sums[tuple[str, str]] = defaultdict(float)
        """By depot and terminal."""
        self.on_feeder: Sums[tuple[str, str]] = defaultdict(float)
        """By station and terminal, also where one stands at the other."""
        self._of_consignment: Sums[int] = defaultdict(float)
        self._add_flows(design)

        self.carried: dict[int, Carried] = {}
        self.at_entry: Sums[Entry] = defaultdict(float)
        self.at_station: Sums[str] = defaultdict(float)
        self.at_hub: Sums[str] = defaultdict(float)
        self.into_line: Sums[str] = defaultdict(float)
        self.onto_line: Sums[str] = defaultdict(float)
        self.on_track: Sums[tuple[str, str, str]] = defaultdict(float)
        # The room that is taken, by train and stop.
        self.on_board: Sums[tuple[str, int]] = defaultdict(float)
        self.moved_at_call: Sums[tuple[str, int]] = defaultdict(float)
        for index, parcels in sorted(self._of_consignment.items()):
            self._add_consignment(index, design.consignments[index], parcels)

    def ends_of(self, ride: Ride) -> tuple[TrainStop, TrainStop]:
        stops = self.trains[ride.train]
        return stops[ride.board], stops[ride.alight]

    def _add_flows(self, design: Design) -> None:
        exits = [consignment.station for consignment in design.consignments]
        lockers = {name for name, row in self._city.terminals.items() if row["kind"] == "lockers"}
        for depot, customer, ready, terminal, parcels, consignment in self.flows:
            self.of_lot[depot, customer, ready] += parcels
            self.of_way[terminal, depot, customer] += parcels
            self.at_terminal[terminal] += parcels
            if terminal in lockers:
                self.fetched_of_lot[depot, customer, ready] += parcels
            if consignment is None:
                self.on_truck[depot, terminal] += parcels
            else:
                self.on_feeder[exits[consignment], terminal] += parcels
                self._of_consignment[consignment] += parcels

    def _add_consignment(self, index: int, consignment: Consignment, parcels: float) -> None:
        self.at_entry[consignment.entry] += parcels
        self.into_line[consignment.entry.line] += parcels
        self.at_station[consignment.station] += parcels
        for hub in consignment.hubs:
            self.at_hub[hub] += parcels
        km = 0.0
        for leg in consignment.legs:
            self.onto_line[leg.line] += parcels
            for start, end in pairwise(leg.stops):
                self.on_track[leg.line, start, end] += parcels
                km += self._city.tracks[leg.line, start, end]["km"]
        self.carried[index] = Carried(
            consignment_name(index, consignment), consignment, parcels, km
        )
        for ride in consignment.rides:
            self._add_ride(ride, self._room_for(parcels))

    def _add_ride(self, ride: Ride, room: float) -> None:
        self.moved_at_call[ride.train, ride.board] += room
        self.moved_at_call[ride.train, ride.alight] += room
        for stop in range(ride.board, ride.alight):
            self.on_board[ride.train, stop] += room

    def _room_for(self, parcels: float) -> float:
        cage = self._city.settings.trains.cage_parcels
        if not cage or not math.isfinite(parcels):
            return parcels
        return float(cage * math.ceil(parcels / cage - _OF_A_CAGE))
