"""A plan's flows as frames keyed by the user's ids."""

import numpy as np
import polars as pl

from mulsrs.case import Case, rows_of
from mulsrs.plans.decisions import Decisions
from mulsrs.plans.flows import RailFlows, RoadFlows, rows_named, sum_by
from mulsrs.plans.pricing import feeder_costs


def pairs(decisions: Decisions, road: RoadFlows) -> pl.DataFrame:
    measured = decisions.pairs.with_columns(parcels=road.direct.parcels, road_km=road.direct.km)
    return measured.select(
        "depot", "customer", "parcels", "road_km", "closeness", "served", "reason"
    )


def terminals(case: Case, decisions: Decisions, road: RoadFlows) -> pl.DataFrame:
    sites = decisions.terminals["site"]
    terminal = rows_of(decisions.shares["site"], sites)
    last_mile = (
        shares(decisions, road).select(pl.col("parcels") * pl.col("km")).to_series().to_numpy()
    )
    return pl.DataFrame(
        {
            "site": sites,
            "name": case.customers["name"].gather(rows_of(sites, case.customers["id"])),
            "station": decisions.terminals["station"],
            "parcels": road.feeder.parcels,
            "capacity": np.full(len(sites), float(case.settings.terminals.capacity)),
            "feeder_km": road.feeder.km,
            "feeder_cost": feeder_costs(case, road),
            "last_mile_parcel_km": sum_by(terminal, last_mile, len(sites)),
        }
    )


def shares(decisions: Decisions, road: RoadFlows) -> pl.DataFrame:
    return _with_last_mile(decisions.shares, road)


def deliveries(decisions: Decisions, road: RoadFlows) -> pl.DataFrame:
    return _with_last_mile(decisions.deliveries, road)


def _with_last_mile(trips: pl.DataFrame, road: RoadFlows) -> pl.DataFrame:
    # The other scenario's table is empty, and takes none of the trips.
    return trips.with_columns(
        parcels=road.last_mile.parcels[: trips.height], km=road.last_mile.km[: trips.height]
    )


def stations(case: Case, decisions: Decisions, rail: RailFlows) -> pl.DataFrame:
    ends = rows_named((route.station for route in decisions.routes), case.stations["id"])
    return case.stations.select(
        station="id",
        name="name",
        parcels=sum_by(ends, rail.parcels, case.stations.height),
        transferred=sum_by(ends, rail.parcels * (rail.transfers > 0), case.stations.height),
        capacity="capacity" if decisions.scenario == "networked" else "direct_capacity",
        fixed_cost="fixed_cost",
    )[rows_named(decisions.stations, case.stations["id"])]


def hubs(case: Case, decisions: Decisions, rail: RailFlows) -> pl.DataFrame:
    return case.hubs.select(
        station="station",
        name=case.stations["name"].gather(rows_of(case.hubs["station"], case.stations["id"])),
        parcels=rail.at_hub,
        capacity="capacity",
        fixed_cost="fixed_cost",
        transfer_cost="transfer_cost",
    )[rows_named(decisions.hubs, case.hubs["station"])]


def routes(decisions: Decisions, rail: RailFlows) -> pl.DataFrame:
    chosen, ids = decisions.routes, pl.List(pl.String)
    return pl.DataFrame(
        [
            pl.Series("depot", [route.depot for route in chosen], pl.String),
            pl.Series("station", [route.station for route in chosen], pl.String),
            pl.Series("parcels", rail.parcels),
            pl.Series("km", rail.km),
            pl.Series("transfers", rail.transfers, pl.Int64),
            pl.Series("lines", [[leg.line for leg in route.legs] for route in chosen], ids),
            pl.Series("hubs", [[leg.stops[0] for leg in route.legs[1:]] for route in chosen], ids),
            pl.Series(
                "stops",
                [
                    [
                        route.legs[0].stops[0],
                        *(stop for leg in route.legs for stop in leg.stops[1:]),
                    ]
                    for route in chosen
                ],
                ids,
            ),
        ]
    )


def link_loads(case: Case, rail: RailFlows) -> pl.DataFrame:
    def one_way(start: str, end: str, direction: int) -> pl.DataFrame:
        ends = pl.col(start).alias("from"), pl.col(end).alias("to")
        return case.links.select(
            "line", *ends, "km", pl.Series("parcels", rail.on_link[:, direction]), "capacity"
        )

    return pl.concat([one_way("from", "to", 0), one_way("to", "from", 1)])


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
