"""Signs that depots and customers are not where the metro is."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from mulsrs.case.data import CaseData
from mulsrs.case.geometry import Floats, coordinates, in_space
from mulsrs.case.reader.validation import line_stops
from mulsrs.case.suspects.wording import MOST_ROWS, first_and_more, warning
from mulsrs.errors import Fault
from mulsrs.tables import quoted

_FAR_KM = 50
_FAR_SPACINGS = 10  # times the median distance from a station to the next, if that is more
_ELSEWHERE = 3  # times as far: places that lie together, but in another region


def no_demand(case: CaseData) -> Iterator[Fault]:
    if case.demand.is_empty() and case.customers.height:
        yield warning(case, "demand", "no pair has any parcels", "The plan will be empty.")


def far_places(case: CaseData) -> Iterator[Fault]:
    """Whole tables, single places and groups of them that lie away from the rest."""
    tables = {"stations": case.stations, "depots": case.depots, "customers": case.customers}
    points = {name: in_space(coordinates(table), case.geographic) for name, table in tables.items()}
    # Places at one spot count once, or several lost at 0, 0 would pass as each other's neighbours.
    spots = np.unique(np.concatenate(list(points.values())), axis=0)
    stations = points["stations"]
    spacing_km = float(np.median(_nearest_km(stations, stations, rank=2)))
    far_km = max(_FAR_KM, _FAR_SPACINGS * spacing_km)
    for name, table in tables.items():
        station_km = _nearest_km(points[name], stations)
        if table.height and station_km.min() > far_km:
            problem = f"all {name} are far from the network"
            problem += f", the nearest {station_km.min():,.0f} km from a station"
            yield warning(case, name, problem, "Check the unit and signs of their coordinates.")
            continue
        alone_km = _nearest_km(points[name], spots, rank=2)
        is_alone = np.isfinite(alone_km) & (alone_km > far_km)
        for index in np.flatnonzero(is_alone)[:MOST_ROWS].tolist():
            problem = f"{quoted(table['id'][index])} is far from all other places"
            problem += f" ({alone_km[index]:,.0f} km)"
            yield warning(case, name, problem, "Check its coordinates.", index=index)
        is_elsewhere = ~is_alone & (station_km > _ELSEWHERE * far_km)
        if is_elsewhere.any():
            index, more = first_and_more(is_elsewhere)
            problem = f"{quoted(table['id'][index])} is far from the network"
            problem += f", {station_km[index]:,.0f} km from a station{more}"
            yield warning(case, name, problem, "Check its coordinates.", index=index)


def all_stations_closed(case: CaseData) -> Iterator[Fault]:
    if _usable_stations(case).is_empty():
        yield warning(case, "stations", "every station is closed", "The plan will be empty.")


def unreached_customers(case: CaseData) -> Iterator[Fault]:
    usable = _usable_stations(case)
    if usable.is_empty():
        return
    reach_km = case.settings.stations.reach_km
    customers = in_space(coordinates(case.customers), case.geographic)
    stations = in_space(coordinates(usable), case.geographic)
    is_beyond = _nearest_km(customers, stations) * case.settings.costs.detour > reach_km
    if is_beyond.any():
        index, more = first_and_more(is_beyond)
        customer = quoted(case.customers["id"][index])
        problem = f"no station reaches the customer {customer} within {reach_km:g} km{more}"
        remedy = (
            "The independent scenario cannot serve it. "
            "Check its coordinates, or raise stations.reach_km."
        )
        yield warning(case, "customers", problem, remedy, index=index)


def _usable_stations(case: CaseData) -> pl.DataFrame:
    on_a_line = pl.col("id").is_in(line_stops(case.links)["station"].implode())
    return case.stations.filter(on_a_line, pl.col("status") != "closed")


def _nearest_km(points: Floats, among: Floats, rank: int = 1) -> Floats:
    from scipy.spatial import KDTree

    return np.asarray(KDTree(among).query(points, k=[rank])[0]).ravel()
