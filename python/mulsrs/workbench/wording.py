"""Edits in words."""

import numpy as np
import polars as pl

from mulsrs.case import Case, coordinates, straight_km
from mulsrs.report.wording import line_titles
from mulsrs.workbench.edits import CHOICES, Edits

_STATUSES = {"candidate": "left free", "open": "forced open", "closed": "closed"}


def edits_in_words(case: Case, edited: Case, edits: Edits) -> dict[str, str]:
    """What each edit changes, and to what."""
    names = station_names(case)
    unedited = Edits()
    words = {
        key.capitalize(): getattr(edits, key)
        for key in CHOICES
        if getattr(edits, key) != getattr(unedited, key)
    }
    for kind, statuses in (("Station", edits.stations), ("Hub", edits.hubs)):
        words |= {f"{kind} {names[site]}": _STATUSES[status] for site, status in statuses.items()}
    depot_names = _distinct_names(case.depots)
    for depot in edits.depots:
        words[f"Depot {depot_names[depot]}"] = _move(case, edited, depot)
    return words | dict(edits.settings)


def station_names(case: Case) -> dict[str, str]:
    return _distinct_names(case.stations)


def _distinct_names(places: pl.DataFrame) -> dict[str, str]:
    """By id. A name that several places share is followed by the id."""
    name = pl.col("name")
    distinct = pl.when(name.is_duplicated()).then(pl.format("{} ({})", "name", "id"))
    return dict(places.select("id", distinct.otherwise(name).alias("name")).rows())


def _move(case: Case, edited: Case, depot: str) -> str:
    before = case.depots.filter(id=depot)
    after = edited.depots.filter(id=depot)
    km = np.squeeze(straight_km(coordinates(before), coordinates(after), case.geographic))
    line = line_titles(case)[after["line"].item()]
    station = station_names(case)[after["station"].item()]
    text = f"moved {km:.1f} km; joins {line} at {station}"
    if _has_measured_roads(case, depot):
        text += "; its roads are now straight lines times costs.detour"
    return text


def _has_measured_roads(case: Case, depot: str) -> bool:
    ends = ({"from_kind": "depot", "from": depot}, {"to_kind": "depot", "to": depot})
    return any(case.roads.filter(**end).height for end in ends)
