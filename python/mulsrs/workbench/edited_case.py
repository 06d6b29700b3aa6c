"""Applying edits to a copy of the case."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain

import numpy as np
import polars as pl

from mulsrs.case import (
    Case,
    coordinate_columns,
    coordinates,
    platforms_without_calls,
    require_door_to_door,
    rows_of,
    straight_km,
)
from mulsrs.errors import Fault, InputError
from mulsrs.tables import quoted
from mulsrs.workbench.candidates import stops_of, with_chosen_entries, with_edited_terminals
from mulsrs.workbench.edits import Edits, Position

_MOST_LATITUDE = 90
_MOST_LONGITUDE = 180
_MOST_KM_FROM_THE_METRO = 500


def edited_case(case: Case, edits: Edits) -> Case:
    """The case to plan. Raises InputError for edits that cannot be made."""
    edits.options()
    _check_no_site_is_overridden(edits)
    return with_edited_tables(case, edits).with_overrides(edits.settings)


def with_edited_tables(case: Case, edits: Edits) -> Case:
    """Without the edits of settings, which a plan records as its overrides."""
    of_candidates = (edits.entries, edits.new_terminals, edits.terminals, edits.truck_bans)
    if case.format > 1:
        case = replace(case, scenario=edits.scenario)
    elif edits.family.has_candidates or any(of_candidates):
        require_door_to_door(case)
    places = [*edits.new_terminals.values(), *chain(*edits.truck_bans.values())]
    hosts = [place for place in places if isinstance(place, str)]
    _check_known([*edits.stations, *hosts], case.stations["id"], "station")
    _check_known(edits.hubs, case.hubs["station"], "interchange")
    _check_known([*edits.depots, *edits.entries], case.depots["id"], "depot")
    for position in (*edits.depots.values(), *places):
        if not isinstance(position, str):
            _check_position(case, position)

    case = replace(
        case,
        stations=_with_statuses(case.stations, "id", edits.stations),
        hubs=_with_statuses(case.hubs, "station", edits.hubs),
    )
    if edits.family.has_one_role_a_station:
        _check_none_is_open_twice(case)
    for depot, position in edits.depots.items():
        case = _with_depot_at(case, depot, position)
    return with_edited_terminals(with_chosen_entries(case, edits), edits)


def _check_no_site_is_overridden(edits: Edits) -> None:
    of_terminals = {**edits.terminals, **edits.new_terminals}
    undone = {
        "stations.status": edits.stations,
        "hubs.status": edits.hubs,
        "terminals.status": of_terminals,
        "lockers.status": edits.terminals,
        "terminals.by_truck": edits.truck_bans,
        "lockers.by_truck": edits.truck_bans,
    }
    for key in edits.settings:
        if undone.get(key.strip()):
            problem = f"{key} would undo what is set on the map"
            raise InputError(Fault(problem, "Take back one of the two."))


def _check_position(case: Case, position: Position) -> None:
    if case.geographic and (
        abs(position[0]) > _MOST_LONGITUDE or abs(position[1]) > _MOST_LATITUDE
    ):
        raise InputError("Give a longitude from -180 to 180, and a latitude from -90 to 90.")
    km = straight_km(np.array(position), coordinates(case.stations), case.geographic)
    if km.min() > _MOST_KM_FROM_THE_METRO:
        problem = f"That is over {_MOST_KM_FROM_THE_METRO} km from the metro"
        raise InputError(Fault(problem, "Check the coordinates."))


def _check_known(ids: Iterable[str], known: pl.Series, kind: str) -> None:
    if unknown := sorted(set(ids) - set(known)):
        raise InputError(f"The case has no {kind} {quoted(unknown[0])}.")


def _with_statuses(sites: pl.DataFrame, key: str, statuses: Mapping[str, str]) -> pl.DataFrame:
    edited = [statuses.get(site, status) for site, status in sites.select(key, "status").rows()]
    return sites.with_columns(status=pl.Series(edited, dtype=pl.String))


def _check_none_is_open_twice(case: Case) -> None:
    open_hubs = case.hubs.filter(status="open")["station"]
    both = case.stations.filter(pl.col("id").is_in(open_hubs.implode()), status="open")
    if both.height:
        problem = f"{both['name'][0]} cannot be open both as a freight station and as a hub"
        raise InputError(Fault(problem, "Leave the other free first."))


def _with_depot_at(case: Case, depot: str, position: Position) -> Case:
    """It joins the nearest stop. Its measured roads go, since they start where it no longer is."""
    line, station, km = _nearest_stop(case, depot, position)
    cells = {
        **dict(zip(coordinate_columns(case.geographic), position, strict=True)),
        "line": line,
        "station": station,
        "tunnel_km": km,
    }
    depots = case.depots.with_columns(
        pl.when(id=depot).then(pl.lit(value)).otherwise(pl.col(column)).alias(column)
        for column, value in cells.items()
    )
    touches_it = pl.any_horizontal(
        (pl.col(f"{end}_kind") == "depot") & (pl.col(end) == depot) for end in ("from", "to")
    )
    notes = tuple(note for note in case.notes if not note.startswith(f"Depot {depot} enters "))
    return replace(case, depots=depots, roads=case.roads.filter(~touches_it), notes=notes)


def _nearest_stop(case: Case, depot: str, position: Position) -> tuple[str, str, float]:
    """The line, the station and the straight km. At an interchange, the depot keeps its line."""
    own_line = case.depots.filter(id=depot)["line"].item()
    stops = {(line, station) for station, line in stops_of(case)}
    usable = stops - platforms_without_calls(case) or stops
    own_line_first = sorted(usable, key=lambda stop: (stop[0] != own_line, stop))
    stations = pl.Series([station for _, station in own_line_first])
    points = coordinates(case.stations)[rows_of(stations, case.stations["id"])]
    km = straight_km(np.array(position), points, case.geographic)
    line, station = own_line_first[int(km.argmin())]
    return line, station, float(km.min())
