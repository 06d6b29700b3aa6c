"""The Rust core. It reads its input from the attributes of the named dataclasses."""

from collections.abc import Sequence
from typing import Self, final

import numpy as np
from numpy.typing import NDArray

from mulsrs.solver.arrays import Flags, Floats, Ints
from mulsrs.solver.budget import Budget
from mulsrs.solver.instance import Arcs, Layout, LocationData, Needs

__all__ = ["VERSION", "Cover", "Found", "Network", "Problem", "Streets", "admit"]

VERSION: str

def admit(needs: Needs) -> Ints:
    """For each item in turn, the first limit that it does not fit in, or -1 if it is admitted."""

@final
class Network:
    def __new__(cls, layout: Layout) -> Self: ...
    def prices(self, hubs: Flags, tolls: Floats) -> Floats:
        """The cheapest route's price by station, then depot; infinite where there is none."""

    def cheapest(
        self, hubs: Flags, tolls: Floats, stations: Sequence[int]
    ) -> list[tuple[int, int, float, list[int]]]:
        """The cheapest route from each depot to each station: depot, station, price, resources."""

    def route(
        self, hubs: Flags, parcels: Floats
    ) -> tuple[float, Floats, list[tuple[int, float, list[int]]]]:
        """Routes parcels, by station, then depot.

        Returns the overload, the tolls, and each route's depot, parcels and platforms. Like every
        search, it raises `RuntimeError` if the routing simplex fails.
        """

@final
class Found:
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
    def floors(self) -> list[float]: ...
    @property
    def history(self) -> list[tuple[int, float, float]]: ...
    @property
    def trials(self) -> int: ...
    @property
    def operators(self) -> list[tuple[str, int, int]]:
        """Each operator's name, its tries, and its wins: the tries that beat their parent."""

@final
class Problem:
    def __new__(cls, data: LocationData, network: Network | None) -> Self: ...
    def evaluate(self, hubs: Sequence[bool], assignment: Sequence[int]) -> Found:
        """Prices and routes these open hubs and this site for each client, with no search."""

    def search(
        self,
        budget: Budget,
        seed: int,
        effort: float,
        start: tuple[Sequence[bool], Sequence[int]] | None,
    ) -> Found:
        """The tuned search, from the open hubs and each client's site in `start`."""

    def icsa(
        self,
        budget: Budget,
        seed: int,
        population: int,
        generations: int,
        omega: float,
        tolls: Sequence[float],
    ) -> Found: ...
    def bound(self, budget: Budget, known: float) -> tuple[float, list[float]]:
        """A lower bound, and the tolls that prove it."""

@final
class Cover:
    def __new__(cls, arcs: Arcs, sites: int, demand: Floats, capacity: float) -> Self: ...
    def bottleneck(self, sites: Sequence[int]) -> list[int]:
        """Those of the sites that are too few for the customers that have no other."""

    def bound(self, budget: Budget, known: int) -> int: ...
    def shrink(
        self, budget: Budget, sites: Sequence[int], enough: int, work: int, seed: int
    ) -> list[int]: ...
    def market(
        self,
        budget: Budget,
        sites: Sequence[int],
        most: int,
        fixed_cost: float,
        work: int,
        seed: int,
    ) -> Floats:
        """As `shorten`, where sites may open and close, and the last is the unlimited road."""

    def shorten(self, budget: Budget, sites: Sequence[int], work: int, seed: int) -> Floats:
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
