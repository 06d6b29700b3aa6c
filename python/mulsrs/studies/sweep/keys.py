"""The keys that a sweep can set, vary and draw, and the values that each takes."""

from collections.abc import Mapping
from typing import Any

from mulsrs.case import (
    DEMAND_FACTOR,
    ROAD_LEGS,
    SETTINGS,
    VEHICLES,
    Case,
    Value,
    cells_under,
    setting_named,
)
from mulsrs.errors import Fault, InputError
from mulsrs.solver import Options
from mulsrs.studies.sweep.distributions import is_factor, number_in
from mulsrs.studies.sweep.futures import NOISES, OPTIONS
from mulsrs.tables import Range, did_you_mean

_DEMAND_RANGES = {DEMAND_FACTOR: Range(0, 1000, above=True), **dict.fromkeys(NOISES, Range(0, 10))}

_A_QUARTER_EITHER_WAY = "uniform:x0.75,x1.25"
_DEMAND_DRAWS = {
    DEMAND_FACTOR: "uniform:0.8,1.3",
    "demand.depot_noise": "0.1",
    "demand.customer_noise": "0.2",
}
_ALWAYS_DRAWN = {
    "costs.rail_per_parcel_km": _A_QUARTER_EITHER_WAY,
    "costs.road_per_parcel_km": _A_QUARTER_EITHER_WAY,
    "stations.fixed_cost": _A_QUARTER_EITHER_WAY,
    "hubs.fixed_cost": _A_QUARTER_EITHER_WAY,
    "hubs.transfer_cost": _A_QUARTER_EITHER_WAY,
    "direct.parcels_per_vehicle": _A_QUARTER_EITHER_WAY,
    **_DEMAND_DRAWS,
}
_DRAWN_WHERE_GIVEN = (
    "direct.cost_per_km",
    "feeder.cost_per_km",
    "last_mile.cost_per_km",
    "direct.external_cost_per_km",
    "feeder.external_cost_per_km",
    "last_mile.external_cost_per_km",
    "depots.fixed_cost",
    "depots.handling_cost",
    "stations.handling_cost",
    "terminals.handling_cost",
    "depots.capital_cost",
    "stations.capital_cost",
    "hubs.capital_cost",
)
# A vehicle with a cost of its own prices a parcel-km by its load.
_LOAD_OF_COST = {f"{leg}.cost_per_km": f"{leg}.parcels_per_vehicle" for leg in ROAD_LEGS}
_OF_A_VEHICLE = ("cost_per_km", "cost_per_hour", "parcels_per_vehicle")
_SITES = ("depots", "stations", "hubs", "terminals", "lockers")
_DRAWN_DOOR_TO_DOOR = (
    *(f"{vehicle}.{name}" for vehicle in VEHICLES for name in _OF_A_VEHICLE),
    *(f"{sites}.{name}" for sites in _SITES for name in ("fixed_cost", "capital_cost")),
    "costs.rail_per_parcel_km",
    "trains.fixed_cost",
)


def default_draws(case: Case) -> dict[str, str]:
    """What `samples` draws if nothing is said: demand, loads, and the case's prices."""
    given = [key for key in _DRAWN_WHERE_GIVEN if _is_given(case, key)]
    loads = [load for cost, load in _LOAD_OF_COST.items() if cost in given]
    return _ALWAYS_DRAWN | dict.fromkeys([*given, *loads], _A_QUARTER_EITHER_WAY)


def door_to_door_draws(case: Case) -> dict[str, str]:
    """The same door to door. A price of 0 would stay 0, so it is not drawn."""

    def is_above_zero(key: str) -> bool:
        setting = SETTINGS[key]
        values = [setting.get(case.settings), *cells_under(case, setting)]
        return any(value and not isinstance(value, str) for value in values)

    given = filter(is_above_zero, _DRAWN_DOOR_TO_DOOR)
    return dict.fromkeys(given, _A_QUARTER_EITHER_WAY) | _DEMAND_DRAWS


def without_loads(draws: Mapping[str, str]) -> dict[str, str]:
    """The default draws of the releases that drew no vehicle's load."""
    return {key: text for key, text in draws.items() if key not in _LOAD_OF_COST.values()}


def checked_value(case: Case, key: str, value: Value) -> Value:
    """The value in one spelling, so that `3e5` and `300000` make the same study."""
    if key in OPTIONS:
        return _checked_option(key, value)
    if str(key).startswith("demand."):
        return _checked_demand(key, value)
    setting = setting_named(key)
    factor = number_in(value) if is_factor(value) else None
    if factor is None:
        parsed = setting.parse(value)
        return _shortest(parsed) if isinstance(parsed, float) else parsed
    unscaled = setting.get(case.settings)
    if isinstance(unscaled, str) or factor < 0:
        case.with_overrides({key: value})  # which says why it cannot be scaled so
    else:
        setting.parse(unscaled * factor)
    return f"x{_shortest(factor)}"


def _is_given(case: Case, key: str) -> bool:
    setting = SETTINGS[key]
    if setting.get(case.settings) != setting.default:
        return True
    table = getattr(case, setting.section, None)
    if table is None or setting.name not in table.columns:
        return False
    return bool((table[setting.name] != setting.default).any())


def _checked_option(key: str, value: Value) -> Value:
    text = str(value).strip()
    option: Any = int(text) if text.isdecimal() else text
    checked: Value = getattr(Options(**{key: option}), key)
    return checked


def _checked_demand(key: str, value: Value) -> Value:
    if key not in _DEMAND_RANGES:
        remedy = f"Use {DEMAND_FACTOR} (1.3 is 30% growth), {' or '.join(NOISES)}."
        hint = did_you_mean(key, _DEMAND_RANGES)
        raise InputError(Fault(f"there is no key {key!r}", f"{hint}{remedy}"))
    allowed = _DEMAND_RANGES[key]
    number = number_in(value)
    if number is None or not allowed.holds(number) or (is_factor(value) and key in NOISES):
        raise InputError(Fault(f"{key} cannot be {value!r}", f"Give a number {allowed}."))
    return _shortest(number)


def _shortest(number: float) -> float | int:
    return int(number) if number.is_integer() else number
