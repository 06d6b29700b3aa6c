"""Rare trips that contradict the track of the regular ones: mistakes, and replacement buses."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from mulsrs.importers.network.lines import LineRun, MetroLine
from mulsrs.importers.network.model import Edge, Hop, Pattern, edge, points_of
from mulsrs.importers.network.ways import shortest_way

# Shares of the trains on a line's busiest hop. Below the first, a hop is no proof of its own track.
RARE_SHARE = 0.15
# Below the second, neither is a row of stops beside the line.
VERY_RARE_SHARE = 0.05
_BESIDE_KM = 0.5
_CUT_OFF_FACTOR = 1.1


def rare_hops(runs: Iterable[LineRun], share: float = RARE_SHARE) -> set[Edge]:
    """Those that few of a line's trains make."""
    trains: Counter[Edge] = Counter()
    for run in runs:
        for step in pairwise(run.stations):
            trains[edge(*step)] += run.pattern.trains
    busiest = max(trains.values())
    return {ends for ends, count in trains.items() if count < share * busiest}


def contradictory_patterns(lines: Sequence[MetroLine]) -> dict[Pattern, str]:
    """The patterns to leave out, each with what it does."""
    served = {station for line in lines for station in _regular_track(line, VERY_RARE_SHARE)}
    found = {}
    for line in lines:
        regular = _regular_track(line, RARE_SHARE)
        for run in line.runs:
            if station := _turns_back_at(run, regular):
                name = line.stops_at[station][0].place.name
                found[run.pattern] = f"has its stops out of order at {name}"
            elif beside := _stops_beside(run, line, served):
                name = line.stops_at[beside[0]][0].place.name
                found[run.pattern] = f"runs beside the line by {name}, as a replacement bus would"
    return found


def _regular_track(line: MetroLine, share: float) -> dict[str, dict[str, Hop]]:
    rare = rare_hops(line.runs, share)
    neighbours: dict[str, dict[str, Hop]] = defaultdict(dict)
    for run in line.runs:
        for (a, b), hop in zip(pairwise(run.stations), run.hops, strict=True):
            if edge(a, b) not in rare:
                neighbours[a][b] = hop
                neighbours[b][a] = hop
    return dict(neighbours)


def _turns_back_at(run: LineRun, regular: dict[str, dict[str, Hop]]) -> str | None:
    """Where a run that calls at each station once would have to reverse on the regular track."""
    if len(set(run.stations)) < len(run.stations):
        return None
    passed = [run.stations[0]]
    for (a, b), hop in zip(pairwise(run.stations), run.hops, strict=True):
        way = None if b in regular.get(a, {}) else shortest_way(regular, a, b)
        if way is None or (hop.is_drawn and way.km > _CUT_OFF_FACTOR * hop.km):
            passed.append(b)
        else:
            passed += way.stations[1:]
    turns = zip(passed, passed[1:], passed[2:], strict=False)
    return next((here for before, here, after in turns if before == after), None)


def _stops_beside(run: LineRun, line: MetroLine, served: set[str]) -> list[str]:
    """The run's stops that no regular train serves, if most stand by stations that it misses."""
    own = [station for station in run.stations if station not in served]
    missed = sorted(served.intersection(line.stops_at).difference(run.stations))
    if not own or not missed:
        return []
    own_points = points_of(line.stops_at[station][0] for station in own)
    missed_points = points_of(line.stops_at[station][0] for station in missed)
    nearest_km = np.linalg.norm(own_points[:, None] - missed_points, axis=2).min(axis=1)
    beside = [station for station, km in zip(own, nearest_km, strict=True) if km <= _BESIDE_KM]
    return beside if 2 * len(beside) > len(own) else []
