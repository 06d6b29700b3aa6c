"""A run past every station of its line, and when its trains are at each point on the way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from mulsrs.case import Floats
from mulsrs.importers.gtfs.freight.trains import Departures
from mulsrs.importers.network import LineRun, MetroLine, Track


@dataclass(frozen=True, eq=False)
class Journey:
    """A point on the way is a *stage*: 2.5 lies midway from the run's station 2 to station 3."""

    line: str
    run: LineRun
    departures: list[Departures]
    stations: list[str]  # those that it passes without a stop too
    stages: Floats  # of the stations

    @property
    def route(self) -> str:
        return self.run.pattern.route

    @property
    def trains(self) -> int:
        return sum(len(each.times) for each in self.departures)

    def times_at(self, stages: Floats, times: Floats) -> Floats:
        """Whole seconds: a row for each train of `times`, and a column for each stage."""
        calls = [*self.run.calls[:-1], self.run.calls[-2] + 1]
        at_stations = times[:, calls]
        before = np.minimum(stages.astype(int), len(calls) - 2)
        running_s = at_stations[:, before + 1] - at_stations[:, before]
        return np.asarray(np.round(at_stations[:, before] + (stages - before) * running_s))

    def calls(self, departures: Departures) -> NDArray[np.bool_]:
        """At which of the stations those trains stop."""
        is_whole = self.stages == np.floor(self.stages)
        first_calls = [0, *(call + 1 for call in self.run.calls[:-1])]
        is_open = np.logical_or.reduceat(departures.is_open, first_calls)
        is_open[[0, -1]] = True
        return np.asarray(is_whole & is_open[self.stages.astype(int)])


def journeys_of(
    lines: Sequence[MetroLine], tracks: Mapping[str, Track], by_trip: Mapping[str, list[Departures]]
) -> list[Journey]:
    """The runs that have trains on the day."""
    journeys = []
    for line in lines:
        track = tracks[line.id]
        for run in line.runs:
            departures = [each for trip in run.pattern.trips for each in by_trip.get(trip, [])]
            if not departures:
                continue
            stations = [run.stations[0]]
            stages = [0.0]
            for index, hop in enumerate(pairwise(run.stations)):
                steps = track.steps(hop)
                stations += [station for _, station in steps]
                stages += spread(index, index + 1, [track.hop(*step).km for step in steps])
            journeys.append(Journey(line.id, run, departures, stations, np.array(stages)))
    return journeys


def spread(start: float, end: float, lengths_km: Sequence[float]) -> list[float]:
    """The stage at the end of each of these successive lengths, at a steady speed."""
    if len(lengths_km) == 1:
        return [end]
    tiny_km = 1e-6  # keeps the stages rising where a length is 0
    along_km = np.cumsum(np.array(lengths_km) + tiny_km)
    return [*(start + (end - start) * along_km[:-1] / along_km[-1]), end]
