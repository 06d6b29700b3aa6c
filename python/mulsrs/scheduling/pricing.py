"""What the day costs as it is scheduled."""

from dataclasses import dataclass

import polars as pl

from mulsrs.case import Prices
from mulsrs.plans import PlanData, boards, decisions_of, verdict_of


@dataclass(frozen=True, kw_only=True)
class DayVerdict:
    """The day against sending everything by road. A loss is a negative saving.

    Missed parcels go by road, and every site of the plan is paid for. Lateness has no price.
    """

    system_cost: float
    saving: float
    social_saving: float
    """The saving and the external cost saved, together."""
    planned_saving: float
    """What the plan saves if all its parcels are carried."""
    parcels_not_boarding: float
    """Of those on time or late, the ones that leave the station where they enter."""


def day_verdict(plan: PlanData, loads: pl.DataFrame) -> DayVerdict:
    """`loads` has the depot, customer, terminal, station, route and parcels of those carried."""
    prices = Prices(plan.case)
    legs = _with_their_legs(plan, prices, loads)

    def total(column: str) -> float:
        return float(legs["parcels"].dot(legs[column]) or 0.0)

    direct_km = total("road_km") - total("access_km")
    sites = plan.cost.depots + plan.cost.stations + plan.cost.hubs + plan.cost.terminals
    by_metro = (
        prices.rail * total("rail_km")
        + total("handling_and_transfers")
        + prices.feeder.money * total("charged_feeder_km")
        + prices.last_mile.money * total("last_mile_km")
    )
    saving = prices.direct.money * direct_km - by_metro - sites
    external_cost_saved = (
        prices.direct.external_cost * direct_km
        - prices.feeder.external_cost * total("feeder_km")
        - prices.last_mile.external_cost * total("last_mile_km")
    )
    return DayVerdict(
        system_cost=plan.metrics.all_road_cost - saving,
        saving=saving,
        social_saving=saving + external_cost_saved,
        planned_saving=verdict_of(plan).saving,
        parcels_not_boarding=float(legs.filter(~pl.col("boards"))["parcels"].sum()),
    )


def _with_their_legs(plan: PlanData, prices: Prices, loads: pl.DataFrame) -> pl.DataFrame:
    """Each load's km on each leg, and what one of its parcels pays at the sites on its way."""
    case = plan.case
    transfer = pl.element().replace_strict(case.hubs["station"], prices.transfer, default=None)
    routes = plan.routes.select(
        route=pl.int_range(pl.len()),
        rail_km="km",
        transfers=pl.col("hubs").list.eval(transfer.cast(pl.Float64)).list.sum(),
        boards=pl.Series(list(map(boards, decisions_of(plan).routes)), dtype=pl.Boolean),
    )
    depots = case.depots.select(
        "line", depot="id", at_depot=prices.depot_handling, access_km=prices.access_road_km
    )
    feeder_km = plan.terminals["feeder_km"].to_numpy()
    terminals = plan.terminals.select(
        "feeder_km",
        terminal="site",
        charged_feeder_km=feeder_km * prices.far_factors(feeder_km),
        at_terminal=pl.lit(prices.terminal_handling),
    )
    shares = plan.shares.select("customer", terminal="site", from_terminal="km")
    deliveries = plan.deliveries.select("customer", "line", from_station="km")
    return (
        loads.select("depot", "customer", "terminal", "station", "route", "parcels")
        .join(plan.pairs.select("depot", "customer", "road_km"), ["depot", "customer"])
        .join(routes, "route")
        .join(depots, "depot")
        .join(case.stations.select(station="id", at_station=prices.station_handling), "station")
        .join(terminals, "terminal", "left")
        .join(shares, ["customer", "terminal"], "left")
        .join(deliveries, ["customer", "line"], "left")
        .with_columns(
            pl.col("feeder_km", "charged_feeder_km").fill_null(0.0),
            last_mile_km=pl.coalesce("from_terminal", "from_station"),
            handling_and_transfers=pl.sum_horizontal(
                "at_depot", "transfers", "at_station", "at_terminal"
            ),
        )
    )
