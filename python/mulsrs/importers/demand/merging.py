"""Merging small zones into their neighbours."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mulsrs.case.geometry import Floats

_NEIGHBOURS = 8


@dataclass(slots=True)
class _Cluster:
    """Zones with their centre of population, from which none is farther than `radius_km`."""

    centre: list[float]
    people: float
    zones: list[int]
    radius_km: float = 0.0
    absorbed_by: "_Cluster | None" = None

    def current(self) -> "_Cluster":
        cluster = self
        while cluster.absorbed_by:
            cluster = cluster.absorbed_by
        return cluster

    def radius_with(self, other: "_Cluster") -> float:
        gap = math.dist(self.centre, other.centre)
        pull = other.people / (self.people + other.people)
        return max(self.radius_km + gap * pull, other.radius_km + gap * (1 - pull))

    def absorb(self, other: "_Cluster") -> None:
        self.radius_km = self.radius_with(other)
        self.people += other.people
        self.centre = [a + (b - a) * other.people / self.people for a, b in zip(self.centre, other.centre, strict=True)]
        self.zones += other.zones
        other.absorbed_by = self


def merge_small(points: Floats, people: Floats, below: float, within_km: float) -> NDArray[np.int64]:
    """A group number for each zone. Smallest first, each group of too few people joins the nearest that it can.

    No zone ends farther than `within_km` from its group's centre of population, so a remote group may stay small.
    """
    clusters = [_Cluster(points[zone].tolist(), float(people[zone]), [zone]) for zone in range(len(people))]
    while len(left := _merge_once(clusters, below, within_km)) < len(clusters):
        clusters = left
    groups = np.empty(len(people), dtype=np.int64)
    for number, cluster in enumerate(clusters):
        groups[cluster.zones] = number
    return groups


def _merge_once(clusters: list[_Cluster], below: float, within_km: float) -> list[_Cluster]:
    from scipy.spatial import KDTree

    small = sorted((cluster for cluster in clusters if cluster.people < below), key=lambda cluster: cluster.people)
    if not small or len(clusters) == 1:
        return clusters
    tree = KDTree([cluster.centre for cluster in clusters])
    _, nearest = tree.query(np.array([cluster.centre for cluster in small]), k=min(_NEIGHBOURS + 1, len(clusters)))
    for cluster, indices in zip(small, np.asarray(nearest), strict=True):
        if cluster.people < below:
            neighbours = (clusters[index].current() for index in indices.tolist())
            fit = [other for other in neighbours if other is not cluster and other.radius_with(cluster) <= within_km]
            if fit:
                min(fit, key=lambda other: math.dist(other.centre, cluster.centre)).absorb(cluster)
    return [cluster for cluster in clusters if cluster.absorbed_by is None]
