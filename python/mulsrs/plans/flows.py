"""The parcels that a plan's decisions put on each road, track and site, as arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.case import Case, Floats, Prices, road_km, rows_of
from mulsrs.plans.decisions import Decisions, Route
from mulsrs.plans.scenario import Scenario

Integers = NDArray[np.int64]

_DIRECTIONS = 2


def rows_named(ids: Iterable[str], known: pl.Series) -> Integers:
    return rows_of(pl.Series(list(ids), dtype=pl.String), known)


def sum_by(rows: Integers, values: Floats, size: int) -> Floats:
    return np.bincount(rows, values, size).astype(np.float64)


@dataclass(frozen=True)
class Trips:
    """Trips by road: the parcels and the km of each."""

    parcels: Floats
    km: Floats

    @property
    def parcel_km(self) -> float:
        return float((self.parcels * self.km).sum())

    def only(self, chosen: NDArray[np.bool_]) -> "Trips":
        return Trips(self.parcels[chosen], self.km[chosen])


_NO_TRIPS = Trips(np.zeros(0), np.zeros(0))


@dataclass(frozen=True)
class RoadFlows:
    direct: Trips
    """By pair, served or not: from depot to customer."""
    served: NDArray[np.bool_]
    by_customer: Floats
    """The served parcels of each of the case's customers."""
    access: Trips
    """By row of `case.depots`: to its station. A depot with a tunnel has 0 km."""
    feeder: Trips
    """By terminal."""
    last_mile: Trips
    """By share (networked) or by delivery (independent)."""

    @property
    def replaced(self) -> Trips:
        """The direct trips that the metro takes over."""
        return self.direct.only(self.served)

    @property
    def unserved(self) -> Trips:
        return self.direct.only(~self.served)


@dataclass(frozen=True)
class RailFlows:
    parcels: Floats
    """By route, as are `km` and `transfers`."""
    km: Floats
    transfers: Integers
    at_station: Floats
    """By row of `case.stations`: the parcels that leave the metro there."""
    at_hub: Floats
    """By row of `case.hubs`."""
    boardings: Floats
    """By row of `case.lines`, as is `from_depots`."""
    from_depots: Floats
    on_link: Floats
    """By row of `case.links` and direction: as listed, then back."""

    @property
    def parcel_km(self) -> float:
        return float((self.parcels * self.km).sum())


def road_flows(case: Case, prices: Prices, decisions: Decisions) -> RoadFlows:
    depot = rows_of(case.demand["depot"], case.depots["id"])
    customer = rows_of(case.demand["customer"], case.customers["id"])
    direct_km = road_km(case, "depots", depot, "customers", customer)
    direct = Trips(case.demand["parcels"].to_numpy(), direct_km)
    served = decisions.pairs["served"].to_numpy()
    carried = direct.parcels * served
    by_customer = sum_by(customer, carried, case.customers.height)
    access = Trips(sum_by(depot, carried, case.depots.height), prices.access_road_km)

    if Scenario(decisions.scenario).has_terminals:
        feeder, last_mile = _through_terminals(case, decisions, by_customer)
    else:
        line = rows_of(case.depots["line"], case.lines["id"])[depot]
        by_line_and_customer = np.zeros((case.lines.height, case.customers.height))
        np.add.at(by_line_and_customer, (line, customer), carried)
        feeder = _NO_TRIPS
        last_mile = _from_stations(case, decisions, by_line_and_customer)
    return RoadFlows(direct, served, by_customer, access, feeder, last_mile)


def _through_terminals(
    case: Case, decisions: Decisions, by_customer: Floats
) -> tuple[Trips, Trips]:
    """The feeder trips and the last miles."""
    site = rows_of(decisions.terminals["site"], case.customers["id"])
    station = rows_of(decisions.terminals["station"], case.stations["id"])
    terminal = rows_of(decisions.shares["site"], decisions.terminals["site"])
    customer = rows_of(decisions.shares["customer"], case.customers["id"])
    parcels = by_customer[customer] * decisions.shares["share"].to_numpy()
    feeder_km = road_km(case, "stations", station, "customers", site)
    last_mile_km = road_km(case, "customers", site[terminal], "customers", customer)
    return Trips(sum_by(terminal, parcels, len(site)), feeder_km), Trips(parcels, last_mile_km)


def _from_stations(case: Case, decisions: Decisions, by_line_and_customer: Floats) -> Trips:
    line = rows_of(decisions.deliveries["line"], case.lines["id"])
    customer = rows_of(decisions.deliveries["customer"], case.customers["id"])
    station = rows_of(decisions.deliveries["station"], case.stations["id"])
    km = road_km(case, "stations", station, "customers", customer)
    return Trips(by_line_and_customer[line, customer], km)


def rail_flows(case: Case, prices: Prices, decisions: Decisions) -> RailFlows:
    routes = decisions.routes
    parcels = np.array([route.parcels for route in routes], dtype=np.float64)
    transfers = np.array([len(route.legs) - 1 for route in routes], dtype=np.int64)
    depot = rows_named((route.depot for route in routes), case.depots["id"])
    station = rows_named((route.station for route in routes), case.stations["id"])
    first_line = rows_named((route.legs[0].line for route in routes), case.lines["id"])

    lines_boarded = (leg.line for route in routes for leg in route.legs)
    line = rows_named(lines_boarded, case.lines["id"])
    hubs_passed = (leg.stops[0] for route in routes for leg in route.legs[1:])
    hub = rows_named(hubs_passed, case.hubs["station"])

    rider, link, direction = _links_ridden(case, routes)
    track_km = sum_by(rider, case.links["km"].to_numpy()[link], len(routes))
    on_link = np.zeros((case.links.height, _DIRECTIONS))
    np.add.at(on_link, (link, direction), parcels[rider])

    return RailFlows(
        parcels=parcels,
        km=prices.access_rail_km[depot] + track_km,
        transfers=transfers,
        at_station=sum_by(station, parcels, case.stations.height),
        at_hub=sum_by(hub, np.repeat(parcels, transfers), case.hubs.height),
        boardings=sum_by(line, np.repeat(parcels, transfers + 1), case.lines.height),
        from_depots=sum_by(first_line, parcels, case.lines.height),
        on_link=on_link,
    )


def _links_ridden(case: Case, routes: Sequence[Route]) -> tuple[Integers, Integers, Integers]:
    """For each step of each route: the route's index, the link's row, and 1 if against it."""
    link_and_direction = {}
    for row, (line, start, end) in enumerate(case.links.select("line", "from", "to").iter_rows()):
        link_and_direction[line, start, end] = (row, 0)
        link_and_direction[line, end, start] = (row, 1)
    steps = [
        (index, *link_and_direction[leg.line, start, end])
        for index, route in enumerate(routes)
        for leg in route.legs
        for start, end in pairwise(leg.stops)
    ]
    rider, link, direction = np.array(steps, dtype=np.int64).reshape(-1, 3).T
    return rider, link, direction
