"""The one table of where a plan's parcels go. Its cost, metrics, report and schedule read it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.case import Case, Floats, Kind, Prices, road_km, rows_of
from mulsrs.plans.decisions import Decisions, Route

Integers = NDArray[np.int64]

_DIRECTIONS = 2
_COLUMNS = (
    *("depot", "customer", "parcels", "line", "station", "terminal"),
    *("direct_km", "access_km", "rail_km", "feeder_km", "last_mile_km"),
)


def rows_named(ids: Iterable[str], known: pl.Series) -> Integers:
    return rows_of(pl.Series(list(ids), dtype=pl.String), known)


def sum_by(rows: Integers, values: Floats, size: int) -> Floats:
    return np.bincount(rows, values, size).astype(np.float64)


@dataclass(frozen=True)
class Rides:
    """What the routes put on each link, line, hub and station."""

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
    mean_km: pl.DataFrame
    """depot, station, and the mean rail_km of the parcels between them."""

    @property
    def parcel_km(self) -> float:
        return float((self.parcels * self.km).sum())


def rides_of(case: Case, prices: Prices, decisions: Decisions) -> Rides:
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

    km = prices.access_rail_km[depot] + track_km
    return Rides(
        parcels=parcels,
        km=km,
        transfers=transfers,
        at_station=sum_by(station, parcels, case.stations.height),
        at_hub=sum_by(hub, np.repeat(parcels, transfers), case.hubs.height),
        boardings=sum_by(line, np.repeat(parcels, transfers + 1), case.lines.height),
        from_depots=sum_by(first_line, parcels, case.lines.height),
        on_link=on_link,
        mean_km=_mean_km(case, depot * case.stations.height + station, parcels, km),
    )


def _mean_km(case: Case, ends: Integers, parcels: Floats, km: Floats) -> pl.DataFrame:
    """`ends` is each route's depot × stations + station."""
    used = parcels > 0
    cells, cell = np.unique(ends[used], return_inverse=True)
    depot, station = np.divmod(cells, case.stations.height)
    parcel_km = sum_by(cell, (parcels * km)[used], len(cells))
    return pl.DataFrame(
        {
            "depot": case.depots["id"].gather(depot),
            "station": case.stations["id"].gather(station),
            "rail_km": parcel_km / sum_by(cell, parcels[used], len(cells)),
        }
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


def pairs_of(case: Case, decisions: Decisions) -> pl.DataFrame:
    """Every pair, served or not, with its parcels and its km by road."""
    demand = case.demand
    km = km_to_customers(case, "depots", demand["depot"], demand["customer"])
    measured = decisions.pairs.with_columns(parcels=demand["parcels"], road_km=km)
    return measured.select(
        "depot", "customer", "parcels", "road_km", "closeness", "served", "reason"
    )


def flows_of(
    case: Case, prices: Prices, decisions: Decisions, pairs: pl.DataFrame, rides: Rides
) -> pl.DataFrame:
    """A row for each way of each served pair, in the order of the demand."""
    depots = case.depots.select("line", depot="id", access_km=prices.access_road_km)
    served = pairs.filter("served").join(depots, "depot", maintain_order="left")
    parts = served.join(_ways(case, decisions), "customer", maintain_order="left_right")
    takes_line = pl.col("only_line").is_null() | (pl.col("only_line") == pl.col("line"))
    flows = (
        parts.with_columns(pl.col("parcels") * pl.col("share"), direct_km="road_km")
        .filter(takes_line, pl.col("parcels") > 0)
        .join(rides.mean_km, ["depot", "station"], "left", maintain_order="left")
    )
    # A share so small that it is rounding may have no route.
    return flows.with_columns(pl.col("rail_km").fill_null(0.0)).select(_COLUMNS)


def _ways(case: Case, decisions: Decisions) -> pl.DataFrame:
    """From the stations to the customers. A plan has either shares or deliveries."""
    fed = decisions.terminals.with_columns(feeder_km=feeder_km(case, decisions))
    through_terminals = (
        decisions.shares.with_columns(last_mile_km=share_km(case, decisions))
        .join(fed, "site", maintain_order="left")
        .rename({"site": "terminal"})
    )
    from_stations = decisions.deliveries.rename({"line": "only_line"}).with_columns(
        share=1.0, feeder_km=0.0, last_mile_km=delivery_km(case, decisions)
    )
    return pl.concat([through_terminals, from_stations], how="diagonal")


def feeder_km(case: Case, decisions: Decisions) -> Floats:
    terminals = decisions.terminals
    return km_to_customers(case, "stations", terminals["station"], terminals["site"])


def share_km(case: Case, decisions: Decisions) -> Floats:
    shares = decisions.shares
    return km_to_customers(case, "customers", shares["site"], shares["customer"])


def delivery_km(case: Case, decisions: Decisions) -> Floats:
    deliveries = decisions.deliveries
    return km_to_customers(case, "stations", deliveries["station"], deliveries["customer"])


def km_to_customers(case: Case, kind: Kind, places: pl.Series, customers: pl.Series) -> Floats:
    start = rows_of(places, getattr(case, kind)["id"])
    return road_km(case, kind, start, "customers", rows_of(customers, case.customers["id"]))


def parcel_km(table: pl.DataFrame, km: str) -> float:
    """NumPy's sum, unlike polars's, is the same at any number of threads."""
    return float(np.sum(table["parcels"].to_numpy() * table[km].to_numpy()))


def parcels_at(flows: pl.DataFrame, column: str, ids: pl.Series) -> Floats:
    """The parcels of the flows that have each of these ids in a column."""
    named = flows.drop_nulls(column)
    return sum_by(rows_of(named[column], ids), named["parcels"].to_numpy(), len(ids))
