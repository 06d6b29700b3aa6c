"""A plan's flows as frames keyed by the user's ids."""

import numpy as np
import polars as pl

from mulsrs.case import Case, Prices, link_capacity_of_trains, rows_of
from mulsrs.plans.decisions import Decisions, Route, connected_depots
from mulsrs.plans.flows import RailFlows, RoadFlows, rows_named, sum_by
from mulsrs.plans.pricing import feeder_costs
from mulsrs.plans.scenario import Scenario

_IDS = pl.List(pl.String)


def pairs(decisions: Decisions, road: RoadFlows) -> pl.DataFrame:
    return decisions.pairs.select(
        "depot",
        "customer",
        pl.Series("parcels", road.direct.parcels),
        pl.Series("road_km", road.direct.km),
        "closeness",
        "served",
        "reason",
    )


def depots(case: Case, prices: Prices, decisions: Decisions, road: RoadFlows) -> pl.DataFrame:
    every_depot = case.depots.select(
        depot="id",
        name="name",
        line="line",
        station="station",
        parcels=road.access.parcels,
        access="access",
        access_km=prices.access_rail_km + prices.access_road_km,
        fixed_cost="fixed_cost",
        capital_cost="capital_cost",
        daily_cost=prices.depot_per_day,
        handling_cost="handling_cost",
    )
    return every_depot[rows_named(connected_depots(decisions), case.depots["id"])]


def terminals(case: Case, prices: Prices, decisions: Decisions, road: RoadFlows) -> pl.DataFrame:
    sites = decisions.terminals["site"]
    last_miles = shares(decisions, road)
    terminal = rows_of(last_miles["site"], sites)
    parcel_km = (last_miles["parcels"] * last_miles["km"]).to_numpy()
    return pl.DataFrame(
        {
            "site": sites,
            "name": case.customers["name"].gather(rows_of(sites, case.customers["id"])),
            "station": decisions.terminals["station"],
            "parcels": road.feeder.parcels,
            "capacity": np.full(len(sites), float(case.settings.terminals.capacity)),
            "feeder_km": road.feeder.km,
            "feeder_cost": feeder_costs(prices, road),
            "last_mile_parcel_km": sum_by(terminal, parcel_km, len(sites)),
        }
    )


def shares(decisions: Decisions, road: RoadFlows) -> pl.DataFrame:
    return _with_last_mile(decisions.shares, road)


def deliveries(decisions: Decisions, road: RoadFlows) -> pl.DataFrame:
    return _with_last_mile(decisions.deliveries, road)


def _with_last_mile(trips: pl.DataFrame, road: RoadFlows) -> pl.DataFrame:
    # The other scenario's table is empty, and takes none of the trips.
    own = slice(trips.height)
    return trips.with_columns(parcels=road.last_mile.parcels[own], km=road.last_mile.km[own])


def stations(case: Case, prices: Prices, decisions: Decisions, rail: RailFlows) -> pl.DataFrame:
    ends = rows_named((route.station for route in decisions.routes), case.stations["id"])
    changes_line = rail.transfers > 0
    every_station = case.stations.select(
        station="id",
        name="name",
        parcels=rail.at_station,
        transferred=sum_by(ends[changes_line], rail.parcels[changes_line], case.stations.height),
        capacity=Scenario(decisions.scenario).station_capacity,
        fixed_cost="fixed_cost",
        capital_cost="capital_cost",
        daily_cost=prices.station_per_day,
        handling_cost="handling_cost",
    )
    return every_station[rows_named(decisions.stations, case.stations["id"])]


def hubs(case: Case, prices: Prices, decisions: Decisions, rail: RailFlows) -> pl.DataFrame:
    every_hub = case.hubs.select(
        station="station",
        name=case.stations["name"].gather(rows_of(case.hubs["station"], case.stations["id"])),
        parcels=rail.at_hub,
        capacity="capacity",
        fixed_cost="fixed_cost",
        transfer_cost="transfer_cost",
        capital_cost="capital_cost",
        daily_cost=prices.hub_per_day,
    )
    return every_hub[rows_named(decisions.hubs, case.hubs["station"])]


def routes(decisions: Decisions, rail: RailFlows) -> pl.DataFrame:
    chosen = decisions.routes
    return pl.DataFrame(
        [
            pl.Series("depot", [route.depot for route in chosen], pl.String),
            pl.Series("station", [route.station for route in chosen], pl.String),
            pl.Series("parcels", rail.parcels),
            pl.Series("km", rail.km),
            pl.Series("transfers", rail.transfers, pl.Int64),
            pl.Series("lines", [_lines_of(route) for route in chosen], _IDS),
            pl.Series("hubs", [_hubs_of(route) for route in chosen], _IDS),
            pl.Series("stops", [_stops_of(route) for route in chosen], _IDS),
        ]
    )


def _lines_of(route: Route) -> list[str]:
    return [leg.line for leg in route.legs]


def _hubs_of(route: Route) -> list[str]:
    return [leg.stops[0] for leg in route.legs[1:]]


def _stops_of(route: Route) -> list[str]:
    """A hub ends one leg and begins the next, and is listed once."""
    stops = [route.legs[0].stops[0]]
    for leg in route.legs:
        stops += leg.stops[1:]
    return stops


def link_loads(case: Case, rail: RailFlows) -> pl.DataFrame:
    on_trains = link_capacity_of_trains(case)

    def one_way(start: str, end: str, direction: int) -> pl.DataFrame:
        capacity = case.links["capacity"].to_numpy()
        if on_trains is not None:
            capacity = np.minimum(capacity, on_trains[:, direction])
        return case.links.select(
            "line",
            pl.col(start).alias("from"),
            pl.col(end).alias("to"),
            "km",
            pl.Series("parcels", rail.on_link[:, direction]),
            pl.Series("capacity", capacity),
        )

    return pl.concat([one_way("from", "to", direction=0), one_way("to", "from", direction=1)])


def line_loads(case: Case, rail: RailFlows) -> pl.DataFrame:
    line = rows_of(case.links["line"], case.lines["id"])
    parcel_km = rail.on_link.sum(axis=1) * case.links["km"].to_numpy()
    return case.lines.select(
        line="id",
        name="name",
        from_depots=rail.from_depots,
        intake="intake",
        boardings=rail.boardings,
        capacity="capacity",
        parcel_km=sum_by(line, parcel_km, case.lines.height),
    )
