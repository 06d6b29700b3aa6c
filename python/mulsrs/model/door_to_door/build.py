"""From a case to its door-to-door problem."""

import numpy as np
import polars as pl

from mulsrs.case import (
    Case,
    Kind,
    Prices,
    latest_at_terminal,
    lots,
    price,
    ready_seconds,
    require_door_to_door,
    road_km,
    rounds,
    rows_of,
    shuttles,
)
from mulsrs.errors import Fault, InputError
from mulsrs.model.arrays import Floats, Ints, rows_of_groups
from mulsrs.model.door_to_door.problem import (
    DeliveryTable,
    DoorToDoorProblem,
    EntryTable,
    HubTable,
    LineTable,
    LotTable,
    ShuttleTable,
    StationTable,
    TerminalTable,
    TrackTable,
)
from mulsrs.model.door_to_door.trains import stops_of, whole_cages
from mulsrs.model.facilities import Facilities

# Each takes about 300 bytes while a city is searched.
MAX_DELIVERIES = 20_000_000
_DISTANCES_AT_ONCE = 2_000_000
_SAME_KM = 1e-9


def build_door_to_door(
    case: Case, objective: str = "system", min_parcels: float = 0.0
) -> DoorToDoorProblem:
    """With every site, shuttle and delivery that the rules allow, whether or not it can pay."""
    require_door_to_door(case)
    prices = Prices(case, objective)
    settings = case.settings
    has_clock = case.trains is not None
    ready_min = [[time / 60 for time in sorted(set(times))] for times in ready_seconds(case)]
    demand = _Demand(case, objective, ready_min)
    entries = _entries(case, prices)
    per_hour = whole_cages(case, case.stations["parcels_per_hour"].to_numpy())
    return DoorToDoorProblem(
        case=case,
        objective=objective,
        constant=float(demand.direct_price @ demand.lots.parcels),
        ready_min=ready_min,
        lots=demand.lots,
        deliveries=demand.deliveries(),
        sites=_sites(case, prices),
        entries=entries,
        stations=StationTable(
            price=prices.station_handling,
            capacity=case.stations["capacity"].to_numpy(),
            room_per_hour=per_hour if has_clock else np.full_like(per_hour, np.inf),
        ),
        hubs=HubTable(
            station=rows_of(case.hubs["station"], case.stations["id"]),
            price=prices.transfer,
            capacity=case.hubs["capacity"].to_numpy(),
        ),
        terminals=TerminalTable(
            capacity=case.terminals["capacity"].to_numpy(),
            is_lockers=(case.terminals["kind"] == "lockers").to_numpy(),
        ),
        access=_access(case, objective, entries),
        trucks=_trucks(case, objective),
        feeders=_feeders(case, objective),
        lines=LineTable(case.lines["intake"].to_numpy(), case.lines["capacity"].to_numpy()),
        tracks=TrackTable(
            price=np.tile(prices.rail * case.links["km"].to_numpy(), 2),
            capacity=np.tile(case.links["capacity"].to_numpy(), 2),
        ),
        stops=stops_of(case),
        has_clock=has_clock,
        train_cost=settings.trains.fixed_cost if has_clock else 0.0,
        cage_parcels=settings.trains.cage_parcels if has_clock else None,
        max_transfers=min(settings.hubs.max_transfers, case.hubs.height),
        transfer_min=settings.trains.transfer_min,
        min_parcels=min_parcels,
    )


class _Demand:
    """The lots, and what their rounds cost."""

    def __init__(self, case: Case, objective: str, ready_min: list[list[float]]) -> None:
        self._case = case
        self._objective = objective
        listed = lots(case)
        depot = rows_of(case.demand["depot"], case.depots["id"])[listed.pair]
        order = np.argsort(depot, kind="stable")
        depot = depot[order]
        self._pair, self._deadline = listed.pair[order], listed.deadline[order]
        ready, parcels = listed.ready[order], listed.parcels[order]
        customer = rows_of(case.demand["customer"], case.customers["id"])[self._pair]
        wave = np.zeros_like(depot)
        for index, times in enumerate(ready_min):
            wave[depot == index] = np.searchsorted(times, ready[depot == index] - 1e-9)
        pickup = parcels * case.customers["pickup_share"].to_numpy()[customer]
        self.lots = LotTable(depot, customer, wave, parcels, pickup)
        km = road_km(case, "depots", depot, "customers", customer)
        self.direct_price = price(case, "direct", rounds(case, "direct", self._pair, km), objective)

    def deliveries(self) -> DeliveryTable:
        case = self._case
        terminal, lot, km = self._lots_in_reach()
        drive = rounds(case, "last_mile", self._pair[lot], km)
        is_lockers = (case.terminals["kind"] == "lockers").to_numpy()[terminal]
        last_mile = np.where(is_lockers, 0.0, price(case, "last_mile", drive, self._objective))
        handling = case.terminals["handling_cost"].to_numpy()[terminal]
        deadline = self._deadline[lot]
        latest = np.where(is_lockers, deadline, latest_at_terminal(case, deadline, drive.minutes))
        every = DeliveryTable(lot, terminal, handling + last_mile - self.direct_price[lot], latest)
        return every[np.isfinite(latest) & ~(is_lockers & (self.lots.pickup[lot] == 0))]

    def _lots_in_reach(self) -> tuple[Ints, Ints, Floats]:
        """Each terminal with each lot that it may serve, and their distance."""
        case = self._case
        radius_km = case.terminals["radius_km"].to_numpy()
        terminal, customer, km = _within(case, "terminals", "customers", radius_km)
        count = np.bincount(self.lots.customer, minlength=case.customers.height)[customer].sum()
        if count > MAX_DELIVERIES:
            problem = (
                f"the terminals reach {count:,} lots in all, and {MAX_DELIVERIES:,} is the limit"
            )
            remedy = "List fewer in terminals.csv, lower terminals.radius_km, or merge zones."
            raise InputError(Fault(problem, remedy))
        by_customer = np.argsort(self.lots.customer, kind="stable")
        near, place = rows_of_groups(self.lots.customer[by_customer], customer)
        order = np.lexsort((by_customer[place], terminal[near]))
        return terminal[near[order]], by_customer[place[order]], km[near[order]]


def _within(case: Case, origins: Kind, ends: Kind, reach_km: Floats) -> tuple[Ints, Ints, Floats]:
    """Each origin with each end that is within its reach by road, and their distance."""
    every_end = np.arange(getattr(case, ends).height)
    batches = 1 + len(reach_km) * len(every_end) // _DISTANCES_AT_ONCE
    found = []
    for batch in np.array_split(np.arange(len(reach_km)), batches):
        km = road_km(case, origins, batch[:, None], ends, every_end)
        row, end = np.nonzero(km <= reach_km[batch, None] + _SAME_KM)
        found.append((batch[row], end, km[row, end]))
    origin, end, distance = map(np.concatenate, zip(*found, strict=True))
    return origin, end, distance


def _sites(case: Case, prices: Prices) -> Facilities:
    entries = case.entries.with_columns(status=pl.lit("candidate"))
    tables = (entries, case.stations, case.hubs, case.terminals)
    sites = pl.concat(table.select("fixed_cost", "capital_cost", "status") for table in tables)
    return Facilities.with_status(prices.per_day(sites), sites["status"])


def _entries(case: Case, prices: Prices) -> EntryTable:
    entries = case.entries
    return EntryTable(
        depot=rows_of(entries["depot"], case.depots["id"]),
        station=rows_of(entries["station"], case.stations["id"]),
        line=rows_of(entries["line"], case.lines["id"]),
        price=(entries["handling_cost"] + prices.rail * entries["tunnel_km"]).to_numpy(),
    )


def _access(case: Case, objective: str, entries: EntryTable) -> ShuttleTable:
    trip_cost, load, minutes = _trips(case, objective, "truck", case.entries["road_km"].to_numpy())
    has_tunnel = (case.entries["access"] == "tunnel").to_numpy()
    tunnel_min = 60 * case.entries["tunnel_km"].to_numpy() / case.settings.screening.rail_kmh
    return ShuttleTable(
        origin=entries.depot,
        end=np.arange(len(entries)),
        trip_cost=np.where(has_tunnel, 0.0, trip_cost),
        load=load,
        minutes=np.where(has_tunnel, tunnel_min, minutes),
    )


def _trucks(case: Case, objective: str) -> ShuttleTable:
    may_drive = np.tile(case.terminals["by_truck"].to_numpy(), (case.depots.height, 1))
    depot, terminal = np.nonzero(may_drive)
    km = road_km(case, "depots", depot, "terminals", terminal)
    return ShuttleTable(depot, terminal, *_trips(case, objective, "truck", km))


def _feeders(case: Case, objective: str) -> ShuttleTable:
    reach_km = np.full(case.stations.height, case.settings.stations.reach_km)
    station, terminal, km = _within(case, "stations", "terminals", reach_km)
    trip_cost, load, minutes = _trips(case, objective, "feeder", km)
    stands_at = case.terminals["station"].gather(terminal)
    is_driven = stands_at.ne_missing(case.stations["id"].gather(station)).to_numpy()
    minutes = case.settings.trains.exit_min + is_driven * minutes
    return ShuttleTable(station, terminal, is_driven * trip_cost, load, minutes)


def _trips(case: Case, objective: str, vehicle: str, km: Floats) -> tuple[Floats, Floats, Floats]:
    """The cost, the load and the minutes of trips of these lengths."""
    trip = shuttles(case, vehicle, km)
    load = np.full(len(km), float(getattr(case.settings, vehicle).parcels_per_vehicle))
    return price(case, vehicle, trip, objective), load, trip.minutes
