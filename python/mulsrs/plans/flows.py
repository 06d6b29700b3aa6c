"""The parcels that a plan's decisions put on each road, track and site, as arrays."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.case import Case, Floats, road_km, rows_of
from mulsrs.plans.decisions import Decisions

Rows = NDArray[np.int64]


def rows_named(ids: Iterable[str], known: pl.Series) -> Rows:
    return rows_of(pl.Series(list(ids), dtype=pl.String), known)


def sum_by(rows: Rows, values: Floats, size: int) -> Floats:
    return np.bincount(rows, values, size).astype(np.float64)


@dataclass(frozen=True)
class Trips:
    """Van trips: the parcels and the road km of each."""

    parcels: Floats
    km: Floats

    @property
    def parcel_km(self) -> float:
        return float((self.parcels * self.km).sum())


@dataclass(frozen=True)
class RoadFlows:
    direct: Trips
    """By pair, served or not: from depot to customer."""
    served: NDArray[np.bool_]
    by_customer: Floats
    """The served parcels of each of the case's customers."""
    feeder: Trips
    """By terminal."""
    last_mile: Trips
    """By share (networked) or by delivery (independent)."""


@dataclass(frozen=True)
class RailFlows:
    parcels: Floats
    """By route, as are `km` and `transfers`."""
    km: Floats
    transfers: Rows
    at_hub: Floats
    """By row of `case.hubs`."""
    boardings: Floats
    """By row of `case.lines`, as is `from_depots`."""
    from_depots: Floats
    on_link: Floats
    """By row of `case.links` and direction: as listed, then back."""


def road_flows(case: Case, decisions: Decisions) -> RoadFlows:
    customers = case.customers["id"]
    depot, customer = (
        rows_of(case.demand["depot"], case.depots["id"]),
        rows_of(case.demand["customer"], customers),
    )
    direct = Trips(
        case.demand["parcels"].to_numpy(), road_km(case, "depots", depot, "customers", customer)
    )
    served = decisions.pairs["served"].to_numpy()
    carried = direct.parcels * served
    by_customer = sum_by(customer, carried, len(customers))
    if decisions.scenario == "networked":
        feeder, last_mile = _through_terminals(case, decisions, by_customer)
    else:
        line = rows_of(case.depots["line"], case.lines["id"])[depot]
        by_line = sum_by(
            line * len(customers) + customer, carried, case.lines.height * len(customers)
        )
        feeder, last_mile = (
            Trips(np.zeros(0), np.zeros(0)),
            _from_stations(case, decisions, by_line),
        )
    return RoadFlows(direct, served, by_customer, feeder, last_mile)


def _through_terminals(
    case: Case, decisions: Decisions, by_customer: Floats
) -> tuple[Trips, Trips]:
    terminals, shares = decisions.terminals, decisions.shares
    site = rows_of(terminals["site"], case.customers["id"])
    station = rows_of(terminals["station"], case.stations["id"])
    terminal, customer = (
        rows_of(shares["site"], terminals["site"]),
        rows_of(shares["customer"], case.customers["id"]),
    )
    parcels = by_customer[customer] * shares["share"].to_numpy()
    feeder = Trips(
        sum_by(terminal, parcels, len(site)), road_km(case, "stations", station, "customers", site)
    )
    return feeder, Trips(parcels, road_km(case, "customers", site[terminal], "customers", customer))


def _from_stations(case: Case, decisions: Decisions, by_line_and_customer: Floats) -> Trips:
    deliveries = decisions.deliveries
    line = rows_of(deliveries["line"], case.lines["id"])
    customer = rows_of(deliveries["customer"], case.customers["id"])
    station = rows_of(deliveries["station"], case.stations["id"])
    parcels = by_line_and_customer[line * case.customers.height + customer]
    return Trips(parcels, road_km(case, "stations", station, "customers", customer))


def rail_flows(case: Case, decisions: Decisions) -> RailFlows:
    routes = decisions.routes
    arc_of: dict[tuple[str, str, str], int] = {}
    for row, (line, start, end) in enumerate(case.links.select("line", "from", "to").iter_rows()):
        arc_of[line, start, end], arc_of[line, end, start] = 2 * row, 2 * row + 1
    ridden = [
        [arc_of[leg.line, a, b] for leg in route.legs for a, b in pairwise(leg.stops)]
        for route in routes
    ]
    arc = np.array([arc for arcs in ridden for arc in arcs], dtype=np.int64)
    rider = np.repeat(
        np.arange(len(routes)), np.array([len(arcs) for arcs in ridden], dtype=np.int64)
    )

    parcels = np.array([route.parcels for route in routes], dtype=np.float64)
    transfers = np.array([len(route.legs) - 1 for route in routes], dtype=np.int64)
    tunnel_km = case.depots["tunnel_km"].to_numpy()[
        rows_named((route.depot for route in routes), case.depots["id"])
    ]
    hub = rows_named(
        (leg.stops[0] for route in routes for leg in route.legs[1:]), case.hubs["station"]
    )
    boarded = rows_named((leg.line for route in routes for leg in route.legs), case.lines["id"])
    first_line = rows_named((route.legs[0].line for route in routes), case.lines["id"])
    return RailFlows(
        parcels=parcels,
        km=tunnel_km + sum_by(rider, case.links["km"].to_numpy()[arc // 2], len(routes)),
        transfers=transfers,
        at_hub=sum_by(hub, np.repeat(parcels, transfers), case.hubs.height),
        boardings=sum_by(boarded, np.repeat(parcels, transfers + 1), case.lines.height),
        from_depots=sum_by(first_line, parcels, case.lines.height),
        on_link=sum_by(arc, parcels[rider], 2 * case.links.height).reshape(-1, 2),
    )
