"""The problem of a case. Nothing else in the model or the solver reads a scenario or a price."""

from dataclasses import replace

import numpy as np

from mulsrs.case import Case, Prices, road_km, rows_of
from mulsrs.errors import InputError
from mulsrs.model.arrays import Ints, flags_at
from mulsrs.model.distribution import ANY_LINE, Distribution, Legs, TerminalRules
from mulsrs.model.facilities import Facilities
from mulsrs.model.problem import Pairs, Problem
from mulsrs.model.program import Axis, zipped
from mulsrs.model.railway import Entries, Railway
from mulsrs.plans import SCENARIOS, Scenario

_ONLY_THE_PAPERS = (
    "This takes the networked and the independent scenario, and not door to door. "
    "Use `mulsrs plan` or `mulsrs brief` for that, or choose one of those two."
)


def build_problem(case: Case, scenario: str, objective: str = "system") -> Problem:
    """With the objective `social`, the legs by road cost their external cost too."""
    if scenario not in SCENARIOS:
        raise InputError(_ONLY_THE_PAPERS)
    scenario = Scenario(scenario)
    prices = Prices(case, objective)
    entries = _entries(case, prices)
    transfers = case.settings.hubs.max_transfers if scenario.has_hubs else 0
    railway = Railway(case, entries, prices.rail, prices.transfer, transfers)
    stations, hubs = _stations_and_hubs(case, prices, scenario, railway.layout.hub_station)
    pairs = _pairs(case, prices, scenario, entries.line)
    if scenario.has_terminals:
        distribution = _to_terminals(case, prices)
        terminal_rules = _terminal_rules(case, prices)
    else:
        distribution = _to_customers(case, prices)
        terminal_rules = TerminalRules(case=case)

    return Problem(
        case=case,
        scenario=scenario,
        pairs=pairs,
        depots=Facilities.candidates(prices.depot_per_day),
        stations=stations,
        hubs=hubs,
        terminal_rules=terminal_rules,
        railway=railway,
        distribution=distribution,
        intake=np.minimum(case.lines["intake"].to_numpy(), case.lines["capacity"].to_numpy()),
        station_capacity=case.stations[scenario.station_capacity].to_numpy(),
        all_road_cost=float(prices.direct.money * (pairs.parcels @ pairs.direct_km)),
        price_scale=prices.direct.price
        + prices.feeder.price
        + prices.last_mile.price
        + prices.rail,
        offered=np.ones(len(pairs), bool),
    )


def rebuilt(problem: Problem, case: Case, objective: str = "system") -> Problem:
    """The same choice of sites, under another objective or in a case with other capacities."""
    return replace(
        build_problem(case, problem.scenario, objective),
        depots=problem.depots,
        stations=problem.stations,
        hubs=problem.hubs,
        has_every_site=problem.has_every_site,
    )


def _entries(case: Case, prices: Prices) -> Entries:
    return Entries(
        depot=np.arange(case.depots.height),
        station=rows_of(case.depots["station"], case.stations["id"]),
        line=rows_of(case.depots["line"], case.lines["id"]),
        price=prices.access_price + prices.depot_handling,
    )


def _stations_and_hubs(
    case: Case, prices: Prices, scenario: Scenario, hub_station: Ints
) -> tuple[Facilities, Facilities]:
    stations = Facilities.with_status(prices.station_per_day, case.stations["status"])
    hubs = Facilities.with_status(prices.hub_per_day, case.hubs["status"])
    # No station is both a hub and a freight station, so to force the one closes the other.
    hubs = hubs.without(stations.must_open[hub_station] | (not scenario.has_hubs))
    return stations.without(flags_at(hub_station[hubs.must_open], case.stations.height)), hubs


def _pairs(case: Case, prices: Prices, scenario: Scenario, depot_line: Ints) -> Pairs:
    depot = rows_of(case.demand["depot"], case.depots["id"])
    customer = rows_of(case.demand["customer"], case.customers["id"])
    line = depot_line[depot]
    km = road_km(case, "depots", depot, "customers", customer)
    return Pairs(
        row=np.arange(case.demand.height),
        depot=depot,
        customer=customer,
        line=line,
        client=customer if scenario.has_terminals else customer * case.lines.height + line,
        parcels=case.demand["parcels"].to_numpy(),
        direct_km=km,
        road=Legs(prices.direct.price * km, km - prices.access_road_km[depot]),
    )


def _terminal_rules(case: Case, prices: Prices) -> TerminalRules:
    return TerminalRules(
        case=case,
        are_needed=True,
        fixed_cost=prices.terminal_per_day,
        capacity=case.settings.terminals.capacity,
        radius_km=case.settings.terminals.radius_km,
        handling=prices.terminal_handling,
        price_per_km=prices.last_mile.price,
    )


def _to_terminals(case: Case, prices: Prices) -> Distribution:
    """A client is a terminal, and its key is its site."""
    return Distribution(
        customer=np.arange(case.customers.height),
        line=np.full(case.customers.height, ANY_LINE),
        axis=Axis.of(case.customers["id"]),
        handling=prices.station_handling,
        van_price=prices.feeder_price,
        reach_km=np.inf,
    )


def _to_customers(case: Case, prices: Prices) -> Distribution:
    """A client is a customer's parcels on one line. Its key is customer × lines + line."""
    keys = np.arange(case.customers.height * case.lines.height)
    customer, line = np.divmod(keys, case.lines.height)
    return Distribution(
        customer=customer,
        line=line,
        axis=zipped(Axis.of(case.customers["id"])[customer], Axis.of(case.lines["id"])[line]),
        handling=prices.station_handling,
        van_price=lambda km: prices.last_mile.price * km,
        reach_km=case.settings.stations.reach_km,
    )
