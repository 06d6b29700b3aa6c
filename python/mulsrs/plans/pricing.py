"""A plan's cost: its flows at the case's prices."""

from dataclasses import asdict, dataclass

from mulsrs.case import Case, Floats, Prices
from mulsrs.plans.decisions import Decisions, connected_depots
from mulsrs.plans.flows import RailFlows, RoadFlows, rows_named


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
    case: Case, prices: Prices, decisions: Decisions, road: RoadFlows, rail: RailFlows
) -> Cost:
    depots = rows_named(connected_depots(decisions), case.depots["id"])
    stations = rows_named(decisions.stations, case.stations["id"])
    hubs = rows_named(decisions.hubs, case.hubs["station"])
    parts = {
        "depots": float(prices.depot_per_day[depots].sum()),
        "stations": float(prices.station_per_day[stations].sum()),
        "hubs": float(prices.hub_per_day[hubs].sum()),
        "terminals": float(decisions.terminals.height * prices.terminal_per_day),
        "access": road.access.parcel_km * prices.direct.money,
        "rail": rail.parcel_km * prices.rail,
        "transfer": float((rail.at_hub * prices.transfer).sum()),
        "handling": _handling_cost(prices, road, rail),
        "feeder": float(feeder_costs(prices, road).sum()),
        "last_mile": road.last_mile.parcel_km * prices.last_mile.money,
    }
    return Cost(**parts, total=sum(parts.values()))


def feeder_costs(prices: Prices, road: RoadFlows) -> Floats:
    """By terminal. A leg beyond the station's reach is dearer over its whole length."""
    feeder = road.feeder
    return feeder.parcels * feeder.km * prices.far_factors(feeder.km) * prices.feeder.money


def _handling_cost(prices: Prices, road: RoadFlows, rail: RailFlows) -> float:
    at_depots = (road.access.parcels * prices.depot_handling).sum()
    at_stations = (rail.at_station * prices.station_handling).sum()
    at_terminals = road.feeder.parcels.sum() * prices.terminal_handling
    return float(at_depots + at_stations + at_terminals)
