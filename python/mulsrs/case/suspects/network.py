"""Signs of missing links and misplaced stations."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import polars as pl

from mulsrs.case.data import CaseData
from mulsrs.case.geometry import Floats, Indices, coordinates, in_space, rows_of
from mulsrs.case.reader.validation import line_stops
from mulsrs.case.suspects.wording import MOST_ROWS, first_and_more, place_named, warning
from mulsrs.errors import Fault
from mulsrs.tables import listed, quoted

_MOST_PARTS_NAMED = 4
# A station between others is astray if its line turns back there, far from its nearer neighbour.
_HAIRPIN_DEGREES = 30
_ASTRAY_KM = 2
_ASTRAY_LINKS = 2  # times its line's median link
# The end of a line has one neighbour, which may be far off for good reason, as at an airport.
_END_ASTRAY_KM = 15
_END_ASTRAY_LINKS = 10


def idle_stations(case: CaseData) -> Iterator[Fault]:
    on_a_line = line_stops(case.links)["station"].implode()
    is_idle = ~case.stations["id"].is_in(on_a_line).to_numpy()
    if is_idle.any():
        index, more = first_and_more(is_idle)
        problem = f"the station {quoted(case.stations['id'][index])} is on no line{more}"
        yield warning(case, "stations", problem, "Add its links, or delete it.", index=index)


def split_lines(case: CaseData) -> Iterator[Fault]:
    for (line,), links in case.links.group_by("line", maintain_order=True):
        stops, parts = _parts(links)
        first_stops = np.unique(parts, return_index=True)[1]
        if len(first_stops) > 1:
            apart = listed(stops.gather(first_stops).to_list())
            problem = f"line {quoted(line)} is split into {len(first_stops)} parts"
            remedy = "Add the missing links, or give each part its own line."
            yield warning(case, "links", f"{problem}: no track of it joins {apart}", remedy)


def split_network(case: CaseData) -> Iterator[Fault]:
    stops, parts = _parts(case.links)
    links = case.links.with_columns(part=parts[rows_of(case.links["from"], stops)])
    lines_by_part = links.group_by("part", maintain_order=True).agg(
        pl.col("line").unique(maintain_order=True)
    )
    if lines_by_part.height < 2 or case.lines.height < 2:
        return
    depot_parts = parts[rows_of(case.depots["station"], stops)]
    described = []
    for part, lines in lines_by_part.head(_MOST_PARTS_NAMED).iter_rows():
        depots = case.depots["id"].filter(pl.Series(depot_parts == part)).to_list()
        described.append(f"{_some('line', lines)} with {_some('depot', depots)}")
    if lines_by_part.height > _MOST_PARTS_NAMED:
        described.append("and more")
    problem = (
        f"the network is in {lines_by_part.height} parts that no interchange joins, "
        f"and parcels stay in their depot's part: {'; '.join(described)}"
    )
    remedy = "If two lines meet, give them one station there."
    yield warning(case, "links", problem, remedy)


def stations_astray(case: CaseData) -> Iterator[Fault]:
    points = in_space(coordinates(case.stations), case.geographic)
    links = case.links.select(
        "line",
        pl.Series("from", rows_of(case.links["from"], case.stations["id"])),
        pl.Series("to", rows_of(case.links["to"], case.stations["id"])),
    )
    astray: dict[int, tuple[str, float]] = {}
    for (line,), own in links.group_by("line", maintain_order=True):
        for station, km in _astray_on_line(own["from"].to_numpy(), own["to"].to_numpy(), points):
            astray.setdefault(station, (line, km))
    for station, (line, km) in list(astray.items())[:MOST_ROWS]:
        problem = (
            f"the station {place_named(case.stations, station)} may be misplaced: "
            f"it is {km:,.1f} km from its nearest neighbour on line {quoted(line)}"
        )
        yield warning(case, "stations", problem, "Check its coordinates and links.", index=station)


def _astray_on_line(starts: Indices, ends: Indices, points: Floats) -> list[tuple[int, float]]:
    """The stations that lie far off, each with the km to its nearest neighbour."""
    link_km = np.linalg.norm(points[starts] - points[ends], axis=1)
    nearest_km = np.full(len(points), np.inf)
    neighbours = defaultdict(list)
    for here, there in ((starts, ends), (ends, starts)):
        np.minimum.at(nearest_km, here, link_km)
        for station, neighbour in zip(here.tolist(), there.tolist(), strict=True):
            neighbours[station].append(neighbour)

    suspects = []
    line_ends = []
    for station, around in neighbours.items():
        km = nearest_km[station]
        if len(around) == 1:
            if km > max(_END_ASTRAY_KM, _END_ASTRAY_LINKS * _usual(link_km)):
                line_ends.append(station)
        elif km > _ASTRAY_KM and _turns_back(points[station], points[around]):
            other_links = link_km[(starts != station) & (ends != station)]
            if km > _ASTRAY_LINKS * _usual(other_links):
                suspects.append(station)
    # A station astray makes its neighbours look so too, but less.
    astray = [
        station
        for station in suspects
        if all(nearest_km[station] >= nearest_km[n] for n in neighbours[station] if n in suspects)
    ]
    astray += [station for station in line_ends if neighbours[station][0] not in astray]
    return [(station, float(nearest_km[station])) for station in astray]


def _usual(link_km: Floats) -> float:
    return float(np.quantile(link_km, 0.5, method="lower")) if len(link_km) else 0.0


def _turns_back(station: Floats, neighbours: Floats) -> bool:
    """Whether all of a station's neighbours lie in about the same direction."""
    directions = neighbours - station
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    return bool((directions @ directions.T).min() > math.cos(math.radians(_HAIRPIN_DEGREES)))


def _parts(links: pl.DataFrame) -> tuple[pl.Series, Indices]:
    """The stations of some links, and the number of the connected part that each is in."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    stops = pl.concat([links["from"], links["to"]]).unique(maintain_order=True)
    ends = (rows_of(links["from"], stops), rows_of(links["to"], stops))
    graph = coo_array((np.ones(links.height), ends), shape=(len(stops), len(stops)))
    return stops, connected_components(graph, directed=False)[1].astype(np.int64)


def _some(noun: str, ids: list[str]) -> str:
    if not ids:
        return f"no {noun}"
    return f"{noun} {listed(ids)}" if len(ids) == 1 else f"{noun}s {listed(ids)}"
