"""The names and colours by which every part of the report refers to a way or a vehicle."""

from typing import NamedTuple

import polars as pl

from mulsrs.plans.door_to_door import PricedDesign
from mulsrs.report.kit.colors import RAIL, ROAD, VAN

DIRECT = "#98a5b3"
TRUCK = "#882255"


class Look(NamedTuple):
    label: str
    color: str


WAYS = {
    "direct": Look("Direct", DIRECT),
    "by_truck": Look("By truck to a terminal", TRUCK),
    "by_metro": Look("By metro", RAIL),
}
VEHICLES = {
    "direct": Look("Direct rounds", DIRECT),
    "truck": Look("Trucks", TRUCK),
    "feeder": Look("Feeders", VAN),
    "last_mile": Look("Last-mile rounds", ROAD),
}


def customers_by_way(design: PricedDesign) -> pl.DataFrame:
    """Those with demand: customer, name, parcels, those of each way, and their `main_way`."""
    sums = design.pairs.group_by("customer").agg(pl.col("parcels", *WAYS).sum())
    main_way = pl.concat_list(list(WAYS)).list.arg_max().replace_strict(dict(enumerate(WAYS)))
    customers = design.case.customers.select(customer="id", name="name")
    return customers.join(sums, "customer", maintain_order="left").with_columns(main_way=main_way)
