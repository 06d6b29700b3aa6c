"""A design's flows, sites and links as tables, keyed by the user's ids."""

from itertools import pairwise

import polars as pl

from mulsrs.case import Case
from mulsrs.plans.door_to_door.design import Design
from mulsrs.plans.door_to_door.document import clocks
from mulsrs.plans.door_to_door.pricing import Carriage

_COSTS = ("fixed_cost", "capital_cost", "cost")
_LINK = ["line", "from", "to"]


def flows(carriage: Carriage) -> pl.DataFrame:
    ready = clocks(carriage.flows["ready"])
    ends = ("entry", "station", "terminal", "consignment")
    return carriage.flows.select("depot", "customer", ready, "parcels", "way", *ends)


def pairs(carriage: Carriage) -> pl.DataFrame:
    return carriage.pairs.select("depot", "customer", "parcels", "direct", "by_truck", "by_metro")


def entries(carriage: Carriage) -> pl.DataFrame:
    access_km = pl.when(access="tunnel").then("tunnel_km").otherwise("road_km").alias("access_km")
    return carriage.entries.select(
        "depot", "name", "station", "line", "access", access_km, "parcels", *_COSTS
    )


def stations(carriage: Carriage) -> pl.DataFrame:
    return carriage.stations.select("station", "name", "parcels", "capacity", *_COSTS)


def hubs(carriage: Carriage) -> pl.DataFrame:
    return carriage.hubs.select("station", "name", "parcels", "capacity", *_COSTS)


def terminals(carriage: Carriage) -> pl.DataFrame:
    fed = carriage.flows.group_by("terminal").agg(
        by_truck=pl.col("parcels").filter(way="truck").sum(),
        by_metro=pl.col("parcels").filter(way="metro").sum(),
        customers=pl.col("customer").n_unique().cast(pl.Int64),
    )
    opened = carriage.terminals.drop("by_truck").join(
        fed, "terminal", "left", maintain_order="left"
    )
    counts = pl.col("parcels", "by_truck", "by_metro", "customers").fill_null(0)
    return opened.select(
        "terminal", "name", "kind", "station", "customer", counts, "capacity", *_COSTS
    )


def link_loads(case: Case, design: Design, carriage: Carriage) -> pl.DataFrame:
    rows = [
        (leg.line, start, end, parcels)
        for index, parcels in carriage.consignments.select("consignment", "parcels").iter_rows()
        for leg in design.consignments[index].legs
        for start, end in pairwise(leg.stops)
    ]
    schema = dict.fromkeys(_LINK, pl.String) | {"parcels": pl.Float64}
    loads = pl.DataFrame(rows, schema, orient="row").group_by(_LINK).sum()
    listed = case.links.select(*_LINK, "km", "capacity")
    back = listed.rename({"from": "to", "to": "from"}).select(listed.columns)
    links = pl.concat([listed, back]).join(loads, _LINK, "left", maintain_order="left")
    return links.select(*_LINK, "km", pl.col("parcels").fill_null(0.0), "capacity")
