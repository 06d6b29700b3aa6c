"""Merging small zones into their neighbours."""

import math
from dataclasses import dataclass

import numpy as np

from mulsrs.case import Floats, Indices

_NEIGHBOURS = 8  # that a small group tries to join


@dataclass(slots=True)
class _Group:
    """Some zones, where they are, and their centre of population."""

    zones: list[int]
    points: Floats
    centre: list[float]
    people: float
    absorbed_by: "_Group | None" = None

    def current(self) -> "_Group":
        group = self
        while group.absorbed_by:
            group = group.absorbed_by
        return group

    def absorbs(self, other: "_Group", within_km: float) -> bool:
        """Takes the other in, unless that would leave a zone too far from the centre."""
        people = self.people + other.people
        centre = [
            own + (theirs - own) * other.people / people
            for own, theirs in zip(self.centre, other.centre, strict=True)
        ]
        points = np.concatenate([self.points, other.points])
        if np.square(points - centre).sum(axis=1).max() > within_km**2:
            return False
        self.zones += other.zones
        self.points = points
        self.centre = centre
        self.people = people
        other.absorbed_by = self
        return True


def merge_small(points: Floats, people: Floats, below: float, within_km: float) -> Indices:
    """A group number for each zone. Smallest first, a group too small joins the nearest it can.

    No zone ends farther than `within_km` from its group's centre of population, so a remote group
    may stay small.
    """
    groups = [
        _Group([zone], points[zone : zone + 1], points[zone].tolist(), float(people[zone]))
        for zone in range(len(people))
    ]
    while len(fewer := _merge_once(groups, below, within_km)) < len(groups):
        groups = fewer
    numbers = np.empty(len(people), dtype=np.int64)
    for number, group in enumerate(groups):
        numbers[group.zones] = number
    return numbers


def _merge_once(groups: list[_Group], below: float, within_km: float) -> list[_Group]:
    from scipy.spatial import KDTree

    small = [group for group in groups if group.people < below]
    if not small or len(groups) == 1:
        return groups
    small.sort(key=lambda group: group.people)
    tree = KDTree([group.centre for group in groups])
    centres = np.array([group.centre for group in small])
    _, nearest = tree.query(centres, k=min(_NEIGHBOURS + 1, len(groups)))
    for group, indices in zip(small, np.asarray(nearest).tolist(), strict=True):
        if group.people < below:
            _join_nearest(group, [groups[index].current() for index in indices], within_km)
    return [group for group in groups if group.absorbed_by is None]


def _join_nearest(group: _Group, neighbours: list[_Group], within_km: float) -> None:
    for other in sorted(neighbours, key=lambda other: math.dist(other.centre, group.centre)):
        if other is not group and other.absorbs(group, within_km):
            return
