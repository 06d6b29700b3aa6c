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
from mulsrs.report.wording import line_titles
from mulsrs.workbench.candidates import stops_of
from mulsrs.workbench.edits import CHOICES, LIMITS, Edits
from mulsrs.workbench.families import families_for
from mulsrs.workbench.wording import station_names

_TITLES = {
    "costs": "Prices",
    "direct": "Direct vehicle",
    "feeder": "Feeder vehicle",
    "last_mile": "Last-mile vehicle",
}
_OPTION_HELP = {
    "scenario": "lines joined at hubs, or each alone; or, in a prepared case, door to door",
    "service": "parcels by the paper's ranking, or by what they save",
    "objective": "what is minimised; social counts external costs",
    "min_parcels": "at least so many ride the metro, whatever it costs",
    "min_relief": "the least parcel-km that optimal service takes off the roads",
    "max_terminals": "the most that optimal service opens",
}


def form_of(case: Case) -> dict[str, Any]:
    """Each field has the scenarios that it counts in."""
    families = families_for(case)

    def option(key: str) -> dict[str, Any]:
        heeding = [name for name, one in families.items() if key in ("scenario", *one.options)]
        return {"key": key, "label": _label(key), "help": _OPTION_HELP[key], "scenarios": heeding}

    sections: dict[str, list[dict[str, Any]]] = {}
    for setting in settings_of(case.format).values():
        reading = [name for name, family in families.items() if family.reads(setting)]
        if reading and setting.name != "status":  # which is set for each site, on the map
            title = _TITLES.get(setting.section, setting.section.capitalize())
            sections.setdefault(title, []).append(_field_of(case, setting) | {"scenarios": reading})
    demand = {
        "key": DEMAND_FACTOR,
        "label": "factor",
        "value": "1",
        "help": "multiplies every pair's parcels",
        "scenarios": list(families),
    }
    unedited = Edits(scenario=case.scenario)
    return {
        "choices": [
            option(key) | {"choices": choices, "value": getattr(unedited, key)}
            for key, choices in (CHOICES | {"scenario": tuple(families)}).items()
        ],
        "limits": [option(key) for key in LIMITS],
        "sections": sections | {"Demand": [demand]},
    }


def sites_of(case: Case) -> dict[str, Any]:
    """Pairs of an id and the case's own status or position; and the candidates, if it has any."""
    axes = coordinate_columns(case.geographic)
    with_candidates = [name for name, one in families_for(case).items() if one.has_candidates]
    sites = {
        "axes": axes,
        "stations": case.stations.select("id", "status").rows(),
        "hubs": case.hubs.select("station", "status").rows(),
        "depots": case.depots.select("id", pl.concat_list(axes)).rows(),
        "scenariosWithCandidates": with_candidates,
    }
    if not with_candidates:
        return sites | {"stops": [], "entries": [], "terminals": []}
    names, lines = station_names(case), line_titles(case)
    stops = [
        (f"{names[station]}, {lines[line]}", station, line) for station, line in stops_of(case)
    ]
    terminals = case.terminals.select("id", "name", "kind", "station", "customer", "status")
    return sites | {
        "stops": sorted(stops),
        "entries": case.entries.select("depot", "station", "line").rows(),
        "terminals": terminals.to_dicts(),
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
        "choices": ("true", "false") if setting.kind == "flag" else setting.choices,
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
