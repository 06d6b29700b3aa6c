"""A plan's cost: its flows at the case's prices."""

from dataclasses import asdict, dataclass

import numpy as np
import polars as pl

from mulsrs.case import Case, Floats, Prices
from mulsrs.plans.decisions import Decisions, connected_depots
from mulsrs.plans.flows import Rides, parcel_km, parcels_at, rows_named


@dataclass(frozen=True, kw_only=True)
class Cost:
    """What the metro scheme costs a day, in the case's currency, without the pairs not served."""

    depots: float
    """The connected depots. Like `stations` and `hubs`, it includes capital as an annuity."""
    stations: float
    hubs: float
    terminals: float
    access: float
    """By road, from the depots that have no tunnel to their stations."""
    rail: float
    transfer: float
    handling: float
    """At depots, stations and terminals."""
    feeder: float
    last_mile: float
    total: float


def cost_parts(cost: Cost) -> dict[str, float]:
    """Every part but the total."""
    return {part: value for part, value in asdict(cost).items() if part != "total"}


def price(
    case: Case, prices: Prices, decisions: Decisions, flows: pl.DataFrame, rides: Rides
) -> Cost:
    depots = rows_named(connected_depots(decisions), case.depots["id"])
    stations = rows_named(decisions.stations, case.stations["id"])
    hubs = rows_named(decisions.hubs, case.hubs["station"])
    parts = {
        "depots": float(prices.depot_per_day[depots].sum()),
        "stations": float(prices.station_per_day[stations].sum()),
        "hubs": float(prices.hub_per_day[hubs].sum()),
        "terminals": float(decisions.terminals.height * prices.terminal_per_day),
        "access": parcel_km(flows, "access_km") * prices.direct.money,
        "rail": rides.parcel_km * prices.rail,
        "transfer": float((rides.at_hub * prices.transfer).sum()),
        "handling": _handling_cost(case, prices, flows, rides),
        "feeder": float(feeder_costs(prices, flows).sum()),
        "last_mile": parcel_km(flows, "last_mile_km") * prices.last_mile.money,
    }
    return Cost(**parts, total=sum(parts.values()))


def feeder_costs(prices: Prices, feeders: pl.DataFrame) -> Floats:
    """Of each row's parcels. A leg beyond the station's reach is dearer over its whole length."""
    km = feeders["feeder_km"].to_numpy()
    price = km * prices.far_factors(km) * prices.feeder.money
    return np.asarray(feeders["parcels"].to_numpy() * price)


def _handling_cost(case: Case, prices: Prices, flows: pl.DataFrame, rides: Rides) -> float:
    at_depots = (parcels_at(flows, "depot", case.depots["id"]) * prices.depot_handling).sum()
    at_stations = (rides.at_station * prices.station_handling).sum()
    through_terminals = flows.drop_nulls("terminal")["parcels"].to_numpy().sum()
    return float(at_depots + at_stations + through_terminals * prices.terminal_handling)
