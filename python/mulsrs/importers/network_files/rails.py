"""The ways between a route's stops along its own track, in whatever order that is drawn."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree

from mulsrs.case import Floats, in_space
from mulsrs.importers.geometry import apart_km, nearest_shares
from mulsrs.importers.network import Hop, is_plausible

Position = tuple[float, float]
Step = tuple[Position, Position]  # a straight piece of track, in longitudes and latitudes

_OFF_TRACK_KM = 0.3
# A stop belongs to every track this little farther than the nearest, such as the other direction's.
_TRACK_SPACING_KM = 0.03
# Track is cut into pieces this short, so that no two stations lie on one.
_PIECE_KM = 0.1
_MOST_PIECES = 100
_TINY_KM = 1e-7  # to a sparse graph, a length of 0 is no edge
# A stop lies between two others if going by it adds less than this, and it is at neither.
_BETWEEN_KM = 0.05
_SAME_STATION_KM = 0.15
# Without track to go by, stops are out of order only if they zigzag this much.
_ZIGZAG_FACTOR = 1.5


class Rails:
    """A graph of a route's track. The stops are its first vertices, and go by their index."""

    def __init__(self, track: Iterable[Step], stop_points: Floats) -> None:
        self._count = len(stop_points)
        self._points: list[Floats] = list(stop_points)
        self._edges: dict[tuple[int, int], float] = {}
        self._add_track(track)
        self._attach_stops()
        size = len(self._points)
        ends = np.array(list(self._edges), dtype=np.int32).reshape(-1, 2)
        lengths = np.array(list(self._edges.values())) + _TINY_KM
        graph = coo_array((lengths, (ends[:, 0], ends[:, 1])), shape=(size, size)).tocsr()
        stops = np.arange(self._count)
        km, self._before = dijkstra(graph, directed=False, indices=stops, return_predecessors=True)
        straight_km = np.linalg.norm(stop_points - stop_points[:, None], axis=2)
        self._is_joined = np.isfinite(km[:, stops])
        self._km = np.where(self._is_joined, km[:, stops], straight_km)

    def hop(self, a: int, b: int) -> Hop:
        """Along the track or, where that has a gap, straight."""
        ends = np.array([self._points[a], self._points[b]])
        straight_km = apart_km(*ends)
        if not (self._is_joined[a, b] and is_plausible(self._km[a, b], straight_km)):
            return Hop(straight_km, ends, is_measured=False)
        backwards = [b]
        while backwards[-1] != a:
            backwards.append(int(self._before[a, backwards[-1]]))
        course = np.array([self._points[vertex] for vertex in reversed(backwards)])
        return Hop(float(self._km[a, b]), course, is_measured=True)

    def in_running_order(self) -> list[list[int]] | None:
        """None if the stops are listed so. Else their rows along the track, one for each branch."""
        tree = minimum_spanning_tree(self._km + _TINY_KM)
        listed_km = np.diagonal(self._km, offset=1).sum()
        passes_a_stop = any(self._passes_a_stop(a, b) for a, b in pairwise(range(self._count)))
        is_round_trip = self._km[0, -1] < _SAME_STATION_KM
        zigzags = listed_km > _ZIGZAG_FACTOR * tree.sum() and not is_round_trip
        if not (passes_a_stop or (zigzags and not self._is_joined.all())):
            return None
        return self.along_the_track()

    def along_the_track(self) -> list[list[int]]:
        """The stops in rows, one for each branch. Without track, the nearest are neighbours."""
        tree = minimum_spanning_tree(self._km + _TINY_KM)
        from_first_km = dijkstra(tree, directed=False, indices=[0])
        root = int(from_first_km.argmax())
        _, [before] = dijkstra(tree, directed=False, indices=[root], return_predecessors=True)
        rows = []
        for leaf in sorted(set(range(self._count)) - set(before.tolist())):
            row = [leaf]
            while row[-1] != root:
                row.append(int(before[row[-1]]))
            rows.append(row[::-1])
        first_row = rows[0]
        is_ring = len(rows) == 1 and self._is_joined.all() and len(first_row) > 2
        if is_ring and not self._passes_a_stop(first_row[-1], root):
            first_row.append(root)
        return rows

    def closes_a_ring(self) -> bool:
        """Whether the track leads on from the last stop to the first, past no other."""
        last = self._count - 1
        is_joined = last > 1 and self._is_joined.all() and self._km[0, last] > _SAME_STATION_KM
        is_way_back = self._km[0, last] >= np.diagonal(self._km, offset=1).sum() - _BETWEEN_KM
        return bool(is_joined and not is_way_back and not self._passes_a_stop(0, last))

    def _passes_a_stop(self, a: int, b: int) -> bool:
        if not self._is_joined[a, b]:
            return False
        is_on_the_way = self._km[a] + self._km[b] <= self._km[a, b] + _BETWEEN_KM
        is_elsewhere = np.minimum(self._km[a], self._km[b]) > _SAME_STATION_KM
        return bool((self._is_joined[a] & is_on_the_way & is_elsewhere).any())

    def _add_track(self, track: Iterable[Step]) -> None:
        steps = dict.fromkeys((a, b) for a, b in track if a != b)
        positions = dict.fromkeys(position for step in steps for position in step)
        vertex_of = {position: self._count + index for index, position in enumerate(positions)}
        if positions:
            self._points += list(in_space(np.array(list(positions)), geographic=True))
        for a, b in steps:
            self._add_pieces(vertex_of[a], vertex_of[b])

    def _add_pieces(self, a: int, b: int) -> None:
        km = apart_km(self._points[a], self._points[b])
        pieces = min(max(math.ceil(km / _PIECE_KM), 1), _MOST_PIECES)
        inner = range(len(self._points), len(self._points) + pieces - 1)
        if inner:
            self._points += list(np.linspace(self._points[a], self._points[b], pieces + 1)[1:-1])
        for step in pairwise([a, *inner, b]):
            self._edges[step] = km / pieces

    def _attach_stops(self) -> None:
        """Each to both ends of the pieces beside it, by the km along them."""
        if not self._edges:
            return
        pieces = list(self._edges.items())
        points = np.array(self._points)
        starts, ends = points[np.array(list(self._edges)).T]
        for stop in range(self._count):
            [shares], [off_km] = nearest_shares(points[[stop]], starts, ends)
            reach_km = min(off_km.min() + _TRACK_SPACING_KM, _OFF_TRACK_KM)
            is_abreast = (shares > 0) & (shares < 1)
            is_nearest = off_km <= off_km.min() + _TINY_KM
            for index in np.flatnonzero((off_km <= reach_km) & (is_abreast | is_nearest)).tolist():
                (a, b), km = pieces[index]
                for vertex, along_km in ((a, shares[index] * km), (b, (1 - shares[index]) * km)):
                    known_km = self._edges.get((stop, vertex), math.inf)
                    self._edges[stop, vertex] = min(float(along_km), known_km)
