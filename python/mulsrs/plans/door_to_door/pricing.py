"""What a design carries where, and what that costs at the case's prices."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from mulsrs.case import (
    VEHICLES,
    Case,
    Drive,
    Floats,
    Kind,
    annuity,
    price,
    road_km,
    rounds,
    rows_of,
    shuttles,
)
from mulsrs.plans.door_to_door.design import Design
from mulsrs.plans.door_to_door.totals import DesignCost, Driving, Fleet, ParcelsByWay

_PAIR = ["depot", "customer"]
_ENTRY = ["depot", "station", "line"]
_CONSIGNMENTS = pl.Schema(
    {
        "consignment": pl.Int64(),
        "depot": pl.String(),
        "entry": pl.String(),
        "line": pl.String(),
        "station": pl.String(),
        "hubs": pl.List(pl.String),
        "km": pl.Float64(),
    }
)
_OF_A_CAGE = 1e-6  # so much above whole cages is rounding
_GRAMS_A_TONNE = 1e6


@dataclass(frozen=True, kw_only=True)
class Carriage:
    """A design as tables. Those of sites have the case's columns, their parcels and their cost."""

    flows: pl.DataFrame
    pairs: pl.DataFrame
    consignments: pl.DataFrame
    """Those that have parcels. Their km include the tunnel."""
    entries: pl.DataFrame
    stations: pl.DataFrame
    hubs: pl.DataFrame
    terminals: pl.DataFrame
    shuttles: pl.DataFrame
    driven: dict[str, Driving]
    """By part of the cost."""
    trains: int

    @property
    def rail_parcel_km(self) -> float:
        return float((self.consignments["parcels"] * self.consignments["km"]).sum())


def carriage_of(case: Case, design: Design) -> Carriage:
    consignments = _consignments(case, design)
    flows = _flows(case, design, consignments)
    pairs = _pairs(case, flows)
    entries = _entries(case, design, consignments)
    shuttled = _shuttles(case, flows, entries)
    driven = {
        "direct": _direct_rounds(case, pairs),
        **{part: _sum_of(shuttled.filter(part=part)) for part in ("truck", "access", "feeder")},
        "last_mile": _last_mile_rounds(case, flows),
    }
    stations = case.stations.rename({"id": "station"})
    hubs = case.hubs.drop("name", strict=False).join(stations.select("station", "name"), "station")
    changes = consignments.filter(pl.col("hubs").list.len() > 0).explode("hubs")
    terminals = case.terminals.rename({"id": "terminal"})
    carried = [design.consignments[index] for index in consignments["consignment"]]
    return Carriage(
        flows=flows,
        pairs=pairs,
        consignments=consignments,
        entries=entries,
        stations=_sites(case, pl.Series("station", design.stations, pl.String), stations, flows),
        hubs=_sites(
            case,
            pl.Series("station", design.hubs, pl.String),
            hubs.with_columns(handling_cost="transfer_cost"),
            changes.select("parcels", station="hubs"),
        ),
        terminals=_sites(
            case, pl.Series("terminal", design.terminals, pl.String), terminals, flows
        ),
        shuttles=shuttled,
        driven=driven,
        trains=len({ride.train for one in carried for ride in one.rides}),
    )


def cost(case: Case, carriage: Carriage) -> DesignCost:
    parts = {}
    for part, driving in carriage.driven.items():
        drive = Drive(np.array(driving.km), np.array(driving.hours), np.array(0.0))
        parts[part] = float(price(case, _vehicle_of(part), drive))
    for part in ("terminals", "entries", "stations", "hubs"):
        parts[part] = float(getattr(carriage, part)["cost"].sum())
    parts["rail"] = carriage.rail_parcel_km * case.settings.costs.rail_per_parcel_km
    parts["trains"] = float(carriage.trains * case.settings.trains.fixed_cost)
    return DesignCost(**parts, total=sum(parts.values()))


def fleet(carriage: Carriage) -> Fleet:
    driven = dict(carriage.driven)
    truck, access = driven["truck"], driven.pop("access")
    driven["truck"] = Driving(truck.km + access.km, truck.hours + access.hours)
    return Fleet(**driven)


def external_cost(case: Case, vehicles: Fleet) -> float:
    return _by_the_km(case, vehicles, "external_cost_per_km")


def co2_tonnes(case: Case, vehicles: Fleet, carriage: Carriage) -> float:
    of_trains = carriage.rail_parcel_km * case.settings.costs.rail_co2_g_per_parcel_km
    return (_by_the_km(case, vehicles, "co2_g_per_km") + of_trains) / _GRAMS_A_TONNE


def parcels_by_way(carriage: Carriage) -> ParcelsByWay:
    sums = carriage.pairs.select("direct", "by_truck", "by_metro").sum()
    return ParcelsByWay(**sums.row(0, named=True))


def _vehicle_of(part: str) -> str:
    return "truck" if part == "access" else part


def _by_the_km(case: Case, vehicles: Fleet, setting: str) -> float:
    rates = {name: getattr(getattr(case.settings, name), setting) for name in VEHICLES}
    return float(sum(rate * getattr(vehicles, name).km for name, rate in rates.items()))


def _consignments(case: Case, design: Design) -> pl.DataFrame:
    km_of = {}
    for line, start, end, km in case.links.select("line", "from", "to", "km").iter_rows():
        km_of[line, start, end] = km_of[line, end, start] = km
    rows = []
    for index, one in enumerate(design.consignments):
        km = sum(km_of[leg.line, *link] for leg in one.legs for link in pairwise(leg.stops))
        entry = one.entry
        rows.append((index, one.depot, entry.station, entry.line, one.station, list(one.hubs), km))
    loads = _parcels_by(design.flows, "consignment")
    tunnels = case.entries.select(
        "depot",
        "line",
        entry="station",
        tunnel_km=pl.when(access="tunnel").then("tunnel_km").otherwise(0.0),
    )
    cage = pl.lit(case.settings.trains.cage_parcels, pl.Float64)
    cages = (pl.col("parcels") / cage - _OF_A_CAGE).ceil()
    return (
        pl.DataFrame(rows, _CONSIGNMENTS, orient="row")
        .join(loads, "consignment", maintain_order="left")
        .join(tunnels, ["depot", "entry", "line"], "left", maintain_order="left")
        .with_columns(
            km=pl.col("km") + pl.col("tunnel_km"),
            cages=cages.cast(pl.Int64),
            room=pl.coalesce(cages * cage, "parcels"),
        )
    )


def _flows(case: Case, design: Design, consignments: pl.DataFrame) -> pl.DataFrame:
    ends = consignments.select("consignment", "entry", "station")
    terminals = case.terminals.select("kind", terminal="id", stands_at="station")
    way = pl.when(pl.col("consignment").is_null()).then(pl.lit("truck")).otherwise(pl.lit("metro"))
    return (
        design.flows.join(ends, "consignment", "left", maintain_order="left")
        .join(terminals, "terminal", "left", maintain_order="left")
        .with_columns(way=way)
    )


def _pairs(case: Case, flows: pl.DataFrame) -> pl.DataFrame:
    pairs = case.demand.select(*_PAIR, "parcels")
    for way in ("truck", "metro"):
        sent = _parcels_by(flows.filter(way=way), *_PAIR).rename({"parcels": f"by_{way}"})
        pairs = pairs.join(sent, _PAIR, "left", maintain_order="left")
    return pairs.with_columns(pl.col("by_truck", "by_metro").fill_null(0.0)).with_columns(
        direct=pl.col("parcels") - pl.col("by_truck") - pl.col("by_metro")
    )


def _entries(case: Case, design: Design, consignments: pl.DataFrame) -> pl.DataFrame:
    rows = [(entry.depot, entry.station, entry.line) for entry in design.entries]
    used = pl.DataFrame(rows, dict.fromkeys(_ENTRY, pl.String), orient="row")
    names = case.depots.select("name", depot="id")
    entries = case.entries.drop("name", strict=False).join(names, "depot")
    return _sites(case, used, entries, consignments.with_columns(station="entry"))


def _sites(
    case: Case, opened: pl.Series | pl.DataFrame, sites: pl.DataFrame, handled: pl.DataFrame
) -> pl.DataFrame:
    """The rows of `sites` that are `opened`, with the parcels of `handled` and their cost a day."""
    opened = pl.DataFrame(opened)
    key = opened.columns
    finance = case.settings.finance
    capital = pl.col("capital_cost") * annuity(finance) / finance.days_per_year
    handling = pl.col("handling_cost") * pl.col("parcels")
    return (
        opened.join(sites, key, maintain_order="left")
        .join(_parcels_by(handled, *key), key, "left", maintain_order="left")
        .with_columns(pl.col("parcels").fill_null(0.0))
        .with_columns(cost=pl.col("fixed_cost") + capital + handling)
    )


def _shuttles(case: Case, flows: pl.DataFrame, entries: pl.DataFrame) -> pl.DataFrame:
    trucked = _parcels_by(flows.filter(way="truck"), "depot", "terminal")
    boarding = entries.filter(pl.col("access") == "road", pl.col("parcels") > 0)
    is_elsewhere = pl.col("station").ne_missing(pl.col("stands_at"))
    fed = _parcels_by(flows.filter(is_elsewhere, way="metro"), "station", "terminal")
    return pl.concat(
        [
            _shuttled(case, "truck", trucked, "depots", "terminals"),
            _shuttled(case, "access", boarding, "depots", "stations"),
            _shuttled(case, "feeder", fed, "stations", "terminals"),
        ]
    )


def _shuttled(case: Case, part: str, loads: pl.DataFrame, start: Kind, end: Kind) -> pl.DataFrame:
    vehicle = _vehicle_of(part)
    km = _road_km(case, loads, start, end)
    trip = shuttles(case, vehicle, km)
    load = getattr(case.settings, vehicle).parcels_per_vehicle
    trips = np.maximum(1.0, loads["parcels"].to_numpy() / load)
    return pl.DataFrame(
        {
            "part": pl.Series([part] * loads.height, dtype=pl.String),
            "from": loads[start.removesuffix("s")],
            "to": loads[end.removesuffix("s")],
            "road_km": km,
            "parcels": loads["parcels"],
            "trips": trips,
            "km": trips * trip.km,
            "hours": trips * trip.hours,
        }
    )


def _direct_rounds(case: Case, pairs: pl.DataFrame) -> Driving:
    km = _road_km(case, pairs, "depots", "customers")
    return _driven(rounds(case, "direct", np.arange(pairs.height), km), pairs["direct"])


def _last_mile_rounds(case: Case, flows: pl.DataFrame) -> Driving:
    pairs = case.demand.select(_PAIR).with_row_index("pair")
    delivered = flows.filter(kind="rounds").join(pairs, _PAIR, maintain_order="left")
    km = _road_km(case, delivered, "terminals", "customers")
    drive = rounds(case, "last_mile", delivered["pair"].to_numpy(), km)
    return _driven(drive, delivered["parcels"])


def _driven(drive: Drive, parcels: pl.Series) -> Driving:
    counts = parcels.to_numpy()
    return Driving(float((drive.km * counts).sum()), float((drive.hours * counts).sum()))


def _sum_of(shuttled: pl.DataFrame) -> Driving:
    return Driving(float(shuttled["km"].sum()), float(shuttled["hours"].sum()))


def _road_km(case: Case, rows: pl.DataFrame, start: Kind, end: Kind) -> Floats:
    """Between the places in two columns, each named after its kind."""
    starts, ends = (
        rows_of(rows[kind.removesuffix("s")], getattr(case, kind)["id"]) for kind in (start, end)
    )
    return road_km(case, start, starts, end, ends)


def _parcels_by(rows: pl.DataFrame, *keys: str) -> pl.DataFrame:
    """Each sum is taken in the order of its rows, so that threads cannot change its last digit."""
    listed = rows.group_by(keys, maintain_order=True).agg("parcels")
    return listed.with_columns(pl.col("parcels").list.sum())
