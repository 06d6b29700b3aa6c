"""A plan's service area, which equal discs cover together."""

import math
from dataclasses import dataclass

import numpy as np

from mulsrs.case import Case, Floats, Kind, plane_km
from mulsrs.plans.decisions import Decisions
from mulsrs.plans.flows import rows_named
from mulsrs.plans.scenario import Scenario


@dataclass(frozen=True)
class ServiceArea:
    """The land within so many road km of the places from which a plan delivers."""

    noun: str
    table: Kind
    ids: tuple[str, ...]
    road_km: float

    def km2(self, case: Case) -> float:
        rows = rows_named(self.ids, getattr(case, self.table)["id"])
        centres = plane_km(case, self.table)[rows]
        return union_area(centres, self.road_km / case.settings.costs.detour)


def service_area(case: Case, decisions: Decisions) -> ServiceArea:
    settings = case.settings
    sites = tuple(decisions.terminals["site"])
    areas = {
        "terminals": ServiceArea("terminal", "customers", sites, settings.terminals.radius_km),
        "stations": ServiceArea(
            "freight station", "stations", decisions.stations, settings.stations.reach_km
        ),
    }
    return areas[Scenario(decisions.scenario).delivers_from]


def union_area(centres: Floats, radius: float) -> float:
    """The exact area of the union, by Green's theorem along the arcs that no other disc covers."""
    if radius <= 0 or not len(centres):
        return 0.0
    points = np.unique(centres[:, 0] + 1j * centres[:, 1])
    points -= points.mean()
    twice_area = 0.0
    for centre in points:
        offsets = points - centre
        overlapping = offsets[(offsets != 0) & (np.abs(offsets) < 2 * radius)]
        half_widths = np.arccos(np.abs(overlapping) / (2 * radius))
        for start, end in _bare_arcs(np.angle(overlapping), half_widths):
            rise = math.sin(end) - math.sin(start)
            run = math.cos(end) - math.cos(start)
            chord_moment = centre.real * rise - centre.imag * run
            twice_area += radius * (radius * (end - start) + chord_moment)
    return float(twice_area / 2)


def _bare_arcs(bearings: Floats, half_widths: Floats) -> list[tuple[float, float]]:
    """The parts of a circle, as angles in [0, 2 pi], that lie outside the given arcs."""
    starts = (bearings - half_widths) % math.tau
    ends = starts + 2 * half_widths
    covered = sorted(zip(starts.tolist(), ends.tolist(), strict=True))
    # An arc that runs on past a full turn covers the beginning.
    reached = float(ends.max(initial=math.tau)) - math.tau
    bare = []
    for start, end in covered:
        if start > reached:
            bare.append((reached, start))
        reached = max(reached, end)
    if reached < math.tau:
        bare.append((reached, math.tau))
    return bare
