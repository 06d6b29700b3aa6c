"""Short digests by which a stored study knows its inputs.

They must stay the same in every later version. So whatever a later version adds to a case or a
plan counts only where it differs from its default.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import astuple
from typing import Any

import polars as pl

from mulsrs.case import SETTINGS, Case
from mulsrs.plans import Decisions
from mulsrs.plans.door_to_door import DoorToDoorDocument

_DIGEST_LETTERS = 20
_PLACE = ("id", "lon", "lat", "x_km", "y_km")
# Only what decides a plan: a study outlives a change of names or colours.
_FIRST_COLUMNS = {
    "stations": (*_PLACE, "fixed_cost", "capacity", "direct_capacity", "status"),
    "links": ("line", "from", "to", "km", "capacity"),
    "lines": ("id", "capacity", "intake"),
    "hubs": ("station", "fixed_cost", "capacity", "transfer_cost", "status"),
    "depots": (*_PLACE, "line", "station"),
    "customers": (*_PLACE, "congestion"),
    "demand": ("depot", "customer", "parcels", "profit", "window_h"),
    "roads": ("from_kind", "from", "to_kind", "to", "km"),
}
_COSTS = ("fixed_cost", "capital_cost", "handling_cost")
_FORMAT_2_COLUMNS = {
    "stations": ("parcels_per_stop", "parcels_per_hour"),
    "depots": ("ready",),
    "customers": ("area_km2", "parcels_per_door", "pickup_share"),
    "entries": ("depot", "station", "line", "access", *_COSTS),
    "terminals": (
        *(*_PLACE, "kind", "station", "customer"),
        *(*_COSTS, "capacity", "radius_km", "by_truck", "status"),
    ),
}
_TRAIN_COLUMNS = ("train", "line", "station", "time", "calls", "room")


def case_digest(case: Case) -> str:
    tables = [
        _columns(getattr(case, name), [*first_columns, *_columns_in_use(case, name)])
        for name, first_columns in _FIRST_COLUMNS.items()
    ]
    settings = {
        key: _rounded(setting.get(case.settings))
        for key, setting in SETTINGS.items()
        if setting.get(case.settings) != setting.default
    }
    if case.format > 1:
        tables += _tables_of_format_2(case)
    if case.settings.trains.capacity is not None:  # only then do the trains limit the links
        return digest([tables, settings, trains_digest(case)])
    return digest([tables, settings])


def trains_digest(case: Case) -> str | None:
    return None if case.trains is None else digest(_columns(case.trains, _TRAIN_COLUMNS))


def decisions_digest(decisions: Decisions) -> str:
    frames = [
        _columns(decisions.pairs, ("depot", "customer", "served")),
        _columns(decisions.terminals, ("site", "station")),
        _columns(decisions.shares, ("site", "customer", "share")),
        _columns(decisions.deliveries, ("customer", "line", "station")),
    ]
    routes = [
        (route.depot, _rounded(route.parcels), [*map(astuple, route.legs)])
        for route in decisions.routes
    ]
    parts = [decisions.scenario, frames, decisions.stations, decisions.hubs, routes]
    serving = set(decisions.pairs.filter("served")["depot"])
    if idle_depots := sorted(set(decisions.depots or ()) - serving):
        parts.append(idle_depots)
    return digest(parts)


def designs_digest(plan: DoorToDoorDocument) -> str:
    designs = (plan.with_metro.design, plan.by_road.design)
    sites = [
        [[*map(astuple, one.entries)], one.stations, one.hubs, one.terminals] for one in designs
    ]
    return digest([sites, [_rounded(one.flows["parcels"].sum()) for one in designs]])


def digest(value: list[Any] | Mapping[str, Any]) -> str:
    text = json.dumps(value, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:_DIGEST_LETTERS]


def _tables_of_format_2(case: Case) -> list[dict[str, list[Any]]]:
    return [_columns(getattr(case, name), names) for name, names in _FORMAT_2_COLUMNS.items()]


def _columns_in_use(case: Case, name: str) -> list[str]:
    """A table's columns that stand for a setting, and hold anything but its default."""
    table = getattr(case, name)
    return [
        setting.name
        for setting in SETTINGS.values()
        if setting.section == name
        and setting.format == 1
        and setting.name in table.columns
        and (table[setting.name] != setting.default).any()
    ]


def _columns(table: pl.DataFrame, names: Iterable[str]) -> dict[str, list[Any]]:
    return {
        name: [_rounded(cell) for cell in table[name].to_list()]
        for name in dict.fromkeys(names)
        if name in table.columns
    }


def _rounded(value: Any) -> Any:
    """The last digits of a computed distance differ between machines."""
    return f"{value:.10g}" if isinstance(value, int | float) else value
