"""The Rust core. Bad input raises `ValueError`, and a failure of the simplex `MulsrsError`."""

from collections.abc import Sequence
from typing import Protocol, Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "VERSION",
    "CoverProblem",
    "DoorToDoorOutcome",
    "LoadedTrains",
    "LocationProblem",
    "Network",
    "Relaxed",
    "SearchResult",
    "ServiceOutcome",
    "ServiceSolution",
    "Streets",
    "admit",
    "load_trains",
    "solve_door_to_door",
    "solve_service",
]

_Floats: TypeAlias = NDArray[np.float64]
_Ints: TypeAlias = NDArray[np.int64]
_Flags: TypeAlias = NDArray[np.bool_]

class _Budget(Protocol):
    """What a search may spend. It goes on while `report` returns true."""

    @property
    def threads(self) -> int: ...
    @property
    def effort(self) -> float: ...
    def seconds_left(self) -> float | None: ...
    def report(self, share_done: float) -> bool: ...

class _Arcs(Protocol):
    """Sorted by site, then client. Prices are for a unit of demand."""

    @property
    def site(self) -> _Ints: ...
    @property
    def client(self) -> _Ints: ...
    @property
    def price(self) -> _Floats: ...

class _Facilities(Protocol):
    """Sites or hubs."""

    @property
    def fixed_cost(self) -> _Floats: ...
    @property
    def may_open(self) -> _Flags: ...
    @property
    def must_open(self) -> _Flags: ...

class _LocationData(Protocol):
    """`mix` is by client, then depot: the share of the client's demand from there."""

    @property
    def arcs(self) -> _Arcs: ...
    @property
    def demand(self) -> _Floats: ...
    @property
    def capacity(self) -> _Floats: ...
    @property
    def sites(self) -> _Facilities: ...
    @property
    def hubs(self) -> _Facilities: ...
    @property
    def mix(self) -> _Floats: ...

class _Legs(Protocol):
    @property
    def price(self) -> _Floats: ...
    @property
    def km(self) -> _Floats: ...

class _Pairs(Protocol):
    @property
    def client(self) -> _Ints: ...
    @property
    def depot(self) -> _Ints: ...
    @property
    def parcels(self) -> _Floats: ...
    @property
    def road(self) -> _Legs: ...

class _LastMiles(Protocol):
    @property
    def site(self) -> _Ints: ...
    @property
    def client(self) -> _Ints: ...
    @property
    def legs(self) -> _Legs: ...

class _ServiceData(Protocol):
    @property
    def clients(self) -> int: ...
    @property
    def sites(self) -> int: ...
    @property
    def pairs(self) -> _Pairs: ...
    @property
    def last_miles(self) -> _LastMiles: ...
    @property
    def feeders(self) -> _Legs: ...
    @property
    def stations(self) -> _Facilities: ...
    @property
    def station_capacity(self) -> _Floats: ...
    @property
    def hubs(self) -> _Facilities: ...
    @property
    def depot_cost(self) -> _Floats: ...
    @property
    def intake(self) -> _Floats: ...
    @property
    def terminal_cost(self) -> float: ...
    @property
    def terminal_capacity(self) -> float: ...
    @property
    def max_terminals(self) -> int: ...
    @property
    def may_split(self) -> bool: ...
    @property
    def min_relief(self) -> float: ...

VERSION: str

def admit(start: _Ints, limit: _Ints, amount: _Floats, room: _Floats) -> _Ints:
    """For each item in turn, the first limit that it does not fit in, or -1 if it is admitted.

    Item i takes `amount[k]` of the `room` of `limit[k]`, for `start[i]` <= k < `start[i+1]`.
    """

@final
class Network:
    def __new__(
        cls,
        stations: int,
        platform_station: _Ints,
        platform_line: _Ints,
        track_from: _Ints,
        track_to: _Ints,
        track_cost: _Floats,
        hub_station: _Ints,
        hub_cost: _Floats,
        depot_platform: _Ints,
        depot_cost: _Floats,
        capacity: _Floats,
        max_transfers: int,
        passed_platforms: _Ints | None = None,
    ) -> Self: ...
    def prices(self, hubs: _Flags, tolls: _Floats) -> _Floats:
        """The cheapest route's price by station, then depot; infinite where there is none."""

    def route(
        self, hubs: _Flags, parcels: _Floats
    ) -> tuple[float, _Floats, list[tuple[int, float, list[int]]]]:
        """Routes parcels, by station, then depot.

        Returns the overload, the tolls, and each route's depot, parcels and platforms.
        """

@final
class SearchResult:
    @property
    def assignment(self) -> list[int]: ...
    @property
    def hubs(self) -> list[bool]: ...
    @property
    def cost(self) -> float: ...
    @property
    def overload(self) -> float: ...
    @property
    def bound(self) -> float: ...
    @property
    def arc_bounds(self) -> list[float]:
        """By arc: no feasible solution that uses it costs less. Empty after a short search."""

    @property
    def history(self) -> list[tuple[int, float, float]]: ...
    @property
    def trials(self) -> int: ...
    @property
    def operators(self) -> list[tuple[str, int, int]]:
        """Each operator's name, its tries, and its wins: the tries that beat their parent."""

@final
class LocationProblem:
    def __new__(cls, data: _LocationData, network: Network | None) -> Self: ...
    def evaluate(self, hubs: Sequence[bool], assignment: Sequence[int]) -> SearchResult:
        """Prices and routes these open hubs and this site for each client, with no search."""

    def search(
        self,
        budget: _Budget,
        seed: int,
        effort: float,
        start: tuple[Sequence[bool], Sequence[int]] | None,
    ) -> SearchResult:
        """The tuned search, from the open hubs and each client's site in `start`."""

    def icsa(
        self,
        budget: _Budget,
        seed: int,
        population: int,
        generations: int,
        omega: float,
        tolls: Sequence[float],
    ) -> SearchResult: ...
    def bound(self, budget: _Budget, known: float) -> tuple[float, list[float]]:
        """A lower bound, and the tolls that prove it."""

@final
class CoverBound:
    @property
    def terminals(self) -> int: ...

@final
class CoverProblem:
    def __new__(cls, arcs: _Arcs, sites: int, demand: _Floats, capacity: float) -> Self: ...
    def bottleneck(self, sites: Sequence[int]) -> list[int]:
        """Those of the sites that are too few for the customers that have no other."""

    def bound(self, budget: _Budget, known: int) -> CoverBound: ...
    def shrink(
        self,
        budget: _Budget,
        sites: Sequence[int],
        enough: int,
        work: int,
        seed: int,
        guide: CoverBound | None = None,
    ) -> list[int]: ...
    def shorten(self, budget: _Budget, sites: Sequence[int], work: int, seed: int) -> _Floats:
        """Moves the sites for a shorter last mile, and returns the parcels on each arc."""

@final
class Streets:
    def __new__(
        cls,
        junctions: int,
        start: NDArray[np.uint32],
        end: NDArray[np.uint32],
        length_cm: NDArray[np.uint32],
    ) -> Self:
        """Each street is given once for each direction in which it may be driven."""

    def measure(
        self, roots: NDArray[np.uint32], others: NDArray[np.uint32], threads: int
    ) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
        """The centimetres from each root to its other, and back; 2³² − 1 where there is no way."""

class _Day(Protocol):
    """Times are in seconds. A platform is a station on one line."""

    @property
    def trains(self) -> Sequence[Sequence[tuple[int, float, bool]]]: ...
    @property
    def legs(self) -> Sequence[tuple[Sequence[int], float]]: ...
    @property
    def routes(self) -> Sequence[tuple[Sequence[tuple[int, float]], float, float]]: ...
    @property
    def batches(self) -> Sequence[tuple[Sequence[int], float]]: ...
    @property
    def lots(self) -> Sequence[tuple[int, float, float]]: ...
    @property
    def capacity(self) -> float: ...
    @property
    def parcels_per_stop(self) -> float: ...

@final
class LoadedTrains:
    @property
    def loads(self) -> list[tuple[int, float, int, str | None]]:
        """Lot, parcels, route, and the cause if they are late."""

    @property
    def rides(self) -> list[tuple[int, int, int, int, int]]:
        """Load, train, day, and the stops at which it boards and alights."""

    @property
    def missed(self) -> list[tuple[int, float, str]]:
        """Lot, parcels and cause."""

    @property
    def on_time_bound(self) -> float: ...
    @property
    def extra_trains(self) -> list[tuple[int, int, float, float]]:
        """First and last platform, the time at the first, and the parcels gained."""

    @property
    def longer_stops(self) -> list[tuple[int, float, float]]:
        """Platform, the factor on its parcels per stop, and the parcels gained."""

def load_trains(day: _Day, budget: _Budget, seed: int) -> LoadedTrains:
    """Puts a day's parcels on its trains."""

@final
class ServiceSolution:
    @property
    def hubs(self) -> list[bool]: ...
    @property
    def feeds(self) -> list[int]: ...
    @property
    def served(self) -> list[bool]: ...
    @property
    def shares(self) -> list[tuple[int, int, float]]: ...
    @property
    def cost(self) -> float: ...
    @property
    def missing_relief(self) -> float: ...

@final
class Relaxed:
    @property
    def cost(self) -> float: ...
    @property
    def exceeded(self) -> list[int]: ...
    @property
    def has_too_many_terminals(self) -> bool: ...
    @property
    def pairs(self) -> list[int]: ...

@final
class ServiceOutcome:
    @property
    def solutions(self) -> list[ServiceSolution]: ...
    @property
    def bound(self) -> float: ...
    @property
    def relaxed(self) -> list[Relaxed]: ...
    @property
    def operators(self) -> list[tuple[str, int, int, int]]: ...

def solve_service(
    data: _ServiceData,
    network: Network,
    budget: _Budget,
    seed: int,
    start: tuple[Sequence[bool], Sequence[int]] | None,
) -> ServiceOutcome:
    """The optimal service, from the open hubs and each site's station (or -1) in `start`."""

@final
class DoorToDoorOutcome:
    @property
    def cost(self) -> float: ...
    @property
    def bound(self) -> float: ...
    @property
    def flows(self) -> list[tuple[int, int, float]]:
        """The delivery, the shuttle and the parcels. Shuttles are access, trucks, then feeders."""
    @property
    def consignments(self) -> list[tuple[int, int, float, float, list[tuple[int, int, int, int]]]]:
        """The entry, wave, minute of arrival and parcels; each ride's train, day and two stops."""

def solve_door_to_door(
    problem: object, starts: Sequence[Sequence[int]], reach: str, budget: _Budget
) -> DoorToDoorOutcome:
    """`problem` is a `DoorToDoorProblem`. Each start lists its open sites, then shuttles."""
