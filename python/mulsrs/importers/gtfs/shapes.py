"""How far a train runs from each stop to the next."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.case import Floats, in_space
from mulsrs.importers.geometry import nearest_spots, steps_km
from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.fields import LATITUDE, LONGITUDE, SEQUENCE, parse
from mulsrs.importers.gtfs.stations import points_of
from mulsrs.importers.gtfs.timetable import Pattern

OFF_SHAPE_KM = 0.3
_KM_PER_UNIT = (1.0, 1.609344, 0.001, 0.0003048)  # km, miles, metres, feet
# Where a shape passes a stop twice, this small price per km makes the shorter run the better fit.
_PRICE_OF_LENGTH = 0.02
# Stops times points of a shape. Past this, the shape is thinned to bound the memory of fitting it.
_MAX_CELLS = 2_000_000


@dataclass(frozen=True)
class Hop:
    """The way between two stops. `course` is a polyline in space, of two points if the feed does not draw it."""

    km: float
    course: Floats
    measured: bool

    @property
    def drawn(self) -> bool:
        """Whether the course is known, not just its ends."""
        return len(self.course) > 2


def read_shapes(feed: Feed, patterns: list[Pattern]) -> dict[str, Floats]:
    """The polylines in space that these patterns follow."""
    wanted = {pattern.shape for pattern in patterns} - {""}
    if not wanted:
        return {}
    table = feed.read(
        "shapes.txt", ["shape_id", "shape_pt_lon", "shape_pt_lat", "shape_pt_sequence"], only=wanted
    )
    table = parse(
        table,
        "shapes.txt",
        shape_pt_lon=LONGITUDE,
        shape_pt_lat=LATITUDE,
        shape_pt_sequence=SEQUENCE,
    )
    table = table.filter((pl.col("shape_pt_lon") != 0) | (pl.col("shape_pt_lat") != 0))
    return {
        str(shape): in_space(
            points.select("shape_pt_lon", "shape_pt_lat").to_numpy(), geographic=True
        )
        for (shape,), points in table.sort("shape_pt_sequence", "row").group_by("shape_id")
        if len(points) > 1
    }


def measure(pattern: Pattern, shape: Floats | None) -> list[Hop]:
    """Each hop along the shape; failing that by shape_dist_traveled; failing that, straight."""
    points = points_of(pattern.stops)
    straight = steps_km(points)
    stated = _stated_km(pattern, straight)
    drawn = [None] * len(straight) if shape is None else _along_shape(points, shape)
    hops = []
    for index, hop in enumerate(drawn):
        ends = points[index : index + 2]
        if hop and _plausible(hop.km, straight[index]):
            hops.append(hop)
        elif _plausible(stated[index], straight[index]):
            hops.append(Hop(float(stated[index]), ends, measured=True))
        else:
            hops.append(Hop(float(straight[index]), ends, measured=False))
    return hops


def _plausible(km: float, straight_km: float) -> bool:
    # A stop may stand beside its track, so a true length can fall a little short of the straight one.
    return 0.7 * straight_km <= km <= 4 * straight_km + 2


def _stated_km(pattern: Pattern, straight: Floats) -> Floats:
    """The steps of shape_dist_traveled, in the one unit that makes them a little longer than the straight lines."""
    distances = np.array(pattern.distances, dtype=float)
    steps = np.diff(np.where(np.abs(distances) < 1e12, distances, np.nan))
    known = np.isfinite(steps) & (straight > 0)
    if known.any():
        ratio = np.median(steps[known] / straight[known])
        for unit in _KM_PER_UNIT:
            if 0.95 <= ratio * unit <= 1.5:
                return steps * unit
    return np.full(len(steps), np.nan)


def _along_shape(points: Floats, shape: Floats) -> list[Hop | None]:
    """Lays the stops on the shape in their order. None for a hop whose stop is off the shape."""
    shape = shape[
        np.linspace(0, len(shape) - 1, min(len(shape), max(2, _MAX_CELLS // len(points))))
        .round()
        .astype(int)
    ]
    if np.linalg.norm(shape[0] - shape[-1]) < OFF_SHAPE_KM:
        shape = np.concatenate([shape, shape])  # a trip may start anywhere on a ring
    # Some feeds give both directions the same shape.
    _, shape, pieces, along, off = min(
        (_fit(points, way) for way in (shape, shape[::-1])), key=lambda fit: fit[0]
    )
    hops: list[Hop | None] = []
    for a, b in pairwise(range(len(points))):
        corners = shape[pieces[a] + 1 : pieces[b] + 1]
        # A shape that only joins up the stops tells nothing of the way between them.
        inner = np.linalg.norm(corners[:, None] - points[[a, b]], axis=2).min(axis=1) > 0.05
        course = np.vstack([points[a], corners[inner], points[b]])
        on_shape = max(off[a], off[b]) <= OFF_SHAPE_KM
        hops.append(
            Hop(float(abs(along[b] - along[a])), course, measured=True) if on_shape else None
        )
    return hops


def _fit(points: Floats, shape: Floats) -> tuple[float, Floats, NDArray[np.intp], Floats, Floats]:
    """The pieces of the shape, never going back, that are nearest to the stops in all (dynamic programming)."""
    along, off = nearest_spots(points, shape)
    cost = np.minimum(off, 2 * OFF_SHAPE_KM)
    cost[0] -= _PRICE_OF_LENGTH * along[0]
    cost[-1] += _PRICE_OF_LENGTH * along[-1]
    for stop in range(1, len(points)):
        cost[stop] += np.minimum.accumulate(cost[stop - 1])
    backwards = [int(cost[-1].argmin())]
    for row in cost[-2::-1]:
        backwards.append(int(row[: backwards[-1] + 1].argmin()))
    pieces = np.array(backwards[::-1])
    stops = np.arange(len(points))
    return float(cost[-1].min()), shape, pieces, along[stops, pieces], off[stops, pieces]
