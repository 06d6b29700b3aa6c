"""Short digests by which a stored study knows its inputs. They must stay the same in every later version."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

import polars as pl

from mulsrs.case import SETTINGS, Case
from mulsrs.plans import Decisions

_PLACE = ("id", "lon", "lat", "x_km", "y_km")
# Only what decides a plan: a study outlives a change of names or colours.
_COLUMNS = {
    "stations": (*_PLACE, "fixed_cost", "capacity", "direct_capacity", "status"),
    "links": ("line", "from", "to", "km", "capacity"),
    "lines": ("id", "capacity", "intake"),
    "hubs": ("station", "fixed_cost", "capacity", "transfer_cost", "status"),
    "depots": (*_PLACE, "line", "station"),
    "customers": (*_PLACE, "congestion"),
    "demand": ("depot", "customer", "parcels", "profit", "window_h"),
    "roads": ("from_kind", "from", "to_kind", "to", "km"),
}


def case_digest(case: Case) -> str:
    tables = [_columns(getattr(case, name), columns) for name, columns in _COLUMNS.items()]
    # Settings at their default are left out, so that a new one changes no digest.
    values = {key: setting.get(case.settings) for key, setting in SETTINGS.items()}
    return digest(
        [
            tables,
            {
                key: _rounded(value)
                for key, value in values.items()
                if value != SETTINGS[key].default
            },
        ]
    )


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
    return digest([decisions.scenario, frames, decisions.stations, decisions.hubs, routes])


def digest(value: list[Any] | Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:20]


def _columns(table: pl.DataFrame, names: tuple[str, ...]) -> dict[str, list[Any]]:
    return {
        name: [_rounded(cell) for cell in table[name].to_list()]
        for name in names
        if name in table.columns
    }


def _rounded(value: Any) -> Any:
    """The last digits of a computed distance differ between machines."""
    return f"{value:.10g}" if isinstance(value, int | float) else value
