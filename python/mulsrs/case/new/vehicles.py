"""Starting points for the vehicles' settings, in CNY, each figure with where it comes from."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SourcedValue:
    value: float | str
    source: str


_CNY_A_DOLLAR = 7.2
_CNY_A_EURO = 7.8
_CNY_A_POUND = 9.2
_KM_A_MILE = 1.609344
_VAN_KM_A_DAY = 150

_HAGRID = "the HAGRID model's vehicle types (Hanover, 2025)"
_JALLER = "Jaller and Pahwa 2020, read in a copy or quotation"
_UK_FACTORS = "UK government factors 2025, read in a copy or quotation"
_RETURNS_EMPTY = SourcedValue(1, "Assumption: it returns empty.")
_VAN_EXTERNAL_COST = round(0.41 * _CNY_A_POUND, 1)

_VAN = {
    "parcels_per_vehicle": SourcedValue(230, f"Source: {_HAGRID}. Assumption: it runs full."),
    "empty_return": _RETURNS_EMPTY,
    "cost_per_km": SourcedValue(
        round((189 / _VAN_KM_A_DAY + 0.386) * _CNY_A_EURO, 1),
        f"Source: {_HAGRID}: 189 a day and 0.386 a km, in no stated currency. Assumptions: "
        f"euros, at {_CNY_A_EURO} CNY, and {_VAN_KM_A_DAY} km a day (five hours at 30 km/h).",
    ),
    "co2_g_per_km": SourcedValue(
        256, f"Source: {_UK_FACTORS}: CO2e of a diesel van (electric: 70)."
    ),
    "external_cost_per_km": SourcedValue(
        _VAN_EXTERNAL_COST,
        "Source: Just Economics 2022, a study in favour of cargo bikes, read in a copy or "
        f"quotation: GBP 0.41 a km for a diesel van. Assumption: {_CNY_A_POUND} CNY a pound.",
    ),
}
_TRUCK = {
    "parcels_per_vehicle": SourcedValue(
        1800, f"Source: {_JALLER}: a heavy truck. Assumption: it runs full."
    ),
    "empty_return": _RETURNS_EMPTY,
    "cost_per_km": SourcedValue(
        round(3.012 / _KM_A_MILE * _CNY_A_DOLLAR, 1),
        f"Source: {_JALLER}: USD 3.012 a mile with its driver. "
        f"Assumption: {_CNY_A_DOLLAR} CNY a dollar.",
    ),
    "co2_g_per_km": SourcedValue(
        496,
        f"Assumption: as a lorry of 3.5 to 7.5 t ({_UK_FACTORS}). A heavy truck emits more.",
    ),
    "external_cost_per_km": SourcedValue(
        _VAN_EXTERNAL_COST, "Assumption: as the van's, for want of a figure. It is likely more."
    ),
}

# By the vehicle that drives from a depot without the metro. Vans drive the other legs.
PRICE_SETS: dict[str, dict[str, SourcedValue]] = {
    name: {
        f"{leg}.{setting}": figure
        for leg, vehicle in (("direct", direct), ("feeder", _VAN), ("last_mile", _VAN))
        for setting, figure in vehicle.items()
    }
    for name, direct in (("van", _VAN), ("truck", _TRUCK))
}


def price_note(name: str) -> str:
    """For the case's note, so that no summary passes these figures off as the user's own."""
    return (
        f"The vehicles' figures are those of `mulsrs new --prices {name}`: "
        "published or assumed, in CNY, and not local."
    )
