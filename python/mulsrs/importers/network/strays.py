"""Stops whose coordinates put them far off their line."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mulsrs.case import Floats
from mulsrs.importers.geometry import apart_km, farthest_km, steps_km
from mulsrs.importers.network.model import Pattern, Stop, points_of

# Nearer than this to the straight line between its neighbours, no stop is astray.
_LEAST_OFF_KM = 2.5
# Stops are astray if the way through them is this many times as long as the way past them ...
_DETOUR_FACTOR = 2.5
# ... and longer by this much for each: in km, and in the line's own distances between stops.
_LEAST_DETOUR_KM = 3
_LEAST_DETOUR_SPACINGS = 1.5
# A terminus has only one neighbour to go by, and many lie far out.
_LONGEST_LAST_KM = 15
_LONGEST_LAST_SPACINGS = 6
_MOST_IN_A_ROW = 5
# A train that comes back to within this distance has turned round, and made no detour.
_TURNED_ROUND_KM = 0.3
# By how much a straight line may exceed a stated length of track.
_STATED_SLACK = 1.1
_STATED_SLACK_KM = 1.5
_TIE_BREAK_PER_KM = 1e-4


@dataclass(frozen=True)
class Astray:
    """A stop, and the nearest stop in running order that is where it should be."""

    stop: Stop
    route: str
    neighbour: Stop
    km: float  # between the two


def stops_astray(patterns: Sequence[Pattern], *, has_stated_km: bool) -> dict[str, Astray]:
    """By place. Each is judged on the longest pattern that calls there."""
    judged: set[str] = set()
    found = {}
    for pattern in sorted(patterns, key=lambda pattern: (-len(pattern.stops), -pattern.trains)):
        places = tuple(stop.place for stop in pattern.stops)
        if judged.issuperset(place.id for place in places):
            continue
        # The platforms give the lengths, and their parents the stations. Either may be wrong.
        for stops in dict.fromkeys([pattern.stops, places]):
            for stray in _strays(pattern, stops, has_stated_km):
                if stray.stop.place.id not in judged:
                    found[stray.stop.place.id] = stray
        judged.update(place.id for place in places)
    return found


def _strays(pattern: Pattern, stops: Sequence[Stop], has_stated_km: bool) -> Iterator[Astray]:
    points = points_of(stops)
    is_stated = has_stated_km and all(hop.is_measured for hop in pattern.hops)
    sound = _by_stated_km(pattern, points) if is_stated else _by_detours(pattern, points)
    for index in sorted(set(range(len(stops))) - set(sound)):
        following = bisect(sound, index)
        around = [sound[max(following - 1, 0)], sound[min(following, len(sound) - 1)]]
        if farthest_km(points[[index]], points[around]) >= _LEAST_OFF_KM:
            nearest = around[int(np.abs(np.array(around) - index).argmin())]
            km = apart_km(points[index], points[nearest])
            yield Astray(stops[index], pattern.route, stops[nearest], km)


def _by_detours(pattern: Pattern, points: Floats) -> list[int]:
    """The shortest way along the line, where leaving out a stop has a price."""
    count = len(points)
    if count < 3:
        return list(range(count))
    spacing_km = float(np.quantile(steps_km(points), 1 / 3, method="lower"))
    price = max(_LEAST_DETOUR_KM, _LEAST_DETOUR_SPACINGS * spacing_km)
    km = _between(points)
    skipped = _skipped(count)
    along_km = np.append(0, np.cumsum(steps_km(points)))
    is_detour = along_km - along_km[:, None] > _DETOUR_FACTOR * km
    may_skip = is_detour & (skipped <= _MOST_IN_A_ROW) & (km >= _TURNED_ROUND_KM)
    costs = np.where(may_skip | (skipped == 0), km + price * skipped, np.inf)

    end_price = max(_LONGEST_LAST_KM, _LONGEST_LAST_SPACINGS * spacing_km)
    before = end_price * np.arange(count, dtype=float)
    after = before[::-1].copy()
    # A length measured along the track vouches for a far terminus.
    if pattern.hops[0].is_measured:
        before[1:] = np.inf
    if pattern.hops[-1].is_measured:
        after[:-1] = np.inf
    return _cheapest_chain(costs, before, after)


def _by_stated_km(pattern: Pattern, points: Floats) -> list[int]:
    """The most stops of which none is farther from the next than the track between them is long."""
    count = len(points)
    along_km = np.cumsum([0, *(hop.km for hop in pattern.hops)])
    track_km = np.abs(along_km - along_km[:, None])
    km = _between(points)
    costs = _skipped(count) + _TIE_BREAK_PER_KM * np.abs(track_km - km)
    costs[km > _STATED_SLACK * track_km + _STATED_SLACK_KM] = np.inf
    before = np.arange(count, dtype=float)
    return _cheapest_chain(costs, before, before[::-1])


def _between(points: Floats) -> Floats:
    return np.asarray(np.linalg.norm(points - points[:, None], axis=2))


def _skipped(count: int) -> Floats:
    """How many stops lie between each stop and each later one."""
    positions = np.arange(count, dtype=float)
    return positions - positions[:, None] - 1


def _cheapest_chain(costs: Floats, before: Floats, after: Floats) -> list[int]:
    """The rising indices with the least cost of starting, stepping on and ending."""
    best = before.copy()
    previous: dict[int, int] = {}
    for index in range(1, len(best)):
        arriving = best[:index] + costs[:index, index]
        if arriving.min() <= best[index]:
            best[index] = arriving.min()
            previous[index] = int(arriving.argmin())
    chain = [int((best + after).argmin())]
    while chain[-1] in previous:
        chain.append(previous[chain[-1]])
    return chain[::-1]
