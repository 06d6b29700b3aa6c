"""The regular service as a table of trains."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, permutations

import numpy as np
import polars as pl

from mulsrs.case import Case, rows_of
from mulsrs.plans import Leg, Route
from mulsrs.scheduling import regular_trains
from mulsrs.tables import clock_text


def regular_timetable(case: Case) -> pl.DataFrame:
    """With a through train for every way along a line."""
    routes = [
        Route(depot="", station=stops[-1], parcels=1.0, legs=(Leg(line, stops),))
        for (line,), links in case.links.group_by("line", maintain_order=True)
        for stops in _longest_ways(links)
    ]
    calls = [
        (train.id, train.line, station, clock_text(seconds))
        for train in regular_trains(case, routes)
        for station, seconds in zip(train.stations, train.seconds, strict=True)
    ]
    return pl.DataFrame(calls, ["train", "line", "station", "time"], orient="row")


def _longest_ways(links: pl.DataFrame) -> Iterator[tuple[str, ...]]:
    """The ways of fewest stops between a line's stations that are no part of another."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import shortest_path

    stations = pl.concat([links["from"], links["to"]]).unique(maintain_order=True)
    ends = (rows_of(links["from"], stations), rows_of(links["to"], stations))
    graph = coo_array((np.ones(links.height), ends), shape=(len(stations), len(stations)))
    steps, before = shortest_path(graph.tocsr(), directed=False, return_predecessors=True)
    goes_on = np.zeros(steps.shape, np.bool_)
    for end, beyond in (*zip(*ends, strict=True), *zip(*ends[::-1], strict=True)):
        goes_on[:, end] |= steps[:, beyond] > steps[:, end]
    covered: set[tuple[str, ...]] = set()
    for start, end in np.argwhere(np.isfinite(steps) & (steps > 0) & ~goes_on & ~goes_on.T):
        way = [end]
        while way[-1] != start:
            way.append(before[start, way[-1]])
        stops = tuple(stations.gather(way))
        covered.update(pairwise(stops))
        covered.update(zip(stops, stops[1:], stops[2:], strict=False))
        yield stops
    # Where two ways are equally long, as half-way round a ring, the second needs trains too.
    yield from (way for way in _shortest_pieces(links) if way not in covered)


def _shortest_pieces(links: pl.DataFrame) -> Iterator[tuple[str, ...]]:
    """Each link, and each way through a station that is no junction, in both directions."""
    neighbours = defaultdict(list)
    for start, end in links.select("from", "to").iter_rows():
        neighbours[start].append(end)
        neighbours[end].append(start)
    for station, others in neighbours.items():
        yield from ((station, other) for other in others)
        if len(others) == 2:
            yield from ((before, station, after) for before, after in permutations(others))
