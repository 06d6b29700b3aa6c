"""Where each place joins the streets."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from mulsrs.case import Floats
from mulsrs.importers.streets.area import Extent, Flags, Ints
from mulsrs.importers.streets.network import Network

FAR_KM = 0.3
"""A place that lies farther than this from its street is named."""
FARTHEST_KM = 1.0
"""A place that lies farther than this from every street is not measured."""

_SAMPLE_SPACING_KM = 0.1
_SAMPLES_TRIED = 32
_SAMPLES_TRIED_BY_WATER = 1024
_ON_THE_STREET_KM = 0.001
_OFF_THE_GROUND_PENALTY_KM = FAR_KM
_CROSSING_PENALTY_KM = FARTHEST_KM


@dataclass(frozen=True)
class Snaps:
    """By place."""

    segment: Ints
    share: Floats
    """How far along the segment, from 0 to 1."""
    offset_km: Floats
    """The straight way from the place to there."""
    is_outside: Flags
    """Of the extract, and too far from it to be measured."""
    is_measurable: Flags


def snap(network: Network, places_km: Floats, rivers: list[shapely.LineString]) -> Snaps:
    """The nearest point of a street that a door can open onto, on the place's side of any river."""
    finder = _Finder(network)
    segment, share, feet_km = finder.nearest(places_km, _SAMPLES_TRIED)
    if rivers:
        water = shapely.STRtree(rivers)
        for place in np.flatnonzero(_crosses(water, places_km, feet_km)):
            found = finder.nearest(places_km[[place]], _SAMPLES_TRIED_BY_WATER, water)
            (segment[place],), (share[place],), (feet_km[place],) = found

    offset_km = np.linalg.norm(feet_km - places_km, axis=1)
    streets_box = Extent.around(network.nodes_km[network.segments.start])
    is_outside = ~streets_box.holds(places_km) & (offset_km > FAR_KM)
    return Snaps(segment, share, offset_km, is_outside, ~is_outside & (offset_km <= FARTHEST_KM))


class _Finder:
    """Points along the segments propose the nearest ones, and exact distances decide."""

    def __init__(self, network: Network) -> None:
        segments = network.segments
        self._is_off_the_ground = segments.is_off_the_ground
        self._starts_km = network.nodes_km[segments.start]
        self._spans_km = network.nodes_km[segments.end] - self._starts_km

        counts = (segments.km // _SAMPLE_SPACING_KM).astype(np.int64) + 1
        self._segment_of = np.repeat(np.arange(len(counts)), counts)
        first_sample = np.cumsum(counts) - counts
        rank = np.arange(len(self._segment_of)) - first_sample[self._segment_of]
        samples_km = self._along(self._segment_of, (rank + 0.5) / counts[self._segment_of])
        self._samples = KDTree(samples_km, balanced_tree=False, compact_nodes=False)

    def nearest(
        self, places_km: Floats, tries: int, water: shapely.STRtree | None = None
    ) -> tuple[Ints, Floats, Floats]:
        """Each place's segment, its share of the way along it, and that point."""
        ranks = np.arange(1, min(tries, len(self._segment_of)) + 1)
        _, samples = self._samples.query(places_km, ranks)
        # Place × candidate.
        segments = self._segment_of[samples]
        points_km = places_km[:, None]
        shares = self._nearest_shares(segments, points_km)
        feet_km = self._along(segments, shares)

        costs = np.linalg.norm(feet_km - points_km, axis=2)
        is_beside = costs > _ON_THE_STREET_KM
        costs += _OFF_THE_GROUND_PENALTY_KM * (self._is_off_the_ground[segments] & is_beside)
        if water is not None:
            costs += _CROSSING_PENALTY_KM * _crosses(water, points_km, feet_km)
        best = (np.arange(len(places_km)), costs.argmin(axis=1))
        return segments[best], shares[best], feet_km[best]

    def _nearest_shares(self, segments: Ints, points_km: Floats) -> Floats:
        spans_km = self._spans_km[segments]
        along = np.vecdot(points_km - self._starts_km[segments], spans_km)
        squared_lengths = np.maximum(np.vecdot(spans_km, spans_km), np.finfo(float).tiny)
        return np.asarray(np.clip(along / squared_lengths, 0, 1))

    def _along(self, segments: Ints, shares: Floats) -> Floats:
        return self._starts_km[segments] + shares[..., None] * self._spans_km[segments]


def _crosses(water: shapely.STRtree, starts_km: Floats, ends_km: Floats) -> Flags:
    """Whether each straight way crosses the water. The points broadcast."""
    ends = np.stack(np.broadcast_arrays(starts_km, ends_km), axis=-2)
    ways = shapely.linestrings(ends.reshape(-1, 2, 2))
    crossing_ways, _ = water.query(ways, predicate="crosses")
    return np.isin(np.arange(len(ways)), crossing_ways).reshape(ends.shape[:-2])
