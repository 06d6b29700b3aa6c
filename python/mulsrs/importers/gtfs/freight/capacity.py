"""The train paths that the passenger timetable leaves free on each link."""

from dataclasses import dataclass

import numpy as np

from mulsrs.case import Floats
from mulsrs.importers.gtfs.fields import DAY_S
from mulsrs.importers.gtfs.freight.pieces import Piece, PieceDirection
from mulsrs.importers.gtfs.freight.shared_track import Link
from mulsrs.importers.gtfs.freight.traffic import Traffic
from mulsrs.importers.gtfs.options import Span
from mulsrs.importers.network import BuiltNetwork, edge

_ROUNDING = 1e-9


@dataclass(frozen=True)
class FreePaths:
    """Each link has a count of freight trains a day each way, or a reason why it has none."""

    of_link: dict[Link, float]
    doubts: dict[Link, str]


def free_paths(network: BuiltNetwork, traffic: Traffic, headway_s: float) -> FreePaths:
    """Counts the gaps on each piece of track, and splits them evenly among the lines on it."""
    doubts = {piece: traffic.doubt(piece) for piece in traffic.pieces.lines_on}
    per_line = {
        piece: _paths_on(piece, traffic, headway_s) / len(lines & traffic.own_lines)
        for piece, lines in traffic.pieces.lines_on.items()
        if lines & traffic.own_lines and not doubts[piece]
    }
    paths = FreePaths({}, {})
    for line, track in network.tracks.items():
        for ends in track.links:
            under = [heading.piece for heading in traffic.pieces.under(line, *ends)]
            link = Link(line, edge(*ends))
            if doubt := next(filter(None, map(doubts.get, under)), None):
                paths.doubts[link] = doubt
            else:
                paths.of_link[link] = min(per_line[piece] for piece in under)
    return paths


def count_paths(passenger_times: Floats, headway_s: float, span: Span) -> int:
    """How many trains fit in the span, each a headway clear of every other. Days are alike."""
    start, end = span
    daily = np.unique(passenger_times % DAY_S)
    if end - start >= DAY_S:
        start = daily[0] if len(daily) else 0
        end = start + DAY_S
    midnights = DAY_S * (start // DAY_S + np.arange(-1, 3))
    times = np.concatenate([[-np.inf], (midnights[:, None] + daily).ravel(), [np.inf]])
    earliest = np.maximum(times[:-1] + headway_s, start)
    latest = np.minimum(times[1:], end) - headway_s
    room_s = (latest - earliest)[latest >= earliest]
    return int((np.floor(room_s / headway_s + _ROUNDING) + 1).sum())


def _paths_on(piece: Piece, traffic: Traffic, headway_s: float) -> int:
    """In the direction that has fewer."""
    both_ways = (traffic.passings(PieceDirection(piece, start))[:, 0] for start in piece.ends)
    hours = traffic.hours_on(piece)
    return min(sum(count_paths(times, headway_s, span) for span in hours) for times in both_ways)
