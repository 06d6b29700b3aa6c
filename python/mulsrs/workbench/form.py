"""What the page needs to know of the case: its form, from the settings' declarations, and sites."""

from typing import Any

import polars as pl

from mulsrs.case import (
    DEMAND_FACTOR,
    Case,
    Setting,
    Value,
    cells_under,
    coordinate_columns,
    settings_of,
)
from mulsrs.workbench.edits import CHOICES

_TITLES = {
    "costs": "Prices",
    "direct": "Direct vehicle",
    "feeder": "Feeder vehicle",
    "last_mile": "Last-mile vehicle",
}
_CHOICE_HELP = {
    "scenario": "lines joined at hubs, or each alone",
    "service": "parcels by the paper's ranking, or by what they save",
    "objective": "what optimal service minimises; social counts external costs",
}


def form_of(case: Case) -> dict[str, Any]:
    demand = {
        "key": DEMAND_FACTOR,
        "label": "factor",
        "value": "1",
        "help": "multiplies every pair's parcels",
    }
    sections: dict[str, list[dict[str, Any]]] = {}
    for setting in settings_of(case.format).values():
        # A status is set for each site, on the map, and the workbench never runs the ICSA.
        if setting.name != "status" and setting.section != "icsa":
            title = _TITLES.get(setting.section, setting.section.capitalize())
            sections.setdefault(title, []).append(_field_of(case, setting))
    return {
        "choices": [
            {"key": key, "label": key, "choices": choices, "help": _CHOICE_HELP[key]}
            for key, choices in CHOICES.items()
        ],
        "sections": sections | {"Demand": [demand]},
    }


def sites_of(case: Case) -> dict[str, Any]:
    """Pairs of an id and the case's own status or position."""
    axes = coordinate_columns(case.geographic)
    return {
        "axes": axes,
        "stations": case.stations.select("id", "status").rows(),
        "hubs": case.hubs.select("station", "status").rows(),
        "depots": case.depots.select("id", pl.concat_list(axes)).rows(),
    }


def _field_of(case: Case, setting: Setting) -> dict[str, Any]:
    """Its value is empty where the case's table has several."""
    values = _values_in(case, setting)
    help_text = setting.help
    if len(values) > 1:
        help_text += ". The case's table has several values, and yours replaces them all"
    return {
        "key": setting.key,
        "label": _label(setting.name),
        "value": _as_typed(values[0]) if len(values) == 1 else "",
        "unit": setting.unit.replace("money", case.currency or "money"),
        "choices": setting.choices,
        "help": help_text,
    }


def _label(name: str) -> str:
    return name.replace("parcel_km", "parcel-km").replace("co2", "CO₂").replace("_", " ")


def _values_in(case: Case, setting: Setting) -> list[Value]:
    """Those of the cells under the setting, or else its own."""
    return cells_under(case, setting) or [setting.get(case.settings)]


def _as_typed(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else f"{value:.12g}"
