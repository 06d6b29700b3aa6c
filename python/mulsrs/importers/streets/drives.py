"""The shortest drives between places."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mulsrs._core import Streets
from mulsrs.case import Floats
from mulsrs.importers.streets.area import Ints
from mulsrs.importers.streets.network import RULES, Network, Segments, largest_part
from mulsrs.importers.streets.snaps import Snaps

_CM_PER_KM = 100_000
_AT_A_NODE_KM = 0.002
_TILE_KM = 1.0
_ROOTS_A_BATCH_AND_THREAD = 24
"""The core returns after each batch, so that progress shows and Ctrl-C is heard."""


class Drives:
    def __init__(self, network: Network, snaps: Snaps, threads: int) -> None:
        self._threads = threads
        self._offset_km = snaps.offset_km
        network, node_of_place = _with_nodes_at(network, snaps)
        streets = _between_junctions(network, kept_nodes=node_of_place)
        junction_of_node, self.junction_count = _numbered_by_tile(network.nodes_km, streets)
        streets = replace(
            streets, start=junction_of_node[streets.start], end=junction_of_node[streets.end]
        )
        self._streets, self._starts, self._ends = _without_rat_runs(
            streets, self.junction_count, junction_of_node[node_of_place]
        )

    def road_km(self, roots: Ints, others: Ints, progress: Callable[[float], None]) -> Floats:
        """The mean of both ways, with each place's way to its street.

        The roots are in order. Each costs two searches, however many pairs it has.
        """
        threads = self._threads
        first_pairs = np.flatnonzero(np.diff(roots, prepend=-1))
        batch_starts = first_pairs[:: _ROOTS_A_BATCH_AND_THREAD * threads].tolist()
        km = self._offset_km[roots] + self._offset_km[others]
        for first, end in zip(batch_starts, [*batch_starts[1:], len(roots)], strict=False):
            progress(first / len(roots))
            root = roots[first:end]
            other = others[first:end]
            # Nothing leads to a start or from an end, so each call's other search ends at once.
            there_cm, _ = self._streets.measure(self._starts[root], self._ends[other], threads)
            _, back_cm = self._streets.measure(self._ends[root], self._starts[other], threads)
            km[first:end] += (there_cm / _CM_PER_KM + back_cm / _CM_PER_KM) / 2
        return km


def _without_rat_runs(
    streets: Segments, count: int, places: Ints
) -> tuple[Streets, NDArray[np.uint32], NDArray[np.uint32]]:
    """The graph to search, and the junctions at which each place's drives start and end.

    A drive leaves its quarter, follows the network of through streets, and enters another quarter.
    So each junction off that network has two copies: one for leaving, and one for arriving.
    """
    through = largest_part(streets.for_through_traffic(), count).directed()
    is_off = np.ones(count, bool)
    is_off[through[0]] = False
    leaving = np.arange(count)
    arriving = np.where(is_off, count + np.cumsum(is_off) - 1, leaving)
    doors, door_of_place = np.unique(places, return_inverse=True)
    starts = count + is_off.sum() + np.arange(len(doors))
    ends = starts + len(doors)

    start, end, km = streets.directed()
    out = is_off[start]
    into = is_off[end]
    inner = doors[is_off[doors]]
    edges = [
        through,
        (leaving[start[out]], leaving[end[out]], km[out]),
        (arriving[start[into]], arriving[end[into]], km[into]),
        (leaving[inner], arriving[inner], np.zeros(len(inner))),
        (starts, leaving[doors], np.zeros(len(doors))),
        (arriving[doors], ends, np.zeros(len(doors))),
    ]
    start, end, km = (np.concatenate(column) for column in zip(*edges, strict=True))
    graph = Streets(
        junctions=int(ends[-1]) + 1,
        start=start.astype(np.uint32),
        end=end.astype(np.uint32),
        length_cm=np.round(km * _CM_PER_KM).astype(np.uint32),
    )
    return graph, starts[door_of_place].astype(np.uint32), ends[door_of_place].astype(np.uint32)


def _with_nodes_at(network: Network, snaps: Snaps) -> tuple[Network, Ints]:
    """The network with its segments cut where places join them, and each place's node."""
    segments = network.segments
    km = segments.km[snaps.segment]
    is_nearer_the_start = snaps.share < 0.5
    node_of_place = np.where(
        is_nearer_the_start, segments.start[snaps.segment], segments.end[snaps.segment]
    )
    cutting = np.minimum(snaps.share, 1 - snaps.share) * km > _AT_A_NODE_KM

    wanted_cuts = np.column_stack([snaps.segment[cutting], snaps.share[cutting]])
    cuts, cut_of_place = np.unique(wanted_cuts, axis=0, return_inverse=True)
    cut_segment = cuts[:, 0].astype(np.int64)
    cut_share = cuts[:, 1]
    new_nodes = len(network.nodes_km) + np.arange(len(cuts))
    node_of_place[cutting] = new_nodes[cut_of_place.ravel()]

    # A cut ends one piece of its segment and starts the next.
    count = len(segments.km)
    pieces = segments[np.insert(np.arange(count), cut_segment, cut_segment)]
    from_share = np.insert(np.zeros(count), cut_segment + 1, cut_share)
    to_share = np.insert(np.ones(count), cut_segment, cut_share)
    pieces = replace(
        pieces,
        start=np.insert(segments.start, cut_segment + 1, new_nodes),
        end=np.insert(segments.end, cut_segment, new_nodes),
        km=pieces.km * (to_share - from_share),
    )
    # The new nodes' positions only order the junctions, so those of their neighbours will do.
    nodes_km = np.concatenate([network.nodes_km, network.nodes_km[segments.start[cut_segment]]])
    return Network(nodes_km, pieces), node_of_place


def _between_junctions(network: Network, kept_nodes: Ints) -> Segments:
    """Joins the segments that merely follow a bend, which are most of them."""
    segments = network.segments
    ends = np.concatenate([segments.start, segments.end])
    is_bend = np.bincount(ends, minlength=len(network.nodes_km)) == 2
    is_bend[kept_nodes] = False

    before = segments[np.arange(len(segments.km) - 1)]
    after = segments[np.arange(1, len(segments.km))]
    continues = (before.end == after.start) & is_bend[before.end]
    for rule in RULES:
        continues &= getattr(before, rule) == getattr(after, rule)
    first = np.flatnonzero(np.insert(~continues, 0, True))
    last = np.flatnonzero(np.append(~continues, True))
    return replace(segments[first], end=segments.end[last], km=np.add.reduceat(segments.km, first))


def _numbered_by_tile(nodes_km: Floats, streets: Segments) -> tuple[Ints, int]:
    """Each node's number as a junction, and their count. Near ones lie near in memory too."""
    is_junction = np.zeros(len(nodes_km), bool)
    is_junction[streets.start] = True
    is_junction[streets.end] = True
    junctions = np.flatnonzero(is_junction)
    tiles = np.floor(nodes_km[junctions] / _TILE_KM)
    junction_of_node = np.full(len(nodes_km), -1)
    junction_of_node[junctions[np.lexsort(tiles.T)]] = np.arange(len(junctions))
    return junction_of_node, len(junctions)
