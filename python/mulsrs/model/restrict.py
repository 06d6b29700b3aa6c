"""Narrower problems. Each function gives a new one, and leaves the one that it is given."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from mulsrs.model.arrays import Flags
from mulsrs.model.facilities import Facilities
from mulsrs.model.problem import Capital, Problem
from mulsrs.model.terminals import Terminals


def to_pairs(problem: Problem, served: Flags, terminals: Terminals) -> Problem:
    """Just these pairs ride, through these terminals: ranked service, or `--keep` of either."""
    return replace(problem, offered=served, terminals=terminals)


def to_eligible(problem: Problem, eligible: Flags, max_terminals: int | None) -> Problem:
    """Any of these pairs may ride: optimal service. A limit means nothing without terminals."""
    limit = max_terminals if problem.terminal_rules.are_needed else None
    return replace(problem, offered=eligible, max_terminals=limit)


def to_relief(problem: Problem, floor: float | None) -> Problem:
    """At least so many parcel-km leave the road."""
    return replace(problem, min_relief=-np.inf if floor is None else floor)


def to_built(
    problem: Problem,
    stations: Collection[str],
    hubs: Collection[str],
    depots: Collection[str] = (),
) -> Problem:
    """Just these stations and hubs are open, and these depots are paid for even if idle.

    It is for `--keep stations`, a design of one's own, and a built network after a failure.
    """
    case = problem.case
    is_connected = case.depots["id"].is_in(list(depots)).to_numpy()
    return to_sites(
        problem,
        replace(problem.depots, must_open=is_connected),
        problem.stations.only(stations, case.stations["id"], "station"),
        problem.hubs.only(hubs, case.hubs["station"], "hub"),
    )


def to_sites(
    problem: Problem,
    depots: Facilities,
    stations: Facilities,
    hubs: Facilities,
    capital: Capital | None = None,
) -> Problem:
    """Fewer choices of sites, maybe at other prices and within a budget: a roadmap's stage."""
    return replace(
        problem, depots=depots, stations=stations, hubs=hubs, capital=capital, has_every_site=False
    )
