"""Warnings: what is legal in a case but probably not meant."""

from collections.abc import Iterator

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.case.geometry import Floats, coordinates, in_space, rows_of, straight_km
from mulsrs.case.model import Case
from mulsrs.case.validation import line_stops
from mulsrs.errors import Fault
from mulsrs.tables import listed, quoted

_WIDEST_CITY_KM = 1000
_NARROWEST_CITY_KM = 1
_FAR_KM = 50
_MOST_ROWS = 10  # that one warning is given for


def reading_warnings(case: Case) -> tuple[Fault, ...]:
    """The warnings that cost next to nothing: how the files were read, and signs of a wrong unit."""
    return (
        *case._origin.warnings,
        *_plane_units(case),
        *_link_lengths(case),
        *_road_lengths(case),
        *_no_demand(case),
    )


def all_warnings(case: Case) -> tuple[Fault, ...]:
    return (
        *reading_warnings(case),
        *_idle_stations(case),
        *_split_lines(case),
        *_far_places(case),
        *_unreached(case),
    )


def _warning(
    case: Case, table: str, index: int | None, problem: str, remedy: str, column: str | None = None
) -> Fault:
    rows = case._origin.rows.get(table, pl.Series())
    row = rows[index] if index is not None and len(rows) == getattr(case, table).height else None
    return Fault(problem, remedy, case._origin.files.get(table, table), row, column)


def _first(mask: NDArray[np.bool_]) -> tuple[int, str]:
    """The first row that a mask picks, and words for the others."""
    more = int(mask.sum()) - 1
    return int(mask.argmax()), f" (and {more:,} more like it)" if more else ""


def _plane_units(case: Case) -> Iterator[Fault]:
    if case.geographic:
        return
    points = coordinates(case.stations)
    span = np.ptp(points, axis=0).max()
    if span > _WIDEST_CITY_KM:
        problem = f"the stations span {span:,.0f} km, so the coordinates may be metres"
        yield _warning(
            case,
            "stations",
            None,
            problem,
            "Divide them by 1000, or call them x (m) and y (m).",
            "x_km",
        )
    elif span < _NARROWEST_CITY_KM and np.abs(points).max() > 10 * _NARROWEST_CITY_KM:
        problem = f"the stations span only {span:.2f} km, so the coordinates may be degrees"
        yield _warning(case, "stations", None, problem, "If so, call them lon and lat.", "x_km")


def _link_lengths(case: Case) -> Iterator[Fault]:
    start, end = (
        coordinates(case.stations)[rows_of(case.links[side], case.stations["id"])]
        for side in ("from", "to")
    )
    yield from _lengths(case, "links", straight_km(start, end, case.geographic))


def _road_lengths(case: Case) -> Iterator[Fault]:
    if case.roads.is_empty():
        return
    places = {"depot": case.depots, "station": case.stations, "customer": case.customers}
    ends = np.empty((2, case.roads.height, 2))
    for points, side in zip(ends, ("from", "to"), strict=True):
        for kind, table in places.items():
            chosen = case.roads[f"{side}_kind"] == kind
            points[chosen.to_numpy()] = coordinates(table)[
                rows_of(case.roads[side].filter(chosen), table["id"])
            ]
    yield from _lengths(case, "roads", straight_km(ends[0], ends[1], case.geographic))


def _lengths(case: Case, table: str, straight: Floats) -> Iterator[Fault]:
    km = getattr(case, table)["km"].to_numpy()
    for suspect, doubt, remedy in (
        (
            km > 30 * straight + 5,
            "so it may be in metres",
            "Divide by 1000, or call the column length (m).",
        ),
        (
            km < 0.7 * straight - 0.2,
            "which no way can beat",
            "Check it, and whether lon and lat are swapped.",
        ),
    ):
        if suspect.any():
            at, more = _first(suspect)
            problem = f"{km[at]:g} km joins places {straight[at]:,.2f} km apart, {doubt}{more}"
            yield _warning(case, table, at, problem, remedy, "km")


def _no_demand(case: Case) -> Iterator[Fault]:
    if case.demand.is_empty() and case.customers.height:
        yield _warning(case, "demand", None, "no pair has any parcels", "The plan will be empty.")


def _idle_stations(case: Case) -> Iterator[Fault]:
    idle = ~case.stations["id"].is_in(line_stops(case.links)["station"].implode()).to_numpy()
    if idle.any():
        at, more = _first(idle)
        problem = f"the station {quoted(case.stations['id'][at])} is on no line{more}"
        yield _warning(case, "stations", at, problem, "Add its links, or delete it.")


def _split_lines(case: Case) -> Iterator[Fault]:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    for (line,), links in case.links.group_by("line", maintain_order=True):
        stops = pl.concat([links["from"], links["to"]]).unique(maintain_order=True)
        ends = (rows_of(links["from"], stops), rows_of(links["to"], stops))
        count, part = connected_components(
            coo_array((np.ones(links.height), ends), (len(stops),) * 2), directed=False
        )
        if count > 1:
            apart = stops.gather(np.unique(part, return_index=True)[1]).to_list()
            problem = f"line {quoted(line)} is split into {count} parts: no track of it joins {listed(apart)}"
            yield _warning(
                case,
                "links",
                None,
                problem,
                "Add the missing links, or give each part its own line.",
            )


def _nearest_km(points: Floats, among: Floats, rank: int = 1) -> Floats:
    from scipy.spatial import KDTree

    return np.asarray(KDTree(among).query(points, k=[rank])[0]).ravel()


def _far_places(case: Case) -> Iterator[Fault]:
    """Places whose nearest neighbour of any kind is far off, and whole tables that lie away from the stations."""
    tables = {"stations": case.stations, "depots": case.depots, "customers": case.customers}
    points = {name: in_space(coordinates(table), case.geographic) for name, table in tables.items()}
    # Places at one spot count once, so that several lost at 0, 0 do not pass as each other's neighbours.
    spots = np.unique(np.concatenate(list(points.values())), axis=0)
    stations = points["stations"]
    far_km = max(_FAR_KM, 10 * float(np.median(_nearest_km(stations, stations, 2))))
    for name, table in tables.items():
        if (
            name != "stations"
            and table.height
            and (gap := _nearest_km(points[name], stations).min()) > far_km
        ):
            problem = (
                f"all {name} are far from the network, the nearest {gap:,.0f} km from a station"
            )
            yield _warning(
                case, name, None, problem, "Check the unit and signs of their coordinates."
            )
            continue
        km = _nearest_km(points[name], spots, 2)
        for at in np.flatnonzero(np.isfinite(km) & (km > far_km))[:_MOST_ROWS].tolist():
            problem = f"{quoted(table['id'][at])} is far from all other places ({km[at]:,.0f} km)"
            yield _warning(case, name, at, problem, "Check its coordinates.")


def _unreached(case: Case) -> Iterator[Fault]:
    on_a_line = pl.col("id").is_in(line_stops(case.links)["station"].implode())
    usable = case.stations.filter(on_a_line, pl.col("status") != "closed")
    if usable.is_empty():
        yield _warning(case, "stations", None, "every station is closed", "The plan will be empty.")
        return
    reach_km, detour = case.settings.stations.reach_km, case.settings.costs.detour
    customers, stations = (
        in_space(coordinates(table), case.geographic) for table in (case.customers, usable)
    )
    beyond = _nearest_km(customers, stations) * detour > reach_km
    if beyond.any():
        at, more = _first(beyond)
        problem = f"no station reaches the customer {quoted(case.customers['id'][at])} within {reach_km:g} km{more}"
        remedy = "The independent scenario cannot serve it. Check its coordinates, or raise stations.reach_km."
        yield _warning(case, "customers", at, problem, remedy)
