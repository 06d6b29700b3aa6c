"""A plan's sites, routes and loads, as frames keyed by the user's ids."""

import numpy as np
import polars as pl

from mulsrs.case import Case, Prices, link_capacity_of_trains, rows_of
from mulsrs.plans.decisions import Decisions, Route, connected_depots
from mulsrs.plans.flows import (
    Rides,
    delivery_km,
    feeder_km,
    parcels_at,
    rows_named,
    share_km,
    sum_by,
)
from mulsrs.plans.pricing import feeder_costs
from mulsrs.plans.scenario import Scenario

_IDS = pl.List(pl.String)


def depots(case: Case, prices: Prices, decisions: Decisions, pairs: pl.DataFrame) -> pl.DataFrame:
    every_depot = case.depots.select(
        depot="id",
        name="name",
        line="line",
        station="station",
        parcels=parcels_at(pairs.filter("served"), "depot", case.depots["id"]),
        access="access",
        access_km=prices.access_rail_km + prices.access_road_km,
        fixed_cost="fixed_cost",
        capital_cost="capital_cost",
        daily_cost=prices.depot_per_day,
        handling_cost="handling_cost",
    )
    return every_depot[rows_named(connected_depots(decisions), case.depots["id"])]


def terminals(
    case: Case, prices: Prices, decisions: Decisions, flows: pl.DataFrame
) -> pl.DataFrame:
    sites = decisions.terminals["site"]
    feeders = decisions.terminals.select(
        "site",
        name=case.customers["name"].gather(rows_of(sites, case.customers["id"])),
        station="station",
        parcels=parcels_at(flows, "terminal", sites),
        capacity=np.full(len(sites), float(case.settings.terminals.capacity)),
        feeder_km=feeder_km(case, decisions),
    )
    last_miles = flows.with_columns(pl.col("parcels") * pl.col("last_mile_km"))
    return feeders.with_columns(
        feeder_cost=feeder_costs(prices, feeders),
        last_mile_parcel_km=parcels_at(last_miles, "terminal", sites),
    )


def shares(case: Case, decisions: Decisions, flows: pl.DataFrame) -> pl.DataFrame:
    table = _with_parcels(decisions.shares, flows.rename({"terminal": "site"}), "site")
    return table.with_columns(km=share_km(case, decisions))


def deliveries(case: Case, decisions: Decisions, flows: pl.DataFrame) -> pl.DataFrame:
    table = _with_parcels(decisions.deliveries, flows, "line")
    return table.with_columns(km=delivery_km(case, decisions))


def _with_parcels(table: pl.DataFrame, flows: pl.DataFrame, key: str) -> pl.DataFrame:
    sums = flows.group_by("customer", key).agg(pl.col("parcels").sum())
    return table.join(sums, ["customer", key], "left", maintain_order="left").fill_null(0.0)


def stations(case: Case, prices: Prices, decisions: Decisions, rides: Rides) -> pl.DataFrame:
    ends = rows_named((route.station for route in decisions.routes), case.stations["id"])
    changes_line = rides.transfers > 0
    every_station = case.stations.select(
        station="id",
        name="name",
        parcels=rides.at_station,
        transferred=sum_by(ends[changes_line], rides.parcels[changes_line], case.stations.height),
        capacity=Scenario(decisions.scenario).station_capacity,
        fixed_cost="fixed_cost",
        capital_cost="capital_cost",
        daily_cost=prices.station_per_day,
        handling_cost="handling_cost",
    )
    return every_station[rows_named(decisions.stations, case.stations["id"])]


def hubs(case: Case, prices: Prices, decisions: Decisions, rides: Rides) -> pl.DataFrame:
    every_hub = case.hubs.select(
        station="station",
        name=case.stations["name"].gather(rows_of(case.hubs["station"], case.stations["id"])),
        parcels=rides.at_hub,
        capacity="capacity",
        fixed_cost="fixed_cost",
        transfer_cost="transfer_cost",
        capital_cost="capital_cost",
        daily_cost=prices.hub_per_day,
    )
    return every_hub[rows_named(decisions.hubs, case.hubs["station"])]


def routes(decisions: Decisions, rides: Rides) -> pl.DataFrame:
    chosen = decisions.routes
    return pl.DataFrame(
        [
            pl.Series("depot", [route.depot for route in chosen], pl.String),
            pl.Series("station", [route.station for route in chosen], pl.String),
            pl.Series("parcels", rides.parcels),
            pl.Series("km", rides.km),
            pl.Series("transfers", rides.transfers, pl.Int64),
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


def link_loads(case: Case, rides: Rides) -> pl.DataFrame:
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
            pl.Series("parcels", rides.on_link[:, direction]),
            pl.Series("capacity", capacity),
        )

    return pl.concat([one_way("from", "to", direction=0), one_way("to", "from", direction=1)])


def line_loads(case: Case, rides: Rides) -> pl.DataFrame:
    line = rows_of(case.links["line"], case.lines["id"])
    parcel_km = rides.on_link.sum(axis=1) * case.links["km"].to_numpy()
    return case.lines.select(
        line="id",
        name="name",
        from_depots=rides.from_depots,
        intake="intake",
        boardings=rides.boardings,
        capacity="capacity",
        parcel_km=sum_by(line, parcel_km, case.lines.height),
    )
