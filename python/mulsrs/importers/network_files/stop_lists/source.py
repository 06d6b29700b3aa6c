"""From a list's rows to routes, stops and patterns."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from mulsrs.case import to_wgs84
from mulsrs.importers.geometry import apart_km
from mulsrs.importers.network import (
    Hop,
    Ids,
    NetworkSource,
    Pattern,
    Stop,
    Transfers,
    check_not_piled_up,
    points_of,
    straight_hops,
)
from mulsrs.importers.network_files.rails import Rails, Step
from mulsrs.importers.network_files.request import NetworkRequest
from mulsrs.importers.network_files.stop_lists.layout import ListLayout, distinct_stops
from mulsrs.importers.network_files.stop_lists.marks import Call, marked_pairs, split_mark
from mulsrs.importers.network_files.stop_lists.order import ListedStops, check_size, stretches_of
from mulsrs.importers.network_files.stop_lists.rows import StopRow, StopRows, by_line, row_points
from mulsrs.tables import listed

Courses = Mapping[str, Sequence[Step]]  # by line, its track where that is drawn

# A list's coordinates often come from a geocoder, and its names are the better evidence.
_WIDEST_INTERCHANGE_KM = 1.5
# A line may be a ring if its ends are at most this many of its usual hops apart.
_RING_HOPS = 2
_LEAST_RING_STOPS = 8


def list_source(read: StopRows, request: NetworkRequest, courses: Courses) -> NetworkSource:
    """A line whose track is drawn follows that. The others follow their rows."""
    stops_once = {(row.name, row.lon, row.lat): row for row in read.rows}.values()
    check_not_piled_up(row_points(stops_once), _WIDEST_INTERCHANGE_KM)
    drawn = by_line(row for row in read.rows if row.line in courses)
    stretches, measured_by = stretches_of([row for row in read.rows if row.line not in courses])
    datum = request.datum or read.datum
    rows = [row for own in (*(each.rows for each in stretches), *drawn.values()) for row in own]
    call_of = _calls(rows, datum or "wgs84")
    layout = ListLayout(stretches, is_unordered=request.unordered)
    patterns = []
    for stretch in layout.stretches:
        stops = tuple(call_of[row].stop for row in stretch.rows)
        patterns.append(Pattern(read.routes[stretch.rows[0].line].id, stops, _hops(stops, stretch)))
    notes = [*read.notes, *_about_datum(read.rows, datum), *layout.notes, *_about_rings(patterns)]
    for line, own in drawn.items():
        check_size(own)
        stops = tuple(call_of[row].stop for row in distinct_stops(own))
        patterns += _along(courses[line], read.routes[line].id, stops)
    return NetworkSource(
        list(read.routes.values()),
        patterns,
        " or ".join(filter(None, [measured_by, "along the drawn lines" if drawn else ""])),
        Transfers(marked=marked_pairs(call_of.values())),
        widest_interchange_km=_WIDEST_INTERCHANGE_KM,
        has_stated_km=bool(measured_by),
        notes=list(dict.fromkeys(notes)),
        warnings=[*read.warnings, *layout.warnings],
    )


def _along(track: Sequence[Step], route: str, stops: Sequence[Stop]) -> Iterator[Pattern]:
    if len(stops) > 1:
        rails = Rails(track, points_of(stops))
        for row in rails.along_the_track():
            hops = tuple(rails.hop(*step) for step in pairwise(row))
            yield Pattern(route, tuple(stops[index] for index in row), hops)


def _calls(rows: Sequence[StopRow], datum: str) -> dict[StopRow, Call]:
    """Rows with one name and one position are one stop."""
    positions = to_wgs84(np.array([(row.lon, row.lat) for row in rows]), datum).tolist()
    ids = Ids()
    stops: dict[tuple[str, float, float], Stop] = {}
    calls = {}
    for row, (lon, lat) in zip(rows, positions, strict=True):
        name, changes_to = split_mark(row.name)
        if (name, lon, lat) not in stops:
            stops[name, lon, lat] = Stop(ids.new(name), name, lon, lat)
        calls[row] = Call(row.line, stops[name, lon, lat], changes_to)
    return calls


def _hops(stops: Sequence[Stop], stretch: ListedStops) -> tuple[Hop, ...]:
    return tuple(
        replace(straight, km=float(km), is_measured=True) if km > 0 else straight
        for straight, km in zip(straight_hops(stops), stretch.km, strict=True)
    )


def _about_datum(rows: Sequence[StopRow], datum: str | None) -> Iterator[str]:
    position = np.array([(rows[0].lon, rows[0].lat)])
    is_around_china = (to_wgs84(position, "gcj02") != position).any()
    has_chinese = any("\u4e00" <= letter <= "\u9fff" for letter in rows[0].name + rows[0].line)
    if datum is None and is_around_china and has_chinese:
        yield (
            "Coordinates: taken as WGS 84. Those of Amap, Tencent and Baidu are shifted by "
            "hundreds of metres: give --coordinates gcj02 or, for Baidu, bd09."
        )
    elif datum not in (None, "wgs84"):
        yield f"Coordinates: converted from {datum} to WGS 84."


def _about_rings(patterns: Sequence[Pattern]) -> Iterator[str]:
    lines = []
    for pattern in patterns:
        gap_km = apart_km(*points_of([pattern.stops[0], pattern.stops[-1]]))
        usual_km = np.median([hop.km for hop in pattern.hops])
        is_open = pattern.stops[0].name != pattern.stops[-1].name
        if (
            is_open
            and len(pattern.stops) >= _LEAST_RING_STOPS
            and 0 < gap_km <= _RING_HOPS * usual_km
        ):
            lines.append(pattern.route)
    if lines:
        yield (
            f"Ending near its start: {listed(lines)}. "
            "If it is a ring, list its first stop again in a last row."
        )
