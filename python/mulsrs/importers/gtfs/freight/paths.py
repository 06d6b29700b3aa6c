"""Paths for freight trains in the gaps between passenger trains."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from mulsrs.case import Floats
from mulsrs.importers.gtfs.fields import DAY_S
from mulsrs.importers.gtfs.freight.journeys import Journey
from mulsrs.importers.gtfs.freight.pieces import PieceDirection
from mulsrs.importers.gtfs.freight.traffic import Traffic
from mulsrs.importers.gtfs.freight.train_table import TimedRun, are_within, timed_runs
from mulsrs.importers.gtfs.options import Hours

# A journey with fewer trains than this share of its line's commonest is a pattern of last resort.
_USUAL_SHARE = 0.1


class _Service:
    """Freight trains that keep a passenger journey's running times, and so move with its trains."""

    def __init__(self, journey: Journey, traffic: Traffic) -> None:
        self.journey = journey
        times = np.vstack([each.times for each in journey.departures])
        usual = np.median(times - times[:, [journey.run.calls[0]]], axis=0, keepdims=True)
        self.station_offsets_s = journey.times_at(journey.stages, usual)[0]
        headings, stages = traffic.route(journey)
        offsets_s = journey.times_at(stages, usual)[0]
        # For each piece, the seconds from the start until the train enters it and leaves it.
        self.occupies = [
            (heading, offsets_s[index : index + 2]) for index, heading in enumerate(headings)
        ]
        self.is_free = np.ones(DAY_S, dtype=bool)  # by the second of the day at which it starts
        self.starts_s: list[int] = []


def dedicated_trains(
    journeys: Sequence[Journey], traffic: Traffic, headway_s: float
) -> list[TimedRun]:
    """Each is a headway clear of every other train on every piece, and overtakes none.

    The services take turns at their earliest free start, so lines on one track share its gaps.
    """
    candidates = [_Service(journey, traffic) for journey in _covering(journeys)]
    services = [
        service
        for service in candidates
        if not any(traffic.doubt(heading.piece) for heading, _ in service.occupies)
    ]
    for service in services:
        _keep_to_hours(service, traffic)
        for heading, offsets_s in service.occupies:
            service.is_free &= ~_blocked(_clashes(traffic.passings(heading), offsets_s, headway_s))
    _take_turns(services, headway_s, first_s=int(traffic.hours[0].start))

    numbers: dict[str, int] = defaultdict(int)
    trains = []
    for service in (service for service in services if service.starts_s):
        journey = service.journey
        starts_s = np.array(sorted(service.starts_s))
        first = numbers[journey.line] + 1
        numbers[journey.line] += len(starts_s)
        ids = [f"{journey.line}-F{first + index}" for index in range(len(starts_s))]
        times = starts_s[:, None] + service.station_offsets_s
        trains += timed_runs(ids, journey, times, journey.calls(journey.departures[0]))
    return trains


def _covering(journeys: Sequence[Journey]) -> list[Journey]:
    """The longest usual journeys of each line that together pass every link in each direction."""
    commonest: dict[str, int] = defaultdict(int)
    for journey in journeys:
        commonest[journey.line] = max(commonest[journey.line], journey.trains)

    def preference(journey: Journey) -> tuple[bool, int, int, int]:
        is_usual = journey.trains >= _USUAL_SHARE * commonest[journey.line]
        return is_usual, len(journey.stations), len(journey.run.stations), journey.trains

    covered: dict[str, set[tuple[str, str]]] = defaultdict(set)
    chosen = []
    for journey in sorted(journeys, key=preference, reverse=True):
        steps = set(pairwise(journey.stations))
        if not steps <= covered[journey.line]:
            covered[journey.line] |= steps
            chosen.append(journey)
    return chosen


def _keep_to_hours(service: _Service, traffic: Traffic) -> None:
    all_hours: set[Hours] = {traffic.hours_on(heading.piece) for heading, _ in service.occupies}
    first_and_last_s = np.arange(DAY_S)[:, None] + service.station_offsets_s[[0, -1]]
    for hours in all_hours:
        service.is_free &= are_within(first_and_last_s, hours)


def _clashes(passings: Floats, offsets_s: Floats, headway_s: float) -> NDArray[np.int64]:
    """For each passing train, the first start that comes too near to it, and the next clear one."""
    level_s = passings - offsets_s  # the starts that would enter, or leave, together with it
    first = np.floor(level_s.min(axis=1) - headway_s) + 1
    clear = np.ceil(level_s.max(axis=1) + headway_s)
    return np.column_stack([first, clear]).astype(np.int64)


def _blocked(clashes: NDArray[np.int64]) -> NDArray[np.bool_]:
    """The seconds of the day that lie in any of these ranges."""
    first = clashes[:, 0] % DAY_S
    clear = first + np.minimum(clashes[:, 1] - clashes[:, 0], DAY_S)
    changes = np.bincount(first, minlength=2 * DAY_S) - np.bincount(clear, minlength=2 * DAY_S)
    return np.asarray(np.cumsum(changes).reshape(2, DAY_S).any(axis=0))


def _take_turns(services: Sequence[_Service], headway_s: float, first_s: int) -> None:
    conflicts = _conflicts(services, headway_s)
    for service in services:
        service.is_free = np.roll(service.is_free, -first_s)  # the day now starts with the service
    waiting = list(services)
    while waiting:
        for service in list(waiting):
            second = int(service.is_free.argmax())
            if not service.is_free[second]:
                waiting.remove(service)
                continue
            service.starts_s.append(first_s + second)
            for other, blocked_s in conflicts[service]:
                other.is_free[(second + blocked_s) % DAY_S] = False


def _conflicts(
    services: Sequence[_Service], headway_s: float
) -> dict[_Service, list[tuple[_Service, NDArray[np.int64]]]]:
    """The starts of each service, relative to one train's own, that this train rules out."""
    on_heading: dict[PieceDirection, list[tuple[_Service, Floats]]] = defaultdict(list)
    for service in services:
        for heading, offsets_s in service.occupies:
            on_heading[heading].append((service, offsets_s))
    conflicts = {}
    for service in services:
        ranges: dict[_Service, set[tuple[int, int]]] = defaultdict(set)
        for heading, offsets_s in service.occupies:
            for other, other_offsets_s in on_heading[heading]:
                [[first, clear]] = _clashes(offsets_s[None], other_offsets_s, headway_s)
                ranges[other].add((first, clear))
        conflicts[service] = [
            (other, np.unique(np.concatenate([np.arange(*each) for each in own])))
            for other, own in ranges.items()
        ]
    return conflicts
