"""Narrower door-to-door problems. Each function gives a new one, with the same rows of sites."""

from dataclasses import replace

import numpy as np

from mulsrs.model.arrays import Flags, flags_at, totals
from mulsrs.model.door_to_door.problem import DoorToDoorProblem
from mulsrs.model.facilities import Facilities


def to_road(problem: DoorToDoorProblem) -> DoorToDoorProblem:
    """Without the metro, whatever the status of its stations and hubs."""
    of_metro = np.arange(len(problem.sites)) < problem.kinds.terminals.start
    sites = problem.sites.without(of_metro)
    return replace(problem, sites=sites, stops=problem.stops[:0], min_parcels=0.0)


def to_sites(problem: DoorToDoorProblem, is_open: Flags, is_given: Flags) -> DoorToDoorProblem:
    """Each site that is given is open and paid for, or closed."""
    sites = problem.sites
    may_open = np.where(is_given, is_open, sites.may_open)
    must_open = np.where(is_given, is_open, sites.must_open)
    sites = Facilities(sites.fixed_cost, may_open, must_open)
    return replace(problem, sites=sites, has_given_sites=True)


def to_useful(problem: DoorToDoorProblem) -> DoorToDoorProblem:
    """Without what no best design needs: the closed, the unreachable and what cannot pay."""
    may_open = problem.sites.may_open
    deliveries = problem.deliveries
    has_terminal = may_open[problem.kinds.terminals][deliveries.terminal]
    may_lose = problem.min_parcels > 0
    problem = replace(
        problem, deliveries=deliveries[has_terminal & (may_lose | (deliveries.price < 0))]
    )

    deliveries, trucks, feeders = problem.deliveries, problem.trucks, problem.feeders
    most_gain = -deliveries.price * problem.delivery_parcels
    delivery, truck = problem.ways_by_truck()
    pays = totals(truck, most_gain[delivery].clip(0), len(trucks)) > trucks.trip_cost
    has_deliveries = flags_at(deliveries.terminal, len(problem.terminals))
    has_station = may_open[problem.kinds.stations][feeders.origin]
    feeders = feeders[has_station & has_deliveries[feeders.end]]

    is_fed = flags_at(feeders.end, len(problem.terminals))[deliveries.terminal]
    is_reached = is_fed | flags_at(delivery[pays[truck]], len(deliveries))
    return replace(problem, deliveries=deliveries[is_reached], trucks=trucks[pays], feeders=feeders)
