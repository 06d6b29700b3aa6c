"""Edits of the entries and terminals that a door-to-door design chooses among."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.case import Case, coordinate_columns, coordinates
from mulsrs.errors import Fault, InputError
from mulsrs.tables import quoted
from mulsrs.workbench.edits import Edits, Position

_OF_THE_PLACE = ("id", "name", "kind", "station", "customer")


def stops_of(case: Case) -> set[tuple[str, str]]:
    """Each station with each of its lines."""
    return {stop for end in ("from", "to") for stop in case.links.select(end, "line").rows()}


def with_chosen_entries(case: Case, edits: Edits) -> Case:
    """An entry that the case lists keeps its own figures. Any other has its depot's."""
    for depot, (station, line) in edits.entries.items():
        if (station, line) not in stops_of(case):
            raise InputError(f"The case has no station {quoted(station)} on line {quoted(line)}.")
        entries = pl.DataFrame({"depot": [depot], "station": [station], "line": [line]})
        if (listed := case._entries) is not None:
            chosen = entries.join(listed, entries.columns, "left")
            entries = pl.concat([listed.filter(pl.col("depot") != depot), chosen])
        case = replace(case, _entries=entries)
    return case


def with_edited_terminals(case: Case, edits: Edits) -> Case:
    if not (edits.new_terminals or edits.terminals or edits.truck_bans):
        return case
    added = [_new_terminal(case, name, place) for name, place in edits.new_terminals.items()]
    listed = pl.concat([_listed(case, edits), *added], how="diagonal")
    if twice := listed.filter(pl.col("id").is_duplicated())["id"].to_list():
        raise InputError(Fault(f"A terminal is already called {quoted(twice[0])}", "Rename it."))
    if unknown := sorted(set(edits.terminals) - set(listed["id"])):
        raise InputError(f"The case has no terminal {quoted(unknown[0])}.")
    is_banned = lie_within(replace(case, _terminals=listed).terminals, edits.truck_bans.values())
    statuses = [edits.terminals.get(name, own) for name, own in listed["id", "status"].iter_rows()]
    listed = listed.with_columns(
        by_truck=pl.when(pl.Series(is_banned)).then(False).otherwise("by_truck"),
        status=pl.Series(statuses, dtype=pl.String),
    )
    return replace(case, _terminals=listed)


def lie_within(places: pl.DataFrame, areas: Iterable[tuple[Position, ...]]) -> NDArray[np.bool_]:
    import shapely

    is_within = np.zeros(places.height, np.bool_)
    for corners in areas:
        area = shapely.make_valid(shapely.Polygon(corners))  # its sides may cross
        is_within |= shapely.intersects_xy(area, coordinates(places))
    return is_within


def _listed(case: Case, edits: Edits) -> pl.DataFrame:
    """The case's table or, without one, its candidates as a table that leaves every figure open."""
    if case._terminals is not None:
        return case._terminals
    # An edit of lockers.capacity may bring in the lockers.
    candidates = max(case.terminals, case.with_overrides(edits.settings).terminals, key=len)
    figures = candidates.drop(_OF_THE_PLACE).clear(candidates.height)
    return candidates.select(_OF_THE_PLACE).hstack(figures)


def _new_terminal(case: Case, name: str, place: Position | str) -> pl.DataFrame:
    if not name or name != " ".join(name.split()):
        raise InputError("Give the terminal a name, with no spaces but single ones between words.")
    row = {"id": name, "kind": "rounds", "status": "open"}
    if isinstance(place, str):
        return pl.DataFrame([{**row, "station": place}])
    position = dict(zip(coordinate_columns(case.geographic), place, strict=True))
    return pl.DataFrame([{**row, **position}])
