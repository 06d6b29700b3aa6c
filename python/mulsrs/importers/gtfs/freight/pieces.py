"""The physical track: each piece between two stations once, whichever lines run on it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from scipy.cluster.hierarchy import DisjointSet

from mulsrs.importers.gtfs.freight.shared_track import (
    Link,
    Overlay,
    declared_overlays,
    declared_ways,
    inferred_overlays,
)
from mulsrs.importers.gtfs.options import Freight
from mulsrs.importers.network import BuiltNetwork, MetroLine, Track, edge

Piece = Link  # named after one of the links that are this piece


class PieceDirection(NamedTuple):
    """One direction of a piece."""

    piece: Piece
    start: str


class Pieces:
    """Links that share track are one piece, and an express's link is the pieces that it passes."""

    def __init__(
        self, network: BuiltNetwork, others: Mapping[MetroLine, Track], freight: Freight
    ) -> None:
        lines = [*network.lines, *others]
        self.tracks = network.tracks | {line.id: track for line, track in others.items()}
        links = [
            Link(line, edge(*ends)) for line, track in self.tracks.items() for ends in track.links
        ]
        overlays = _overlays(network, lines, self.tracks, freight)
        self._same = DisjointSet(links)
        for link, host, stations in overlays:
            if len(stations) == 2:
                self._same.merge(link, Link(host, link.ends))
        self._passes: dict[Piece, Overlay] = {}
        for overlay in sorted(overlays, key=lambda overlay: len(overlay.stations)):
            if len(overlay.stations) > 2:
                self._passes[self._same[overlay.link]] = overlay
        self.lines_on: dict[Piece, set[str]] = defaultdict(set)
        for link in links:
            for heading in self.under(link.line, *link.ends):
                self.lines_on[heading.piece].add(link.line)

    def under(self, line: str, start: str, end: str) -> list[PieceDirection]:
        """The pieces under a line's link, in running order."""
        return self._under(line, start, end, frozenset())

    def km(self, piece: Piece) -> float:
        return self.tracks[piece.line].hop(*piece.ends).km

    def _under(
        self, line: str, start: str, end: str, above: frozenset[Piece]
    ) -> list[PieceDirection]:
        piece = self._same[Link(line, edge(start, end))]
        # Lines that each skip the other's stations lie on each other, which must end somewhere.
        if piece not in self._passes or piece in above:
            return [PieceDirection(piece, start)]
        _, host, stations = self._passes[piece]
        steps = pairwise(stations if stations[0] == start else stations[::-1])
        return [heading for step in steps for heading in self._under(host, *step, above | {piece})]


def _overlays(
    network: BuiltNetwork, lines: Sequence[MetroLine], tracks: Mapping[str, Track], freight: Freight
) -> list[Overlay]:
    """What the user declares beats what is inferred, and shared beats separate."""
    separate = {
        link
        for stretch in freight.separate
        for line, way in declared_ways(stretch, network, lines, tracks).items()
        for link in _links(line, way)
    }
    overlays = [
        overlay
        for overlay in inferred_overlays(lines, tracks)
        if separate.isdisjoint([overlay.link, *_links(overlay.host, overlay.stations)])
    ]
    for stretch in freight.shared:
        overlays += declared_overlays(stretch, declared_ways(stretch, network, lines, tracks))
    return overlays


def _links(line: str, stations: Sequence[str]) -> list[Link]:
    return [Link(line, edge(*step)) for step in pairwise(stations)]
