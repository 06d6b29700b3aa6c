"""From the stretches that a list gives to those that trains run: its branches in their places."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from mulsrs.errors import Fault, InputError
from mulsrs.importers.geometry import apart_km, steps_km
from mulsrs.importers.network import name_key
from mulsrs.importers.network_files.rails import Rails
from mulsrs.importers.network_files.stop_lists.branches import SAME_STOP_KM, LineGraph, Mend
from mulsrs.importers.network_files.stop_lists.marks import split_mark
from mulsrs.importers.network_files.stop_lists.order import ListedStops, check_size
from mulsrs.importers.network_files.stop_lists.rows import StopRow, row_points
from mulsrs.tables import listed, quoted

# Rows in no order zigzag: this many times as far as the shortest tree through their stops.
_ZIGZAG_FACTOR = 2.2
_LEAST_ZIGZAG_FACTOR = 1.1  # where the rows are known to promise no order
# A line has at most one branch for so many stops, if it zigzags and if it does not.
_STOPS_A_BRANCH = {True: 8, False: 4}
_LEAST_RING_STOPS = 8
_MOST_NAMES = 20


class ListLayout:
    """`stretches` has each line's track. `notes` and `warnings` say what was inferred."""

    def __init__(self, listed_stretches: Sequence[ListedStops], *, is_unordered: bool) -> None:
        self.stretches: list[ListedStops] = []
        self.notes: list[str] = []
        self.warnings: list[Fault] = []
        self._turns: list[str] = []
        lines: dict[str, list[ListedStops]] = defaultdict(list)
        for stretch in listed_stretches:
            lines[stretch.rows[0].line] += _at_repeated_stops(stretch)
        by_nearness = []
        for line, own in lines.items():
            rows = [row for stretch in own for row in stretch.rows]
            has_order = any(row.order or row.distance for row in rows)
            if is_unordered and not has_order and _zigzag(own, _LEAST_ZIGZAG_FACTOR):
                self.stretches += _by_nearness(rows)
                by_nearness.append(line)
            else:
                self.stretches += self._mended(own)
        if by_nearness:
            problem = (
                f"The stops of {listed(by_nearness, _MOST_NAMES)} are in no order, "
                "so each was joined to its nearest neighbours"
            )
            remedy = "Check them on the map. A column order, or the lines' track, settles it."
            self.warnings.append(Fault(problem, remedy))
        if self._turns:
            self.notes.append(
                f"A line turns back at {listed(self._turns, _MOST_NAMES)}. "
                "If that ends a spur, list the junction again after it."
            )

    def _mended(self, stretches: list[ListedStops]) -> list[ListedStops]:
        graph = LineGraph([stretch.rows for stretch in stretches])
        stated = {
            hop
            for stretch in stretches
            for hop, km in zip(pairwise(stretch.rows), stretch.km, strict=True)
            if np.isfinite(km)
        }
        from_junctions = {
            (first, stretch.rows[1])
            for stretch in stretches
            if stretch.rows[1:] and graph.is_listed_again(first := stretch.rows[0])
        }
        mends = graph.mend(vouched_for=stated | from_junctions)
        kept = [piece for stretch in stretches for piece in _pieces(stretch, graph)]
        stops = sum(len(stretch.rows) for stretch in stretches)
        zigzag = _zigzag(stretches, _ZIGZAG_FACTOR)
        cuts = sum(mend.instead_of is not None for mend in mends)
        is_beyond_mending = cuts > max(2 - bool(zigzag), stops // _STOPS_A_BRANCH[bool(zigzag)])
        if is_beyond_mending or _zigzag(kept, _ZIGZAG_FACTOR):
            fault = zigzag or _zigzag([*stretches, *kept], _LEAST_ZIGZAG_FACTOR)
            if fault:
                raise InputError(fault)
        self.warnings += map(_told, mends)
        if not stated:
            self._turns += [row.name for row in graph.turning_points()]
        return [*kept, *(_unmeasured(mend.link) for mend in mends)]


def distinct_stops(rows: Sequence[StopRow]) -> list[StopRow]:
    """Without the second platforms and the entrances of a station, and from west to east."""
    kept: dict[str, list[StopRow]] = defaultdict(list)
    for row in rows:
        namesakes = kept[name_key(row.name)]
        if not any(_are_near(row, other) for other in namesakes):
            namesakes.append(row)
    stops = [row for namesakes in kept.values() for row in namesakes]
    return sorted(stops, key=lambda row: (row.lon, row.lat))


def _are_near(a: StopRow, b: StopRow) -> bool:
    return apart_km(*row_points([a, b])) <= SAME_STOP_KM


def _unmeasured(rows: Sequence[StopRow]) -> ListedStops:
    return ListedStops(list(rows), np.full(len(rows) - 1, np.nan))


def _cut(stretch: ListedStops, starts: Sequence[int]) -> list[ListedStops]:
    bounds = pairwise([0, *starts, len(stretch.rows)])
    return [
        ListedStops(stretch.rows[start:end], stretch.km[start : end - 1]) for start, end in bounds
    ]


def _at_repeated_stops(stretch: ListedStops) -> list[ListedStops]:
    """A stop that is listed again starts a branch or, in the last row, closes a ring or loop.

    The first stop closes a ring too, if it is no farther from the row before than others are.
    """
    rows = stretch.rows
    hops_km = steps_km(row_points(rows))
    seen: dict[str, StopRow] = {}
    starts = []
    for index, row in enumerate(rows[:-1]):
        name, _ = split_mark(row.name)
        if name in seen and _are_near(row, seen[name]):
            starts.append(index)
        seen[name] = row
    back = starts[0] if starts else 0
    is_back = back >= _LEAST_RING_STOPS and rows[back].name == rows[0].name
    if is_back and hops_km[back - 1] <= hops_km[: back - 1].max():
        starts = sorted({back + 1, *starts[1:]})
    return _cut(stretch, starts)


def _pieces(stretch: ListedStops, graph: LineGraph) -> Iterator[ListedStops]:
    hops = enumerate(pairwise(stretch.rows), start=1)
    for piece in _cut(stretch, [index for index, hop in hops if not graph.are_joined(*hop)]):
        if len(piece.rows) > 1:
            yield piece


def _by_nearness(rows: list[StopRow]) -> list[ListedStops]:
    check_size(rows)
    stops = distinct_stops(rows)
    branches = Rails([], row_points(stops)).along_the_track()
    return [_unmeasured([stops[index] for index in branch]) for branch in branches if branch[1:]]


def _zigzag(stretches: Sequence[ListedStops], factor: float) -> Fault | None:
    """That of the first stretch without distances whose stops are sorted by name, or not at all."""
    for stretch in stretches:
        if np.isfinite(stretch.km).any():
            continue
        points = row_points(stretch.rows)
        spots = np.unique(points, axis=0)
        tree_km = minimum_spanning_tree(np.linalg.norm(spots - spots[:, None], axis=2)).sum()
        km = steps_km(points).sum()
        if km > factor * tree_km:
            first = stretch.rows[0]
            problem = (
                f"the stops of {quoted(first.line)} are not in running order: "
                f"they zigzag over {km:,.0f} km, where {tree_km:,.0f} km would join them"
            )
            remedy = (
                "Sort the rows, or add a column order or distance. "
                "To join each stop to its nearest neighbours, give --unordered."
            )
            return Fault(problem, remedy, first.file, first.number)
    return None


def _told(mend: Mend) -> Fault:
    junction, end = mend.link
    problem = f"on line {quoted(end.line)}, took {_link(junction, end)} for a link"
    if mend.instead_of:
        problem += f", and not {_link(*mend.instead_of)} as the rows have it"
    else:
        problem += ", since nothing else joins that branch to the line"
    remedy = "If that is wrong, list the right junction again, in the row before its branch."
    return Fault(problem, remedy, end.file, end.number)


def _link(a: StopRow, b: StopRow) -> str:
    return f"{quoted(a.name)}–{quoted(b.name)} ({apart_km(*row_points([a, b])):.2f} km)"
