"""Whether a schedule's trains are ones that may run."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import polars as pl

from mulsrs.case import Case
from mulsrs.plans import CheckerWorld
from mulsrs.scheduling.trains import Train
from mulsrs.tables import clock_spans, clock_text

_DAY_S = 86_400
_SLACK_S = 1.0 + 1e-6  # times are written to the second


def timetable_faults(case: Case, world: CheckerWorld, trains: Sequence[Train]) -> Iterator[str]:
    for name, count in Counter(train.id for train in trains).items():
        if count > 1:
            yield f"Train {name} is listed {count} times."
    if case.trains is not None:
        yield from _not_as_given(case.trains, trains)
    else:
        yield from _outside_the_hours(case, trains)
        yield from _off_the_track_or_too_fast(case, world, trains)
        yield from _too_close(case, trains)


def _not_as_given(table: pl.DataFrame, trains: Sequence[Train]) -> Iterator[str]:
    given = defaultdict(list)
    for name, *stop in table.select("train", "line", "station", "seconds", "calls").iter_rows():
        given[name].append(tuple(stop))
    for train in trains:
        stops = zip(train.stations, train.seconds, train.calls, strict=True)
        if given.get(train.id) != [(train.line, *stop) for stop in stops]:
            yield f"Train {train.id} is not as in the case's trains."


def _outside_the_hours(case: Case, trains: Sequence[Train]) -> Iterator[str]:
    spans = clock_spans(case.settings.trains.hours)
    for train in trains:
        start = train.seconds[0]
        if all((start - opens) % _DAY_S > closes - opens + _SLACK_S for opens, closes in spans):
            yield f"Train {train.id} starts at {clock_text(start)}, outside trains.hours."


def _off_the_track_or_too_fast(
    case: Case, world: CheckerWorld, trains: Sequence[Train]
) -> Iterator[str]:
    seconds_a_km = 3600 / case.settings.screening.rail_kmh
    for train in trains:
        stops = zip(train.stations, train.seconds, strict=True)
        for (here, leaves), (there, arrives) in pairwise(stops):
            link = world.tracks.get((train.line, here, there))
            if link is None:
                yield f"Train {train.id} runs from {here} to {there}, no link of line {train.line}."
            elif arrives - leaves < link["km"] * seconds_a_km - _SLACK_S:
                yield f"Train {train.id} runs from {here} to {there} above screening.rail_kmh."


def _too_close(case: Case, trains: Sequence[Train]) -> Iterator[str]:
    entries = defaultdict(list)
    for train in trains:
        for at, link in enumerate(pairwise(train.stations)):
            entries[train.line, *link].append(train.seconds[at] % _DAY_S)
    least_gap = 60 * case.settings.trains.every_min - _SLACK_S
    for (line, here, there), times in entries.items():
        times.sort()
        gaps = (later - earlier for earlier, later in pairwise([*times, times[0] + _DAY_S]))
        if min(gaps) < least_gap:
            yield f"Trains of line {line} from {here} to {there} are closer than trains.every_min."
