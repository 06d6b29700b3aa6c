"""What door to door solves, by row number. Costs are counted against sending every parcel direct.

The Rust core reads these tables by their names.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from mulsrs.case import Case
from mulsrs.model.arrays import Flags, Floats, Ints, totals
from mulsrs.model.facilities import Facilities

SAME_MINUTE = 1e-7
DAY_MIN = 1440.0


@dataclass(frozen=True)
class ArrayTable:
    """Columns of one length."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def __getitem__(self, rows: Ints | Flags | slice) -> Self:
        return type(self)(*(getattr(self, column.name)[rows] for column in fields(self)))


@dataclass(frozen=True)
class LotTable(ArrayTable):
    """In the order of their depots."""

    depot: Ints
    customer: Ints
    wave: Ints
    """Which of its depot's ready times it has."""
    parcels: Floats
    pickup: Floats
    """The most of them that lockers may take."""


@dataclass(frozen=True)
class DeliveryTable(ArrayTable):
    """Which terminal may serve which lot, in the order of terminals and then lots."""

    lot: Ints
    terminal: Ints
    price: Floats
    """From the terminal on, less the price of going direct."""
    latest_min: Floats
    """The last minute at which a parcel may reach the terminal."""


@dataclass(frozen=True)
class EntryTable(ArrayTable):
    depot: Ints
    station: Ints
    line: Ints
    price: Floats
    """Of handling and of the tunnel."""


@dataclass(frozen=True)
class StationTable(ArrayTable):
    price: Floats
    capacity: Floats
    room_per_hour: Floats


@dataclass(frozen=True)
class HubTable(ArrayTable):
    station: Ints
    price: Floats
    capacity: Floats


@dataclass(frozen=True)
class TerminalTable(ArrayTable):
    capacity: Floats
    is_lockers: Flags


@dataclass(frozen=True)
class ShuttleTable(ArrayTable):
    """A tunnel, or the way to a terminal at its station, is a shuttle whose trips cost nothing."""

    origin: Ints
    end: Ints
    trip_cost: Floats
    load: Floats
    minutes: Floats


@dataclass(frozen=True)
class LineTable(ArrayTable):
    intake: Floats
    capacity: Floats


@dataclass(frozen=True)
class TrackTable(ArrayTable):
    """Every link as listed, and then every link the other way."""

    price: Floats
    capacity: Floats


@dataclass(frozen=True)
class StopTable(ArrayTable):
    """Train by train. Where there are cages, every room is a whole number of them."""

    train: Ints
    line: Ints
    station: Ints
    track: Ints
    """To the next stop; at the last, any."""
    minute: Floats
    calls: Flags
    room: Floats
    """On board, to the next stop."""
    room_moved: Floats
    """What can be loaded and unloaded here."""

    @cached_property
    def starts(self) -> Ints:
        """The first row of each train, and then the number of rows."""
        return np.append(np.flatnonzero(np.diff(self.train, prepend=-1)), len(self))


class SiteKinds(NamedTuple):
    """Where each kind lies among all sites."""

    entries: slice
    stations: slice
    hubs: slice
    terminals: slice


@dataclass(frozen=True, kw_only=True)
class DoorToDoorProblem:
    case: Case
    objective: str
    constant: float
    """What it costs to send every parcel direct."""
    ready_min: list[list[float]]
    """By depot, rising."""
    lots: LotTable
    deliveries: DeliveryTable
    sites: Facilities
    """The entries, and then the stations, the hubs and the terminals."""
    entries: EntryTable
    stations: StationTable
    hubs: HubTable
    terminals: TerminalTable
    access: ShuttleTable
    """From a depot to each entry in turn."""
    trucks: ShuttleTable
    """From a depot to a terminal."""
    feeders: ShuttleTable
    """From a station to a terminal. Their minutes count from the train's arrival."""
    lines: LineTable
    tracks: TrackTable
    stops: StopTable
    has_clock: bool
    """If not, each train is a way along a line, and leaves whenever a parcel is there."""
    train_cost: float
    cage_parcels: float | None
    max_transfers: int
    transfer_min: float
    min_parcels: float = 0.0
    has_given_sites: bool = False
    """Whether a run has fixed sites that the case leaves to be chosen."""

    @cached_property
    def kinds(self) -> SiteKinds:
        tables = (self.entries, self.stations, self.hubs, self.terminals)
        ends = np.cumsum([0, *map(len, tables)]).tolist()
        return SiteKinds(*map(slice, ends, ends[1:]))

    @cached_property
    def supply(self) -> Floats:
        """By depot."""
        return totals(self.lots.depot, self.lots.parcels, len(self.ready_min))

    @cached_property
    def lot_ready_min(self) -> Floats:
        first_wave = np.cumsum([0, *map(len, self.ready_min)])
        times = np.array([time for times in self.ready_min for time in times], np.float64)
        return np.asarray(times[first_wave[self.lots.depot] + self.lots.wave])

    @cached_property
    def delivery_parcels(self) -> Floats:
        """The most that each delivery can take."""
        lots = self.lots[self.deliveries.lot]
        is_lockers = self.terminals.is_lockers[self.deliveries.terminal]
        return np.where(is_lockers, lots.pickup, lots.parcels)

    def ways_by_truck(self) -> tuple[Ints, Ints]:
        """Each delivery that a truck can reach in time, and that truck."""
        truck_of = np.full((len(self.ready_min), len(self.terminals)), -1)
        truck_of[self.trucks.origin, self.trucks.end] = np.arange(len(self.trucks))
        trucks = truck_of[self.lots.depot[self.deliveries.lot], self.deliveries.terminal]
        delivery = np.flatnonzero(trucks >= 0)
        truck = trucks[delivery]
        arrives_min = self.lot_ready_min[self.deliveries.lot[delivery]] + self.trucks.minutes[truck]
        is_on_time = arrives_min <= self.deliveries.latest_min[delivery] + SAME_MINUTE
        return delivery[is_on_time], truck[is_on_time]
