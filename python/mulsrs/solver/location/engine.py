"""Stage 3 as the core takes it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mulsrs import _core
from mulsrs.model import Arcs, Facilities, Feeds, Floats, Problem, Siting


@dataclass(frozen=True)
class LocationData:
    """Single-source capacitated facility location. Hubs and the mix are for one on a railway."""

    arcs: Arcs
    demand: Floats
    capacity: Floats
    sites: Facilities
    hubs: Facilities = field(default_factory=lambda: Facilities.candidates(np.empty(0)))
    mix: Floats = field(default_factory=lambda: np.empty(0))
    """By client, then depot: the share of the client's demand that comes from there."""


class LocationEngine:
    """For at least one given pair. Its costs leave out the problem's `sunk_cost`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.feeds = feeds = Feeds(problem)
        self.data = LocationData(
            arcs=feeds.arcs,
            demand=feeds.demand,
            capacity=problem.station_capacity,
            sites=problem.stations,
            hubs=problem.hubs,
            mix=(feeds.parcels / feeds.demand[:, None]).ravel(),
        )

    @cached_property
    def core(self) -> _core.LocationProblem:
        return _core.LocationProblem(self.data, self.problem.railway.network)

    def evaluate(self, design: Siting) -> _core.SearchResult:
        return self.core.evaluate(*design.as_lists())


def design_in(found: _core.SearchResult) -> Siting:
    return Siting(np.array(found.hubs, bool), np.array(found.assignment))
