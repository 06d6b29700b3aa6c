"""Edits in words."""

import numpy as np
import polars as pl

from mulsrs.case import Case, coordinates, straight_km
from mulsrs.report.wording import line_titles
from mulsrs.words import amount, counted
from mulsrs.workbench.candidates import lie_within
from mulsrs.workbench.edits import CHOICES, Edits

_STATUSES = {"candidate": "left free", "open": "forced open", "closed": "closed"}
_LIMITS = {
    "min_parcels": "Least parcels by metro",
    "min_relief": "Least road relief, parcel-km",
    "max_terminals": "Most terminals",
}


def edits_in_words(case: Case, edited: Case, edits: Edits) -> dict[str, str]:
    """What each edit changes, and to what."""
    names = station_names(case)
    unedited = Edits(scenario=case.scenario)
    words = {
        key.capitalize(): getattr(edits, key)
        for key in CHOICES
        if getattr(edits, key) != getattr(unedited, key)
    }
    words |= {_LIMITS[key]: amount(limit) for key, limit in edits.limits.items()}
    for kind, statuses in (("Station", edits.stations), ("Hub", edits.hubs)):
        words |= {f"{kind} {names[site]}": _STATUSES[status] for site, status in statuses.items()}
    depot_names = _distinct_names(case.depots)
    for depot in edits.depots:
        words[f"Depot {depot_names[depot]}"] = _move(
            case, edited, depot, edits.family.has_candidates
        )
    if edits.family.has_candidates:
        words |= _of_entries(edited, edits) | _of_terminals(edited, edits)
    return words | dict(edits.settings)


def station_names(case: Case) -> dict[str, str]:
    return _distinct_names(case.stations)


def _distinct_names(places: pl.DataFrame) -> dict[str, str]:
    """By id. A name that several places share is followed by the id."""
    name = pl.col("name")
    distinct = pl.when(name.is_duplicated()).then(pl.format("{} ({})", "name", "id"))
    return dict(places.select("id", distinct.otherwise(name).alias("name")).rows())


def _move(case: Case, edited: Case, depot: str, has_choice: bool) -> str:
    before = case.depots.filter(id=depot)
    after = edited.depots.filter(id=depot)
    km = np.squeeze(straight_km(coordinates(before), coordinates(after), case.geographic))
    line = line_titles(case)[after["line"].item()]
    station = station_names(case)[after["station"].item()]
    text = f"moved {km:.1f} km"
    entries = edited.entries.filter(depot=depot).select("station", "line")
    if not has_choice or entries.equals(after.select("station", "line")):
        text += f"; joins {line} at {station}"
    if _has_measured_roads(case, depot):
        text += "; its roads are now straight lines times costs.detour"
    return text


def _of_entries(edited: Case, edits: Edits) -> dict[str, str]:
    depots, stations = _distinct_names(edited.depots), station_names(edited)
    words = {}
    for depot, (station, line) in edits.entries.items():
        text = f"only {line_titles(edited)[line]} at {stations[station]}"
        is_closed = edited.entries.filter(depot=depot).is_empty()
        words[f"Entry of {depots[depot]}"] = f"{text}, which is closed" if is_closed else text
    return words


def _of_terminals(edited: Case, edits: Edits) -> dict[str, str]:
    words = {}
    statuses = {**dict.fromkeys(edits.new_terminals, "open"), **edits.terminals}
    for terminal, status in statuses.items():
        kind, name = edited.terminals.filter(id=terminal).select("kind", "name").row(0)
        if edited.terminals.filter(kind=kind, name=name).height > 1:
            name = f"{name} ({terminal})"
        added = "added, and " if terminal in edits.new_terminals else ""
        noun = "Lockers" if kind == "lockers" else "Terminal"
        words[f"{noun} {name}"] = added + _STATUSES[status]
    for name, corners in edits.truck_bans.items():
        within = int(lie_within(edited.terminals, [corners]).sum())
        words[f"No trucks in {name}"] = f"with {counted(within, 'candidate terminal')}"
    return words


def _has_measured_roads(case: Case, depot: str) -> bool:
    ends = ({"from_kind": "depot", "from": depot}, {"to_kind": "depot", "to": depot})
    return any(case.roads.filter(**end).height for end in ends)
