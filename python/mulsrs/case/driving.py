"""The roads and the clock of the door-to-door scenario: rounds, shuttles, lots and deadlines.

A round is the continuous approximation of Daganzo (1984), with a shift. Arrays broadcast.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from mulsrs.case.data import CaseData
from mulsrs.case.geometry import Floats, Indices, rows_of
from mulsrs.case.setting import Setting
from mulsrs.case.settings import VEHICLES, VehicleSettings
from mulsrs.case.train_service import ready_seconds
from mulsrs.errors import Fault, InputError
from mulsrs.tables import DAY_SECONDS, clock_spans

_DAY_MINUTES = DAY_SECONDS / 60
_SPREAD = 0.13  # the square of a door's mean distance from its zone's centre, for each km²
_SLACK_MINUTES = 1e-9
_UNREAD = {
    "costs.road_per_parcel_km",
    "costs.far_factor",
    "stations.direct_capacity",
    "trains.every_min",
    "trains.hours",
    *(f"{vehicle}.empty_return" for vehicle in VEHICLES),
    *(f"{shuttle}.door_min" for shuttle in ("truck", "feeder")),
    *(f"{shuttle}.parcel_min" for shuttle in ("truck", "feeder")),
}


class Drive(NamedTuple):
    """What one parcel on a round takes of a vehicle, or one trip of a shuttle."""

    km: Floats
    hours: Floats
    minutes: Floats
    """From the start of loading to a round's last door, or to the end of a shuttle's unloading."""


class Lots(NamedTuple):
    """The parts of pairs that are ready at one time, by pair and then by time."""

    pair: Indices  # a row of the demand
    ready: Floats  # minutes after midnight
    parcels: Floats
    deadline: Floats  # minutes after the same midnight


def rounds(case: CaseData, vehicle: str, pairs: ArrayLike, km_to_customer: ArrayLike) -> Drive:
    """A parcel's part of a round that starts so far away. `pairs` are row numbers of the demand."""
    figures: VehicleSettings = getattr(case.settings, vehicle)
    pairs = np.asarray(pairs, dtype=np.int64)
    customers = rows_of(case.demand["customer"], case.customers["id"])[pairs]
    area_km2 = case.customers["area_km2"].to_numpy()[customers]
    per_door = case.customers["parcels_per_door"].to_numpy()[customers]
    kmh = figures.kmh / case.customers["congestion"].to_numpy()[customers]
    parcels = case.demand["parcels"].to_numpy()[pairs]
    detour = case.settings.costs.detour

    stem_km = np.sqrt(np.square(km_to_customer) + _SPREAD * detour**2 * area_km2)
    local_km = case.settings.delivery.spacing * detour * np.sqrt(area_km2 / (per_door * parcels))
    work_h = (figures.door_min / per_door + figures.parcel_min) / 60 + local_km / kmh
    trip_h = figures.loading_min / 60 + 2 * stem_km / kmh

    limit_h = windows_h(case)[pairs] if vehicle == "direct" else np.inf
    spare_h = np.minimum(figures.shift_h, limit_h) - trip_h
    in_time = np.divide(spare_h, work_h, out=np.full(np.shape(spare_h), np.inf), where=work_h > 0)
    load = np.minimum(figures.parcels_per_vehicle, np.maximum(per_door, in_time))
    return Drive(
        km=2 * stem_km / load + local_km,
        hours=trip_h / load + work_h,
        minutes=60 * (trip_h - stem_km / kmh + load * work_h),
    )


def shuttles(case: CaseData, vehicle: str, km: ArrayLike) -> Drive:
    """One trip, there and back, between places so far apart."""
    figures: VehicleSettings = getattr(case.settings, vehicle)
    km = np.asarray(km, dtype=np.float64)
    driving_h = km / figures.kmh
    loading_h = figures.loading_min / 60
    return Drive(
        km=2 * km, hours=2 * (driving_h + loading_h), minutes=60 * (driving_h + 2 * loading_h)
    )


def price(case: CaseData, vehicle: str, drive: Drive, objective: str = "system") -> Floats:
    """What a drive costs. With the objective "social", its external cost is included."""
    figures: VehicleSettings = getattr(case.settings, vehicle)
    if figures.cost_per_km is None:
        raise InputError(_no_price(vehicle))
    external = figures.external_cost_per_km if objective == "social" else 0.0
    return (figures.cost_per_km + external) * drive.km + figures.cost_per_hour * drive.hours


def windows_h(case: CaseData) -> Floats:
    """Each pair's own window, or else `delivery.window_h`."""
    return case.demand["window_h"].fill_null(case.settings.delivery.window_h).to_numpy()


def lots(case: CaseData) -> Lots:
    waves = [
        (depot, seconds / 60, count, len(times))
        for depot, times in zip(case.depots["id"], ready_seconds(case), strict=True)
        for seconds, count in sorted(Counter(times).items())
    ]
    schema = {"depot": pl.String, "ready": pl.Float64, "count": pl.Int64, "of": pl.Int64}
    pairs = case.demand.select("depot", "parcels").with_row_index("pair")
    parts = pairs.join(
        pl.DataFrame(waves, schema, orient="row"), on="depot", maintain_order="left_right"
    )
    pair = parts["pair"].to_numpy().astype(np.int64)
    ready = parts["ready"].to_numpy()
    parcels = parts["parcels"] * parts["count"] / parts["of"]
    return Lots(pair, ready, parcels.to_numpy(), ready + 60 * windows_h(case)[pair])


def latest_at_terminal(case: CaseData, deadline: ArrayLike, round_minutes: ArrayLike) -> Floats:
    """The last minute at which a last-mile round can start and be on time; -inf if none can.

    The round lies within `delivery.hours` of one day. At lockers, the deadline itself is the last.
    """
    [(opens, closes)] = np.array(clock_spans(case.settings.delivery.hours)) / 60
    deadline = np.asarray(deadline, dtype=np.float64)
    last_midnight = deadline // _DAY_MINUTES * _DAY_MINUTES
    latest = np.array(-np.inf)
    for midnight in (last_midnight - _DAY_MINUTES, last_midnight):
        start = np.minimum(deadline, midnight + closes) - np.asarray(round_minutes)
        fits = (midnight >= 0) & (midnight + opens <= start + _SLACK_MINUTES)
        latest = np.where(fits, start, latest)
    return latest


def counts_door_to_door(setting: Setting) -> bool:
    """Whether a door-to-door plan depends on it."""
    if setting.section in ("screening", "icsa"):
        return setting.name == "rail_kmh"
    return setting.key not in _UNREAD


def require_door_to_door(case: CaseData) -> None:
    """Raises an InputError with all that keeps a case from being planned door to door."""
    if faults := list(_obstacles(case)):
        raise InputError(faults)


def _obstacles(case: CaseData) -> Iterator[Fault]:
    if case.format < 2:
        problem = "the door-to-door scenario needs a case of format 2, and this one is of format 1"
        yield Fault(problem, "Run `mulsrs prepare CASE --prices europe` (or china) to make it one.")
        return
    for vehicle in VEHICLES:
        if getattr(case.settings, vehicle).cost_per_km is None:
            yield _no_price(vehicle)
    capacity = case.settings.trains.capacity
    cage = case.settings.trains.cage_parcels
    if capacity is not None and case.trains is None:
        remedy = "`mulsrs prepare` writes a regular service as that table; or delete the setting."
        yield Fault("trains.capacity is set, but the case has no trains.csv", remedy)
    if capacity is None and case.trains is not None:
        remedy = "Set it to the parcels that a train has room for."
        yield Fault("the case has trains.csv, but no trains.capacity", remedy)
    if capacity is not None and cage is not None and cage > capacity:
        problem = (
            f"a cage is larger than a train: trains.cage_parcels is {cage:g}, "
            f"and trains.capacity {capacity:g}"
        )
        yield Fault(problem, "Both count parcels. Lower the first, or raise the second.")


def _no_price(vehicle: str) -> Fault:
    problem = f"{vehicle}.cost_per_km is missing, and door to door assumes no price"
    remedy = f"Give it under [{vehicle}] in case.toml, or let `mulsrs prepare` fill it in."
    return Fault(problem, remedy)
