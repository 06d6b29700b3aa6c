"""Optimal service as the core takes it."""

from dataclasses import dataclass

from mulsrs.model import Capital, Facilities, Floats, LastMiles, Legs, Pairs, Ways


@dataclass(frozen=True, kw_only=True)
class ServiceData:
    clients: int
    sites: int
    pairs: Pairs
    last_miles: LastMiles
    feeders: Legs
    stations: Facilities
    station_capacity: Floats
    hubs: Facilities
    depot_cost: Floats
    intake: Floats
    terminal_cost: float
    terminal_capacity: float
    max_terminals: int
    may_split: bool
    min_relief: float
    capital: Capital | None


def service_data(ways: Ways) -> ServiceData:
    problem = ways.problem
    return ServiceData(
        clients=len(ways.keys),
        sites=ways.sites,
        pairs=ways.pairs,
        last_miles=ways.last_miles,
        feeders=ways.feeders,
        stations=problem.stations,
        station_capacity=problem.station_capacity,
        hubs=problem.hubs,
        depot_cost=ways.depot_cost,
        intake=problem.intake,
        terminal_cost=problem.terminal_rules.fixed_cost,
        terminal_capacity=ways.terminal_capacity,
        max_terminals=ways.max_terminals,
        may_split=problem.terminal_rules.are_needed,
        min_relief=problem.min_relief,
        capital=problem.capital,
    )
