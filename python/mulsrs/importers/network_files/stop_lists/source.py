"""From a list's rows to routes, stops and patterns."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from mulsrs.case import to_wgs84
from mulsrs.importers.geometry import apart_km
from mulsrs.importers.network import (
    Hop,
    Ids,
    NetworkSource,
    Pattern,
    PublishedRoute,
    Stop,
    Transfers,
    hex_color,
    points_of,
    straight_hops,
)
from mulsrs.importers.network_files.stop_lists.marks import Call, marked_pairs, split_mark
from mulsrs.importers.network_files.stop_lists.order import Stretch, check_is_in_order, sections_of
from mulsrs.importers.network_files.stop_lists.rows import StopRow, read_rows
from mulsrs.tables import ReadOptions, listed

# A list's coordinates often come from a geocoder, and its names are the better evidence.
_WIDEST_INTERCHANGE_KM = 1.5
_SAME_STOP_KM = 0.3
# A line may be a ring if its ends are at most this many of its usual hops apart.
_RING_HOPS = 2
_LEAST_RING_STOPS = 8


def read_stop_list(
    path: Path, file: str, options: ReadOptions, line_column: str | None, datum: str | None
) -> NetworkSource:
    read = read_rows(path, file, options, line_column)
    sections, measured_by = sections_of(read.rows)
    routes = _routes(read.rows)
    datum = datum or read.rows[0].datum
    call_of = _calls([row for section in sections for row in section.rows], datum or "wgs84")
    patterns = []
    for section in sections:
        for branch in _branches(section, call_of):
            check_is_in_order(branch)
            stops = tuple(call_of[row].stop for row in branch.rows)
            patterns.append(Pattern(routes[branch.rows[0].line].id, stops, _hops(stops, branch)))
    return NetworkSource(
        list(routes.values()),
        patterns,
        measured_by,
        Transfers(marked=marked_pairs(call_of.values())),
        widest_interchange_km=_WIDEST_INTERCHANGE_KM,
        has_stated_km=bool(measured_by),
        notes=[*read.notes, *_about_datum(read.rows, datum), *_about_rings(patterns)],
        warnings=read.warnings,
    )


def _routes(rows: Sequence[StopRow]) -> dict[str, PublishedRoute]:
    ids = Ids()
    colors = {row.line: hex_color(row.color) for row in rows if row.color}
    lines = dict.fromkeys(row.line for row in rows)
    return {
        line: PublishedRoute(ids.new(line), long_name=line, color=colors.get(line))
        for line in lines
    }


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


def _branches(section: Stretch, call_of: dict[StopRow, Call]) -> Iterator[Stretch]:
    """A stop that is listed again starts a branch or, in the last row, closes a ring or loop."""
    seen: dict[str, Stop] = {}
    starts = [0]
    for index, row in enumerate(section.rows[:-1]):
        stop = call_of[row].stop
        if stop.name in seen and apart_km(*points_of([stop, seen[stop.name]])) <= _SAME_STOP_KM:
            starts.append(index)
        seen[stop.name] = stop
    for start, end in pairwise([*starts, len(section.rows)]):
        if end - start > 1:
            yield Stretch(section.rows[start:end], section.km[start : end - 1])


def _hops(stops: Sequence[Stop], section: Stretch) -> tuple[Hop, ...]:
    return tuple(
        replace(straight, km=float(km), is_measured=True) if km > 0 else straight
        for straight, km in zip(straight_hops(stops), section.km, strict=True)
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
