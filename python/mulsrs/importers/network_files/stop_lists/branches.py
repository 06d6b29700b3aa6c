"""Branches and spurs that a list does not mark: they follow their trunk, or stand within it.

A hop from one row to the next is false if a much shorter link would join what lies on its two
sides. The stops' codes, where they jump, lower the bar.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mulsrs.importers.network import name_key
from mulsrs.importers.network_files.stop_lists.codes import are_running, follows, parent_code
from mulsrs.importers.network_files.stop_lists.rows import StopRow, row_points

SAME_STOP_KM = 0.3

# How many times as long as the link that would replace it a false hop is, at the least.
_WHERE_CODES_JUMP = 1.15
_WHERE_TRAINS_WOULD_REVERSE = 1.3
_OTHERWISE = 2
_MORE_FOR_A_FAR_END = 1  # of either side: the two ends of a ring are close, but not for this reason
_REVERSAL_COSINE = 0.64  # of 50 degrees between the ways in and out
# In the line's usual hops.
_SHORTEST_FALSE_HOP = 1.25
_LONGEST_NEW_LINK = 5
_LEAST_STRAY_HOP = 1.5
_FAR_FROM_THE_LINE = 3
_MOST_STRAYS_NEARBY = 2  # in a row: more are a branch, unless they are far from the line
_MOST_STRAYS = 5
_ON_THE_WAY = 1.15  # a stop lies between two if going by it is no longer than this many times

Pair = tuple[int, int]


class Mend(NamedTuple):
    """A link that the rows do not give, and the hop that it replaces, if any."""

    link: tuple[StopRow, StopRow]
    instead_of: tuple[StopRow, StopRow] | None


class LineGraph:
    """The stops of a line, joined as its runs of rows have them. A stop goes by its first row."""

    def __init__(self, runs: Sequence[Sequence[StopRow]]) -> None:
        self._rows = list(dict.fromkeys(row for run in runs for row in run))
        self._points = row_points(self._rows)
        self._stop = self._stops()
        self._runs = [[self._stop[row] for row in run] for run in runs]
        self._hops = list(
            dict.fromkeys((a, b) for run in self._runs for a, b in pairwise(run) if a != b)
        )
        self._next: dict[int, set[int]] = {stop: set() for stop in self._stop.values()}
        for hop in self._hops:
            self._join(*hop)
        self._usual_km = float(np.median([self._km(*hop) for hop in self._hops] or [np.inf]))
        self._codes = [row.code or row.order for row in self._rows]
        if not are_running(self._codes):
            self._codes = [row.order for row in self._rows]
        self._has_codes = are_running(self._codes)
        self._new_links: dict[Pair, Pair | None] = {}  # end and junction, with the hop replaced
        self._strays = {stop for run in self._runs for stop in self._strays_in(run)}

    def are_joined(self, a: StopRow, b: StopRow) -> bool:
        return self._stop[a] == self._stop[b] or self._stop[b] in self._next[self._stop[a]]

    def is_listed_again(self, row: StopRow) -> bool:
        return self._rows[self._stop[row]] != row

    def mend(self, vouched_for: set[tuple[StopRow, StopRow]]) -> list[Mend]:
        """Replaces the false hops, longest first, and joins loose runs to the rest."""
        sound = {(self._stop[a], self._stop[b]) for a, b in vouched_for}
        links = self._new_links
        for hop in sorted(self._hops, key=lambda hop: -self._km(*hop)):
            if hop not in sound and self._is_suspect(*hop):
                self._cut(*hop)
                link = self._better_link(*hop)
                self._join(*(link or hop))
                if link:
                    links[link] = hop
        links |= dict.fromkeys(self._loose_ends())
        for end, junction in list(links):
            if (following := self._beyond(end, junction)) is not None:
                self._cut(junction, following)
                self._join(end, following)
                links[end, following] = (junction, following)
        rows = self._rows
        return [
            Mend((rows[junction], rows[end]), hop and (rows[hop[0]], rows[hop[1]]))
            for (end, junction), hop in links.items()
            if junction in self._next[end]
        ]

    def turning_points(self) -> Iterator[StopRow]:
        """The stops at which a train would have to reverse, as at the end of a spur."""
        for stop, around in self._next.items():
            if len(around) == 2 and self._strays.isdisjoint([stop, *around]):
                before, after = around
                if self._reverses(before, stop, after):
                    yield self._rows[stop]

    def _stops(self) -> dict[StopRow, int]:
        namesakes: dict[str, list[int]] = defaultdict(list)
        stops = {}
        for index, row in enumerate(self._rows):
            earlier = namesakes[name_key(row.name)]
            near = (other for other in earlier if self._km(index, other) <= SAME_STOP_KM)
            stops[row] = next(near, index)
            if stops[row] == index:
                earlier.append(index)
        return stops

    def _strays_in(self, run: list[int]) -> Iterator[int]:
        """Stops that the line leaves its way for and comes back from: wrong coordinates."""
        for first in range(1, len(run) - 1):
            in_km = self._km(run[first - 1], run[first])
            if in_km <= _LEAST_STRAY_HOP * self._usual_km or self._junction_by_code(run[first]):
                continue
            for after in range(first + 1, min(first + _MOST_STRAYS + 1, len(run))):
                past_km = self._km(run[first - 1], run[after])
                out_km = self._km(run[after - 1], run[after])
                is_back = after == first + 1 or out_km > _LEAST_STRAY_HOP * self._usual_km
                if is_back and min(in_km, out_km) > past_km:
                    if after - first <= _MOST_STRAYS_NEARBY or self._are_far(run[first:after]):
                        yield from run[first:after]
                    break

    def _are_far(self, stops: list[int]) -> bool:
        others = self._next.keys() - stops
        km = min(self._km(stop, self._nearest(stop, others)) for stop in stops)
        return km > _FAR_FROM_THE_LINE * self._usual_km

    def _is_suspect(self, a: int, b: int) -> bool:
        if b not in self._next[a] or self._strays & {a, b} or self._junction_by_code(b) == [a]:
            return False
        return self._codes_jump(a, b) or self._km(a, b) > _SHORTEST_FALSE_HOP * self._usual_km

    def _codes_jump(self, a: int, b: int) -> bool:
        return self._has_codes and not follows(self._codes[a], self._codes[b])

    def _junction_by_code(self, stop: int) -> list[int]:
        """The one stop whose code is R3, if this one's is R3A; or else none."""
        parent = parent_code(self._codes[stop])
        found = [each for each in self._next if self._codes[each] == parent] if parent else []
        return found[:1]

    def _better_link(self, a: int, b: int) -> Pair | None:
        """The end of one side and its junction on the other, for a hop that has just been cut."""
        before, after = self._part(a), self._part(b)
        if b in before:
            return None
        for junction in self._junction_by_code(b):
            if junction in before and self._km(b, junction) < self._km(a, b):
                return b, junction
        far_ends = {self._far_end(a), self._far_end(b)} - {a, b}
        links = []
        for end in (b, a, *sorted(far_ends)):
            others, other_end = (before, a) if end in after else (after, b)
            junction = self._nearest(end, others - self._strays)
            factor = self._least_factor((a, b), end, other_end, junction)
            factor += _MORE_FOR_A_FAR_END * len(far_ends & {end, junction})
            km = self._km(end, junction)
            if factor * km < self._km(a, b) and km <= _LONGEST_NEW_LINK * self._usual_km:
                links.append((km, end, junction))
        return min(links)[1:] if links else None

    def _least_factor(self, hop: Pair, end: int, other_end: int, junction: int) -> float:
        # The hop leaves a branch that was listed from its far end, to go on along the trunk.
        is_after_a_branch = (junction, other_end) in self._new_links
        if self._codes_jump(*hop) or is_after_a_branch:
            return _WHERE_CODES_JUMP
        # A spur of one stop looks just like a stop that is a little astray.
        around = self._next[other_end]
        reverses = any(self._reverses(stop, other_end, end) for stop in around)
        is_branch = end in hop and junction not in around
        return _WHERE_TRAINS_WOULD_REVERSE if is_branch and reverses else _OTHERWISE

    def _loose_ends(self) -> Iterator[Pair]:
        """Joins each run that shares no stop with the first to the stop nearest to its ends."""
        while len(trunk := self._part(self._runs[0][0])) < len(self._next):
            ends = [end for run in self._runs for end in (run[0], run[-1]) if end not in trunk]
            links = [(end, self._nearest(end, trunk)) for end in ends]
            link = min(links, key=lambda link: self._km(*link), default=None)
            if link is None or self._km(*link) > _LONGEST_NEW_LINK * self._usual_km:
                return
            self._join(*link)
            yield link

    def _beyond(self, end: int, junction: int) -> int | None:
        """The junction's neighbour, if a spur of one stop is really a stop on the way there."""
        if len(self._next[end]) > 1:
            return None
        for other in sorted(self._next[junction] - {end}):
            by_it_km = self._km(junction, end) + self._km(end, other)
            if by_it_km <= _ON_THE_WAY * self._km(junction, other):
                return other
        return None

    def _reverses(self, before: int, stop: int, after: int) -> bool:
        back, on = self._points[[before, after]] - self._points[stop]
        return bool(back @ on > _REVERSAL_COSINE * self._km(stop, before) * self._km(stop, after))

    def _part(self, stop: int) -> set[int]:
        part, queue = {stop}, [stop]
        while queue:
            new = self._next[queue.pop()] - part
            part |= new
            queue += new
        return part

    def _far_end(self, start: int) -> int:
        """The other end of the chain that starts here; or the start, if it has none."""
        before, stop = start, start
        while len(onward := self._next[stop] - {before}) == 1:
            before, [stop] = stop, onward
        return start if onward else stop

    def _nearest(self, stop: int, others: set[int]) -> int:
        candidates = sorted(others)
        km = np.linalg.norm(self._points[candidates] - self._points[stop], axis=1)
        return candidates[int(km.argmin())]

    def _km(self, a: int, b: int) -> float:
        return math.dist(self._points[a], self._points[b])

    def _join(self, a: int, b: int) -> None:
        self._next[a].add(b)
        self._next[b].add(a)

    def _cut(self, a: int, b: int) -> None:
        self._next[a].discard(b)
        self._next[b].discard(a)
