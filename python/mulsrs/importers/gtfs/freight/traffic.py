"""When passenger trains enter and leave each piece of track, and where that cannot be known."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from mulsrs.case import Floats
from mulsrs.importers.gtfs.fields import DAY_S, HOUR_S
from mulsrs.importers.gtfs.freight.hours import service_hours, total_s
from mulsrs.importers.gtfs.freight.journeys import Journey, spread
from mulsrs.importers.gtfs.freight.pieces import Piece, PieceDirection, Pieces
from mulsrs.importers.gtfs.options import Hours

# The lines of one metro open and close within so long of each other.
_SLACK_S = 1.5 * HOUR_S
# One track cannot hold two trains this close.
_SAME_MOMENT_S = 15
_MOST = 0.5
_ENTER = 0


@dataclass(frozen=True)
class _Passings:
    line: str
    route: str
    times: Floats  # a row for each train: when it enters the piece, and when it leaves
    inexact_span_s: float | None


class Traffic:
    """The day's passenger trains on each piece. `own_lines` are those that carry freight."""

    def __init__(
        self,
        pieces: Pieces,
        journeys: Sequence[Journey],
        own_lines: Sequence[str],
        line_doubts: Mapping[str, str],
        hours: Hours | None,
    ) -> None:
        self.pieces = pieces
        self.own_lines = frozenset(own_lines)
        self._journeys = journeys
        self._line_doubts = line_doubts
        self._has_given_hours = hours is not None
        self.hours = hours or self._hours_of(self.own_lines)
        self._hours_by_lines: dict[frozenset[str], Hours] = {}
        self._passings: dict[PieceDirection, list[_Passings]] = defaultdict(list)
        for journey in journeys:
            self._add(journey)

    def route(self, journey: Journey) -> tuple[list[PieceDirection], Floats]:
        """The pieces under a journey, and the stages at which they begin and end."""
        headings = []
        stages = [0.0]
        for step, span in zip(pairwise(journey.stations), pairwise(journey.stages), strict=True):
            under = self.pieces.under(journey.line, *step)
            headings += under
            stages += spread(*span, [self.pieces.km(heading.piece) for heading in under])
        return headings, np.array(stages)

    def passings(self, heading: PieceDirection) -> Floats:
        """A row for each train: when it enters, and when it leaves."""
        passings = self._passings.get(heading, [])
        exact = [each.times for each in passings if each.inexact_span_s is None]
        inexact = [each for each in passings if each.inexact_span_s is not None]
        return np.concatenate([np.empty((0, 2)), *exact, _evenly_spaced(inexact)])

    def hours_on(self, piece: Piece) -> Hours:
        """The network's, unless they reach far into the night of the lines on this piece."""
        lines = frozenset(self.pieces.lines_on[piece])
        if self._has_given_hours:
            return self.hours
        if lines not in self._hours_by_lines:
            own = self._hours_of(lines)
            slack_s = min(_SLACK_S, (DAY_S - total_s(own)) / 2)
            is_shorter = total_s(own) + slack_s < total_s(self.hours)
            self._hours_by_lines[lines] = own if is_shorter else self.hours
        return self._hours_by_lines[lines]

    def own_hours(self) -> list[tuple[frozenset[str], Hours]]:
        """The lines for which `hours_on` has given other hours than the network's."""
        return [each for each in self._hours_by_lines.items() if each[1] != self.hours]

    @cached_property
    def twins(self) -> dict[PieceDirection, list[frozenset[str]]]:
        """The pairs of routes that list one set of trains on a piece: most have equal times."""
        twins: dict[PieceDirection, list[frozenset[str]]] = defaultdict(list)
        for heading, passings in self._passings.items():
            times = _entering(passings, lambda each: each.route)
            for a, b in combinations(times, 2):
                same = len(np.intersect1d(times[a], times[b]))
                if same > max(1, _MOST * min(len(times[a]), len(times[b]))):
                    twins[heading].append(frozenset((a, b)))
        return dict(twins)

    def doubt(self, piece: Piece) -> str | None:
        """Why the timetable cannot show what is free on a piece, if it cannot."""
        if doubted := self.pieces.lines_on[piece] & self._line_doubts.keys():
            return self._line_doubts[min(doubted)]
        both_ways = [self._passings.get(PieceDirection(piece, start), []) for start in piece.ends]
        trains = max(sum(len(each.times) for each in passings) for passings in both_ways)
        if trains == 0:
            return "no passenger train runs there that day"
        if trains == 1 and not self._has_given_hours:
            return "one train a day each way shows no hours of service"
        if any(map(_run_at_the_same_moments, both_ways)):
            return "lines that seem to share the track are timed to be on it at the same moments"
        return None

    def _hours_of(self, lines: frozenset[str]) -> Hours:
        journeys = [journey for journey in self._journeys if journey.line in lines]
        return service_hours(each for journey in journeys for each in journey.departures)

    def _add(self, journey: Journey) -> None:
        headings, stages = self.route(journey)
        exact = [each.times for each in journey.departures if each.inexact_span_s is None]
        batches: list[tuple[Floats, float | None]] = [(np.vstack(exact), None)] if exact else []
        batches += [
            (each.times, each.inexact_span_s) for each in journey.departures if each.inexact_span_s
        ]
        for call_times, span_s in batches:
            times = journey.times_at(stages, call_times)
            for index, heading in enumerate(headings):
                own = times[:, index : index + 2]
                self._passings[heading].append(_Passings(journey.line, journey.route, own, span_s))


def _evenly_spaced(periods: Sequence[_Passings]) -> Floats:
    """Where services with only a frequency run at once, their start times say nothing of the gaps.

    An operator would interleave them, so their trains are spread evenly.
    """
    if not periods:
        return np.empty((0, 2))
    times = np.concatenate([period.times for period in periods])
    times = times[np.argsort(times[:, _ENTER], kind="stable")]
    entering = times[:, _ENTER].copy()
    starts = np.array([period.times[0, _ENTER] for period in periods])
    ends = starts + np.array([period.inexact_span_s for period in periods])
    for start, end in pairwise(np.unique([*starts, *ends])):
        first, last = np.searchsorted(entering, [start, end])
        if last - first > 1 and ((starts <= start) & (end <= ends)).sum() > 1:
            even = np.linspace(start, end, last - first, endpoint=False).round()
            times[first:last] += (even - entering[first:last])[:, None]
    return times


def _entering(passings: Sequence[_Passings], key: Callable[[_Passings], str]) -> dict[str, Floats]:
    """The different times of day at which the trains of each line, or route, are timed to enter."""
    times: dict[str, list[Floats]] = defaultdict(list)
    for each in passings:
        if each.inexact_span_s is None:
            times[key(each)].append(each.times[:, _ENTER] % DAY_S)
    return {name: np.unique(np.concatenate(own)) for name, own in times.items()}


def _run_at_the_same_moments(passings: Sequence[_Passings]) -> bool:
    """Whether most trains of two lines nearly coincide. Those that do so exactly are one train."""
    for one, other in combinations(_entering(passings, lambda each: each.line).values(), 2):
        coinciding = (np.diff(np.union1d(one, other)) <= _SAME_MOMENT_S).sum()
        if coinciding > max(1, _MOST * len(one), _MOST * len(other)):
            return True
    return False
