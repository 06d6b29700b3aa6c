"""The frontier's three shorthands, each of which sets one setting for every kind of vehicle."""

from collections.abc import Mapping

from mulsrs.case import ROAD_LEGS, SETTINGS, Case, Value
from mulsrs.errors import Fault, InputError
from mulsrs.words import amount, series

_KEYS = {
    "parcels_per_van": [f"{leg}.parcels_per_vehicle" for leg in ROAD_LEGS],
    "van_co2_g_per_km": [f"{leg}.co2_g_per_km" for leg in ROAD_LEGS],
    "rail_co2_g_per_parcel_km": ["costs.rail_co2_g_per_parcel_km"],
}


def with_factors(case: Case, overrides: Mapping[str, Value], **factors: float | None) -> Case:
    """The case with the overrides applied, and with those that the given factors stand for."""
    case = case.with_overrides(overrides)
    for name, value in factors.items():
        if value is None:
            continue
        if both := [key for key in _KEYS[name] if key in overrides]:
            raise InputError(Fault(f"{name} sets {both[0]}, which is set too", "Give only one."))
        try:
            checked = {key: SETTINGS[key].parse(value) for key in _KEYS[name]}
        except InputError as error:
            raise InputError(Fault(f"{name} is {value!r}", error.faults[0].remedy)) from None
        case = case.with_overrides(checked)
    return case


def assumptions(case: Case) -> str:
    """What the vehicle-km and the CO2 rest on."""
    vehicles = {leg.replace("_", "-"): getattr(case.settings, leg) for leg in ROAD_LEGS}
    described = {
        leg: _described(one.parcels_per_vehicle, one.empty_return, one.co2_g_per_km)
        for leg, one in vehicles.items()
    }
    if len(set(described.values())) == 1:
        road = described["direct"]
    else:
        road = series([f"{text} on a {leg} leg" for leg, text in described.items()])
    rail = amount(case.settings.costs.rail_co2_g_per_parcel_km)
    return (
        f"Vehicle-km and CO2 assume {road}; and {rail} g a rail parcel-km. These are assumptions, "
        "not results."
    )


def _described(load: float, empty_return: float, co2_g_per_km: float) -> str:
    empty = f", {amount(empty_return)} km empty for each km loaded" if empty_return else ""
    return f"{amount(load)} parcels a van or truck ({amount(co2_g_per_km)} g of CO2 a km{empty})"
