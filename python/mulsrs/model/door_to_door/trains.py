"""The stops of a case's trains or, where it has none, of the ways along its lines."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import islice, pairwise

import numpy as np
import polars as pl

from mulsrs.case import Case, rows_of
from mulsrs.errors import Fault, InputError
from mulsrs.model.arrays import Floats
from mulsrs.model.door_to_door.problem import StopTable

MAX_WAYS_ON_A_LINE = 2000

Neighbours = dict[str, dict[str, float]]
"""By station: the km to each of the next."""
Path = tuple[str, ...]


def whole_cages(case: Case, room: Floats) -> Floats:
    """What cages can fill of some room, where there are cages."""
    cage = case.settings.trains.cage_parcels
    return room if cage is None else cage * np.floor(room / cage + 1e-9)


def stops_of(case: Case) -> StopTable:
    trains = _ways_as_trains(case) if case.trains is None else case.trains
    backward = case.links.rename({"from": "to", "to": "from"})
    tracks = pl.concat(links.select("line", "from", "to") for links in (case.links, backward))
    stops = trains.with_columns(
        number=pl.col("train").rle_id(), to=pl.col("station").shift(-1).over("train")
    ).join(
        tracks.rename({"from": "station"}).with_row_index("track"),
        ["line", "station", "to"],
        "left",
        maintain_order="left",
    )
    train = stops["number"].to_numpy().astype(np.int64)
    station = rows_of(stops["station"], case.stations["id"])
    room = stops["room"].to_numpy()
    room_moved = np.full(len(train), np.inf)
    if case.settings.trains.capacity is not None:
        room = whole_cages(case, np.minimum(room, case.settings.trains.capacity))
        is_midway = (np.diff(train, prepend=-1) == 0) & (np.diff(train, append=-1) == 0)
        per_stop = whole_cages(case, case.stations["parcels_per_stop"].to_numpy())
        room_moved[is_midway] = per_stop[station[is_midway]]
    return StopTable(
        train=train,
        line=rows_of(stops["line"], case.lines["id"]),
        station=station,
        track=stops["track"].fill_null(0).to_numpy().astype(np.int64),
        minute=stops["seconds"].to_numpy() / 60,
        calls=stops["calls"].to_numpy(),
        room=room,
        room_moved=room_moved,
    )


def _ways_as_trains(case: Case) -> pl.DataFrame:
    """Each has room for all parcels on all their legs. No way turns back."""
    seconds_a_km = 3600 / case.settings.screening.rail_kmh
    room = case.demand["parcels"].sum() * (case.hubs.height + 1)
    rows: list[tuple[object, ...]] = []
    for (line,), links in case.links.group_by("line", maintain_order=True):
        neighbours: Neighbours = defaultdict(dict)
        for start, end, km in links.select("from", "to", "km").iter_rows():
            neighbours[start][end] = neighbours[end][start] = km
        has_limits = links["capacity"].is_finite().any()
        for path in _longest_of(_every_way(neighbours) if has_limits else _shortest(neighbours)):
            km = np.cumsum([0, *(neighbours[start][end] for start, end in pairwise(path))])
            train = len(rows)
            rows += [(train, line, *stop) for stop in zip(path, seconds_a_km * km, strict=True)]
    schema = {"train": pl.Int64, "line": pl.String, "station": pl.String, "seconds": pl.Float64}
    return pl.DataFrame(rows, schema, orient="row").with_columns(calls=True, room=float(room))


def _shortest(neighbours: Neighbours) -> list[Path]:
    """From each station to each other. A longer way can help only where links fill up."""
    paths: list[Path] = []
    for origin in neighbours:
        reached = set()
        queue: list[tuple[float, Path]] = [(0.0, (origin,))]
        while queue:
            km, path = heappop(queue)
            if path[-1] not in reached:
                reached.add(path[-1])
                paths.append(path)
                for station, further in neighbours[path[-1]].items():
                    heappush(queue, (km + further, (*path, station)))
    return paths


def _every_way(neighbours: Neighbours) -> list[Path]:
    def ways() -> Iterator[Path]:
        begun: list[Path] = [(station,) for station in neighbours]
        while begun:
            yield (path := begun.pop())
            begun += [(*path, next_) for next_ in neighbours[path[-1]] if next_ not in path]

    most = MAX_WAYS_ON_A_LINE * len(neighbours)
    paths = list(islice(ways(), most + 1))
    if len(paths) > most:
        problem = "a line with limited links has too many loops to be planned without its trains"
        raise InputError(Fault(problem, "Give trains.csv, which `mulsrs prepare` can write."))
    return paths


def _longest_of(paths: list[Path]) -> list[Path]:
    """Those that are not part of another."""
    parts = {part for path in paths for part in (path[1:], path[:-1])}
    return [path for path in paths if len(path) > 1 and path not in parts]
