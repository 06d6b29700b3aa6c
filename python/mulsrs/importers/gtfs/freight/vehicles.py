"""From trips to trains: one train may make several trips, and two trips may list one train."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np
import polars as pl

from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.fields import DAY_S, MINUTE_S
from mulsrs.importers.gtfs.freight.journeys import Journey
from mulsrs.importers.gtfs.freight.pieces import PieceDirection
from mulsrs.importers.gtfs.freight.traffic import Traffic
from mulsrs.importers.gtfs.freight.train_table import TimedRun

# A train that waits longer between two trips of its block has left the platform.
_LONGEST_WAIT_S = 20 * MINUTE_S
_STAY_ABOARD = "4"  # as transfer_type
_MUST_ALIGHT = "5"

Entering = tuple[PieceDirection, float]  # a piece of track, and the time of day


class ThroughTrips:
    """The trips that a train makes one after the other, without turning back."""

    def __init__(self, feed: Feed, trips: pl.DataFrame, journeys: Sequence[Journey]) -> None:
        self._trips = {
            each.trip: (journey, each.times[0])
            for journey in journeys
            for each in journey.departures
            if not each.is_period
        }
        links = feed.read("transfers.txt", [], ["transfer_type", "from_trip_id", "to_trip_id"])
        stated = {(a, b): kind for kind, a, b, _ in links.rows() if a and b}
        linked = [pair for pair, kind in stated.items() if kind == _STAY_ABOARD]
        in_blocks = [pair for pair in self._in_blocks(trips) if stated.get(pair) != _MUST_ALIGHT]

        self.next_trip: dict[str, str] = {}
        self.turns: set[tuple[str, ...]] = set()  # a line, and three of its stations in a row
        self.changing_lines: set[tuple[str, str]] = set()
        followers = set()
        for a, b in (*linked, *in_blocks):
            if a in self.next_trip or b in followers or not self._goes_on(a, b):
                continue
            first, second = self._trips[a][0], self._trips[b][0]
            if first.line != second.line:
                self.changing_lines.add(
                    (min(first.line, second.line), max(first.line, second.line))
                )
                continue
            self.next_trip[a] = b
            followers.add(b)
            self.turns.add((first.line, *first.stations[-2:], second.stations[1]))

    def next_path(self, paths: Sequence[TimedRun], headway_s: float) -> dict[str, str]:
        """Where passenger trains run through, so does a path that meets another in a headway."""
        starting: dict[tuple[str, ...], list[TimedRun]] = defaultdict(list)
        for path in sorted(paths, key=lambda path: path.times[0]):
            starting[path.line, *path.stations[:2]].append(path)
        following = {}
        for path in paths:
            for line, before, here, after in sorted(self.turns):
                if [line, before, here] != [path.line, *path.stations[-2:]] or path.id in following:
                    continue
                onward = starting[line, here, after]
                index = bisect_left(onward, path.times[-1], key=lambda path: path.times[0])
                if index < len(onward) and onward[index].times[0] < path.times[-1] + headway_s:
                    following[path.id] = onward.pop(index).id
        return following

    def _in_blocks(self, trips: pl.DataFrame) -> Iterator[tuple[str, str]]:
        blocks = trips.filter(pl.col("block_id") != "").group_by("block_id", maintain_order=True)
        for ids in blocks.agg("trip_id")["trip_id"].to_list():
            times = {trip: self._trips[trip][1] for trip in ids if trip in self._trips}
            for a, b in pairwise(sorted(times, key=lambda trip: times[trip][0])):
                if times[b][0] - times[a][-1] <= _LONGEST_WAIT_S:
                    yield a, b

    def _goes_on(self, a: str, b: str) -> bool:
        if a not in self._trips or b not in self._trips:
            return False
        (first, earlier), (second, later) = self._trips[a], self._trips[b]
        before, end = first.stations[-2:]
        start, after = second.stations[:2]
        return bool(end == start and after != before and earlier[0] < earlier[-1] <= later[0])


def run_through(trains: Sequence[TimedRun], following: Mapping[str, str]) -> list[TimedRun]:
    """Each train with those that follow it, under its own id, for up to a day."""
    waiting = {train.id: train for train in sorted(trains, key=lambda train: train.times[0])}
    joined = []
    for id in list(waiting):
        if not (train := waiting.pop(id, None)):
            continue
        last = id
        while (onward := waiting.get(following.get(last, ""))) and _can_join(train, onward):
            last = waiting.pop(onward.id).id
            train = replace(
                train,
                stations=train.stations[:-1] + onward.stations,
                times=np.concatenate([train.times[:-1], onward.times]),
                calls=np.concatenate([train.calls[:-1], onward.calls]),
            )
        joined.append(train)
    return joined


def _can_join(train: TimedRun, onward: TimedRun) -> bool:
    is_in_time = onward.times[-1] <= min(train.times[0] + DAY_S, 2 * DAY_S)
    return bool(is_in_time and train.stations[-1] == onward.stations[0])


def counted_once(trains: Sequence[TimedRun], traffic: Traffic) -> list[TimedRun]:
    """Where two routes list one train on their trunk, one keeps it, and the other is cut there.

    A run that lies within the other gives way. Otherwise the lines take turns, so each has trains.
    """
    twin_routes = {route for pairs in traffic.twins.values() for pair in pairs for route in pair}
    owners: dict[Entering, TimedRun] = {}
    lost: dict[TimedRun, set[Entering]] = defaultdict(set)
    entering = {
        train: _entering(train, traffic)
        for train in sorted(trains, key=lambda train: (train.times[0], train.id))
        if train.route in twin_routes
    }
    turns: Counter[tuple[str, ...]] = Counter()
    for train, steps in entering.items():
        common: dict[TimedRun, set[Entering]] = defaultdict(set)
        for step in steps:
            owner = owners.setdefault(step, train)
            if {owner.route, train.route} in traffic.twins.get(step[0], []):
                common[owner].add(step)
        for owner, shared in common.items():
            kind = (*owner.stations, *train.stations)
            turns[kind] += 1
            is_within = len(shared) == len(steps)
            holds_other = len(shared) == len(entering[owner])
            takes_over = holds_other if is_within != holds_other else turns[kind] % 2 == 0
            if takes_over:
                lost[owner] |= shared
                owners |= dict.fromkeys(shared, train)
            else:
                lost[train] |= shared
    return [
        part
        for train in trains
        for part in (_parts(train, entering[train], lost[train]) if train in lost else [train])
    ]


def _entering(train: TimedRun, traffic: Traffic) -> list[Entering]:
    """For each of its links."""
    return [
        (traffic.pieces.under(train.line, *link)[0], time % DAY_S)
        for link, time in zip(pairwise(train.stations), train.times, strict=False)
    ]


def _parts(
    train: TimedRun,
    steps: Sequence[Entering],
    lost: set[Entering],
) -> Iterator[TimedRun]:
    runs = groupby(range(len(steps)), lambda index: steps[index] in lost)
    kept = [list(indices) for is_lost, indices in runs if not is_lost]
    for number, indices in enumerate(kept, 1):
        part = slice(indices[0], indices[-1] + 2)
        yield replace(
            train,
            id=train.id if number == 1 else f"{train.id} ({number})",
            stations=train.stations[part],
            times=train.times[part],
            calls=train.calls[part],
        )
