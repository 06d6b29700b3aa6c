"""The sites of a door-to-door design, each under the one id and name that every study gives it."""

from typing import NamedTuple

from mulsrs.case import Case
from mulsrs.plans.door_to_door import PricedDesign

SITE_KINDS = ("entry", "station", "hub", "terminal")


class OpenSite(NamedTuple):
    kind: str
    id: str
    name: str
    capital_cost: float
    parcels: float
    station: str | None = None
    """Where it is, if it is the metro's."""


def entry_id(depot: str, station: str, line: str) -> str:
    return f"{depot}:{station}/{line}"


def site_names(case: Case) -> dict[tuple[str, str], str]:
    """Of every candidate, by kind and id."""
    stations = dict(case.stations.select("id", "name").iter_rows())
    depots = dict(case.depots.select("id", "name").iter_rows())
    names = {(kind, id_): name for kind in ("station", "hub") for id_, name in stations.items()}
    for depot, station, line in case.entries.select("depot", "station", "line").iter_rows():
        names["entry", entry_id(depot, station, line)] = f"{depots[depot]} at {stations[station]}"
    for id_, name, kind in case.terminals.select("id", "name", "kind").iter_rows():
        names["terminal", id_] = f"{name} (lockers)" if kind == "lockers" else name
    return names


def open_sites(design: PricedDesign) -> list[OpenSite]:
    names = site_names(design.case)
    tables = (design.entries, design.stations, design.hubs, design.terminals)
    sites = []
    for kind, table in zip(SITE_KINDS, tables, strict=True):
        for row in table.iter_rows(named=True):
            station = None if kind == "terminal" else row["station"]
            id_ = station or row["terminal"]
            if kind == "entry":
                id_ = entry_id(row["depot"], row["station"], row["line"])
            name = names[kind, id_]
            sites.append(OpenSite(kind, id_, name, row["capital_cost"], row["parcels"], station))
    return sites
