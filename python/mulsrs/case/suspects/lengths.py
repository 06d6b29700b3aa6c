"""Signs that lengths or coordinates are in another unit than km."""

from collections.abc import Iterator

import numpy as np

from mulsrs.case.data import CaseData
from mulsrs.case.geometry import Floats, coordinates, rows_of, straight_km
from mulsrs.case.road_index import KINDS
from mulsrs.case.suspects.wording import first_and_more, warning
from mulsrs.errors import Fault

_WIDEST_CITY_KM = 1000
_NARROWEST_CITY_KM = 1
_FAR_FROM_ORIGIN = 10  # a small drawing around 0, 0 is not in degrees
# A way is suspect beyond these multiples of the straight line, give or take these km.
_MOST_DETOUR = 30
_LONGER_SLACK_KM = 5
_LEAST_DETOUR = 0.7
_SHORTER_SLACK_KM = 0.2


def plane_units(case: CaseData) -> Iterator[Fault]:
    if case.geographic:
        return
    points = coordinates(case.stations)
    span_km = np.ptp(points, axis=0).max()
    if span_km > _WIDEST_CITY_KM:
        problem = f"the stations span {span_km:,.0f} km, so the coordinates may be metres"
        remedy = "Divide them by 1000, or call them x (m) and y (m)."
        yield warning(case, "stations", problem, remedy, column="x_km")
    elif span_km < _NARROWEST_CITY_KM and np.abs(points).max() > _FAR_FROM_ORIGIN:
        problem = f"the stations span only {span_km:.2f} km, so the coordinates may be degrees"
        yield warning(case, "stations", problem, "If so, call them lon and lat.", column="x_km")


def link_lengths(case: CaseData) -> Iterator[Fault]:
    points = coordinates(case.stations)
    starts = points[rows_of(case.links["from"], case.stations["id"])]
    ends = points[rows_of(case.links["to"], case.stations["id"])]
    yield from _lengths(case, "links", straight_km(starts, ends, case.geographic))


def road_lengths(case: CaseData) -> Iterator[Fault]:
    if case.roads.is_empty():
        return
    points = np.concatenate([coordinates(getattr(case, kind)) for kind in KINDS])
    starts, ends = case._road_index.ends
    yield from _lengths(case, "roads", straight_km(points[starts], points[ends], case.geographic))


def _lengths(case: CaseData, table: str, straight: Floats) -> Iterator[Fault]:
    km = getattr(case, table)["km"].to_numpy()
    too_long = (
        km > _MOST_DETOUR * straight + _LONGER_SLACK_KM,
        "so it may be in metres",
        "Divide by 1000, or call the column length (m).",
    )
    too_short = (
        km < _LEAST_DETOUR * straight - _SHORTER_SLACK_KM,
        "which no way can beat",
        "Check it, and whether lon and lat are swapped.",
    )
    for is_suspect, doubt, remedy in (too_long, too_short):
        if is_suspect.any():
            index, more = first_and_more(is_suspect)
            problem = f"{km[index]:g} km joins places {straight[index]:,.2f} km apart"
            yield warning(
                case, table, f"{problem}, {doubt}{more}", remedy, index=index, column="km"
            )
