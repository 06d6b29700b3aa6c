"""How far a train runs from each stop to the next."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.case import Floats, in_space
from mulsrs.importers.geometry import apart_km, nearest_spots, steps_km
from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.fields import LATITUDE, LONGITUDE, SEQUENCE, parse
from mulsrs.importers.network import Hop, Stop, is_plausible, points_of, straight_hops

OFF_SHAPE_KM = 0.3
# A shape's corner this near to a stop tells nothing of the way between stops.
_AT_STOP_KM = 0.05
_KM_PER_UNIT = (1.0, 1.609344, 0.001, 0.0003048)  # km, miles, metres, feet
# In the right unit, stated lengths are a little longer than straight lines.
_USUAL_DETOURS = (0.95, 1.5)
_LARGEST_STATED = 1e12
# Where a shape passes a stop twice, this small price per km makes the shorter run the better fit.
_PRICE_OF_LENGTH = 0.02
# Stops times points of a shape. Past this, the shape is thinned to bound the memory of fitting it.
_MAX_CELLS = 2_000_000


class _Fit(NamedTuple):
    """Where each stop lies on a shape."""

    cost: float
    shape: Floats
    pieces: NDArray[np.intp]
    along_km: Floats
    off_km: Floats


def read_shapes(feed: Feed, wanted: set[str]) -> dict[str, Floats]:
    """These shapes as polylines in space."""
    if not wanted:
        return {}
    file = "shapes.txt"
    position = ["shape_pt_lon", "shape_pt_lat"]
    table = feed.read(file, ["shape_id", *position, "shape_pt_sequence"], only=wanted)
    table = parse(
        table, file, shape_pt_lon=LONGITUDE, shape_pt_lat=LATITUDE, shape_pt_sequence=SEQUENCE
    )
    table = table.filter(pl.any_horizontal(pl.col(position) != 0))
    return {
        str(shape): in_space(points.select(position).to_numpy(), geographic=True)
        for (shape,), points in table.sort("shape_pt_sequence", "row").group_by("shape_id")
        if len(points) > 1
    }


def measure(
    stops: Sequence[Stop], distances: Sequence[float | None], shape: Floats | None
) -> tuple[Hop, ...]:
    """Each hop along the shape; failing that by shape_dist_traveled; failing that, straight."""
    points = points_of(stops)
    stated_km = _stated_km(distances, steps_km(points))
    drawn = {} if shape is None else _along_shape(points, shape)
    hops = []
    for index, straight in enumerate(straight_hops(stops)):
        if index in drawn and is_plausible(drawn[index].km, straight.km):
            hops.append(drawn[index])
        elif is_plausible(stated_km[index], straight.km):
            hops.append(Hop(float(stated_km[index]), straight.course, is_measured=True))
        else:
            hops.append(straight)
    return tuple(hops)


def _stated_km(distances: Sequence[float | None], straight_km: Floats) -> Floats:
    """The steps of shape_dist_traveled, whose unit the feed does not state, or NaN."""
    stated = np.array(distances, dtype=float)
    steps = np.diff(np.where(np.abs(stated) < _LARGEST_STATED, stated, np.nan))
    is_known = np.isfinite(steps) & (straight_km > 0)
    if is_known.any():
        ratio = np.median(steps[is_known] / straight_km[is_known])
        least, most = _USUAL_DETOURS
        for km_per_unit in _KM_PER_UNIT:
            if least <= ratio * km_per_unit <= most:
                return steps * km_per_unit
    return np.full(len(steps), np.nan)


def _along_shape(points: Floats, shape: Floats) -> dict[int, Hop]:
    """Lays the stops on the shape in their order. The hops, by index, whose stops are on it."""
    kept = min(len(shape), max(2, _MAX_CELLS // len(points)))
    shape = shape[np.linspace(0, len(shape) - 1, kept).round().astype(int)]
    if apart_km(shape[0], shape[-1]) < OFF_SHAPE_KM:
        shape = np.concatenate([shape, shape])  # a trip may start anywhere on a ring
    # Some feeds give both directions the same shape.
    fit = min(_fit(points, shape), _fit(points, shape[::-1]), key=lambda fit: fit.cost)
    hops = {}
    for a, b in pairwise(range(len(points))):
        if max(fit.off_km[a], fit.off_km[b]) <= OFF_SHAPE_KM:
            corners = fit.shape[fit.pieces[a] + 1 : fit.pieces[b] + 1]
            from_stops_km = np.linalg.norm(corners[:, None] - points[[a, b]], axis=2).min(axis=1)
            course = np.vstack([points[a], corners[from_stops_km > _AT_STOP_KM], points[b]])
            hops[a] = Hop(float(abs(fit.along_km[b] - fit.along_km[a])), course, is_measured=True)
    return hops


def _fit(points: Floats, shape: Floats) -> _Fit:
    """The pieces of the shape, never going back, nearest to the stops (dynamic programming)."""
    along_km, off_km = nearest_spots(points, shape)
    cost = np.minimum(off_km, 2 * OFF_SHAPE_KM)
    cost[0] -= _PRICE_OF_LENGTH * along_km[0]
    cost[-1] += _PRICE_OF_LENGTH * along_km[-1]
    for stop in range(1, len(points)):
        cost[stop] += np.minimum.accumulate(cost[stop - 1])
    backwards = [int(cost[-1].argmin())]
    for row in cost[-2::-1]:
        backwards.append(int(row[: backwards[-1] + 1].argmin()))
    pieces = np.array(backwards[::-1])
    stops = np.arange(len(points))
    least_cost = float(cost[-1].min())
    return _Fit(least_cost, shape, pieces, along_km[stops, pieces], off_km[stops, pieces])
