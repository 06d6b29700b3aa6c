"""Passengers first: the parcels that each link can carry in the train paths that the timetable leaves free."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mulsrs.case import Floats
from mulsrs.importers.gtfs.lines import Line
from mulsrs.importers.gtfs.stations import Station, points_of
from mulsrs.importers.gtfs.track import Edge, Track, Working, edge
from mulsrs.importers.gtfs.trains import DAY_SECONDS, Trains

Link = tuple[str, Edge]  # a line's id, and two of its stations
Hours = tuple[float, float]  # seconds from the start of the service day


@dataclass(frozen=True)
class FreePaths:
    """Each link's freight trains a day in each direction, and the links whose track other lines use too."""

    of_link: dict[Link, float]
    shared: set[Link]
    hours: Hours


def free_paths(
    lines: list[Line],
    tracks: dict[str, Track],
    station_of: dict[str, Station],
    trains: Trains,
    headway_s: float,
    hours: Hours | None,
) -> FreePaths:
    """Counts the gaps on each piece of physical track, and splits them evenly among the lines on it."""
    node, points = _track_nodes(lines, station_of)
    workings = []
    for line in lines:
        track = tracks[line.id]
        for run in line.runs:
            steps = track.steps(run.stations)
            passed = [run.stations[0], *(station for _, station in steps)]
            hops = [track.hop(*step) for step in steps]
            workings.append(
                Working(
                    [node[line.id, station] for station in passed], hops, len(run.pattern.trips)
                )
            )
    physical = Track(workings, points, one_line=False)

    pieces: dict[Link, list[Edge]] = {}
    passing: dict[Edge, list[Floats]] = defaultdict(list)  # by direction
    for line in lines:
        for run in line.runs:
            for index, hop in enumerate(pairwise(run.stations)):
                steps = []
                for a, b in tracks[line.id].steps(hop):
                    under = physical.steps((node[line.id, a], node[line.id, b]))
                    pieces[line.id, edge(a, b)] = [edge(*step) for step in under]
                    steps += under
                if run.pattern in trains.times:
                    leaves, reaches = trains.times[run.pattern][
                        :, run.calls[index] + np.arange(2)
                    ].T
                    km = np.cumsum([0, *(physical.hop(*step).km for step in steps)])
                    for step, share in zip(steps, km[:-1] / max(km[-1], 1e-9), strict=True):
                        passing[step].append(np.round(leaves + share * (reaches - leaves)))

    hours = hours or _service_hours(trains)
    users: dict[Edge, set[str]] = defaultdict(set)
    for (line_id, _), under in pieces.items():
        for piece in under:
            users[piece].add(line_id)
    each = {
        piece: min(
            count_paths(np.concatenate([[], *passing[way]]), headway_s, hours)
            for way in (piece, piece[::-1])
        )
        / len(line_ids)
        for piece, line_ids in users.items()
    }
    return FreePaths(
        {link: min(each[piece] for piece in under) for link, under in pieces.items()},
        {link for link, under in pieces.items() if any(len(users[piece]) > 1 for piece in under)},
        hours,
    )


def count_paths(passenger_times: Floats, headway_s: float, hours: Hours) -> int:
    """How many trains fit within the hours, each a headway clear of every other. The timetable repeats daily."""
    start, end = hours
    daily = np.unique(passenger_times % DAY_SECONDS)
    if end - start >= DAY_SECONDS:
        start = daily[0] if len(daily) else 0
        end = start + DAY_SECONDS
    days = DAY_SECONDS * (start // DAY_SECONDS + np.arange(-1, 3))
    times = np.concatenate([[-np.inf], (days[:, None] + daily).ravel(), [np.inf]])
    first, last = np.maximum(times[:-1] + headway_s, start), np.minimum(times[1:], end) - headway_s
    return int((np.floor((last - first)[last >= first] / headway_s + 1e-9) + 1).sum())


def _service_hours(trains: Trains) -> Hours:
    """From the first passenger train to the last. A night without trains is left to maintenance."""
    start = min(float(times.min()) for times in trains.times.values())
    end = max(float(times.max()) for times in trains.times.values())
    if end - start >= DAY_SECONDS:
        return 0, DAY_SECONDS
    return start, end


def _track_nodes(
    lines: list[Line], station_of: dict[str, Station]
) -> tuple[dict[tuple[str, str], str], dict[str, Floats]]:
    """A node for each line at each station, and where it is. Lines that call at one place of the feed share theirs."""
    together: dict[str, set[str]] = {place: {place} for place in station_of}
    places: dict[tuple[str, str], set[str]] = defaultdict(set)
    for line in lines:
        for run in line.runs:
            for stop in run.pattern.stops:
                places[line.id, station_of[stop.place.id].id].add(stop.place.id)
    for used in places.values():
        members = set[str]().union(*(together[place] for place in used))
        together.update(dict.fromkeys(members, members))
    node = {key: min(together[min(used)]) for key, used in places.items()}
    located = [place for station in set(station_of.values()) for place in station.places]
    return node, dict(zip((place.id for place in located), points_of(located), strict=True))
