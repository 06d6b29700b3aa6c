"""Merging small zones into their neighbours."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mulsrs.case import Floats

_NEIGHBOURS = 8


@dataclass(slots=True)
class _Cluster:
    """Some zones, where they are, and their centre of population."""

    zones: list[int]
    points: Floats
    centre: list[float]
    people: float
    absorbed_by: "_Cluster | None" = None

    def current(self) -> "_Cluster":
        cluster = self
        while cluster.absorbed_by:
            cluster = cluster.absorbed_by
        return cluster

    def absorbs(self, other: "_Cluster", within_km: float) -> bool:
        """Takes the other in, unless that would leave a zone too far from the centre."""
        people = self.people + other.people
        centre = [
            a + (b - a) * other.people / people
            for a, b in zip(self.centre, other.centre, strict=True)
        ]
        points = np.concatenate([self.points, other.points])
        if np.square(points - centre).sum(axis=1).max() > within_km**2:
            return False
        self.zones += other.zones
        self.points, self.centre, self.people = points, centre, people
        other.absorbed_by = self
        return True


def merge_small(
    points: Floats, people: Floats, below: float, within_km: float
) -> NDArray[np.int64]:
    """A group number for each zone. Smallest first, each group of too few people joins the nearest that it can.

    No zone ends farther than `within_km` from its group's centre of population, so a remote group may stay small.
    """
    clusters = [
        _Cluster([z], points[z : z + 1], points[z].tolist(), float(people[z]))
        for z in range(len(people))
    ]
    while len(left := _merge_once(clusters, below, within_km)) < len(clusters):
        clusters = left
    groups = np.empty(len(people), dtype=np.int64)
    for number, cluster in enumerate(clusters):
        groups[cluster.zones] = number
    return groups


def _merge_once(clusters: list[_Cluster], below: float, within_km: float) -> list[_Cluster]:
    from scipy.spatial import KDTree

    small = sorted(
        (cluster for cluster in clusters if cluster.people < below),
        key=lambda cluster: cluster.people,
    )
    if not small or len(clusters) == 1:
        return clusters
    tree = KDTree([cluster.centre for cluster in clusters])
    _, nearest = tree.query(
        np.array([cluster.centre for cluster in small]), k=min(_NEIGHBOURS + 1, len(clusters))
    )
    for cluster, indices in zip(small, np.asarray(nearest), strict=True):
        if cluster.people < below:
            neighbours = (clusters[index].current() for index in indices.tolist())
            for other in sorted(
                neighbours, key=lambda other: math.dist(other.centre, cluster.centre)
            ):
                if other is not cluster and other.absorbs(cluster, within_km):
                    break
    return [cluster for cluster in clusters if cluster.absorbed_by is None]
