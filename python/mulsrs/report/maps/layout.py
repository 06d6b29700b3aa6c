"""Where a case's places fall on the sheet."""

import math

import numpy as np
import polars as pl

from mulsrs.case import Case, Floats, plane_km
from mulsrs.report.kit.axes import round_step
from mulsrs.report.kit.colors import INK
from mulsrs.report.kit.drawing import Group, Line, Point, Text
from mulsrs.report.kit.numbers import plain

_WIDTH = 800
_LEAST_HEIGHT = 420
_MOST_HEIGHT = 880
_MARGIN = 10
_LEAST_SPAN_KM = 1.0
_MOST_ROOM = 0.1
"""For the service areas at the edge, as a share of the city's span."""
_ROOMY_SPACING = 26
"""The pixels between stops from which lines are drawn at full width."""
LEAST_SYMBOL_SCALE = 0.62
_LEAST_SCALE_BAR = 50


class MapLayout:
    """North is up, and a km is as long across as up.

    It depends on the case alone, so two plans' maps match.
    """

    def __init__(
        self, case: Case, framed_km: Floats | None = None, size: Point | None = None
    ) -> None:
        """`framed_km` are the points that the sheet must hold. By default, all places.

        Without a `size`, it is as high as they need.
        """
        width, most_height = size or (_WIDTH, _MOST_HEIGHT)
        stations_km = plane_km(case, "stations")
        depots_km = plane_km(case, "depots")
        customers_km = plane_km(case, "customers")
        everything_km = np.concatenate([stations_km, depots_km, customers_km])
        if framed_km is not None:
            everything_km = framed_km
        room_km = min(_service_km(case), _MOST_ROOM * np.ptp(everything_km, axis=0).max())
        low_km = everything_km.min(axis=0) - room_km
        high_km = everything_km.max(axis=0) + room_km
        across_km, up_km = np.maximum(high_km - low_km, _LEAST_SPAN_KM).tolist()

        self._middle_km = (low_km + high_km) / 2
        self.per_km: float = min(
            (width - 2 * _MARGIN) / across_km, (most_height - 2 * _MARGIN) / up_km
        )
        needed_height = max(_LEAST_HEIGHT, round(up_km * self.per_km + 2 * _MARGIN))
        self.width: float = width
        self.height: float = most_height if size else needed_height
        self.stations = self._by_id(case.stations, stations_km)
        self.depots = self._by_id(case.depots, depots_km)
        self.customers = self._by_id(case.customers, customers_km)
        self.symbol_scale = self._symbol_scale(case)
        """Lines and their stops are drawn finer on a crowded map."""

    def on_sheet(self, points_km: Floats) -> Floats:
        """Km east and north, as pixels."""
        from_middle = (points_km - self._middle_km) * (self.per_km, -self.per_km)
        return np.asarray(from_middle + np.array([self.width, self.height]) / 2)

    def scale_bar(self) -> Group:
        km = round_step(_LEAST_SCALE_BAR / self.per_km)
        left = 14
        right = left + km * self.per_km
        y = self.height - 12
        bar: list[Point] = [(left, y - 6), (left, y), (right, y), (right, y - 6)]
        length = Text(((left + right) / 2, y - 9), f"{plain(km)} km", anchor="middle", halo=True)
        return Group([Line(bar, INK, 1.2), length], layer="scale")

    def _by_id(self, places: pl.DataFrame, points_km: Floats) -> dict[str, Point]:
        points = self.on_sheet(points_km).round(2).tolist()
        return {place: (x, y) for place, (x, y) in zip(places["id"], points, strict=True)}

    def _symbol_scale(self, case: Case) -> float:
        links = case.links.select("from", "to").iter_rows()
        lengths = [math.dist(self.stations[start], self.stations[end]) for start, end in links]
        if not lengths:
            return 1.0
        return min(1.0, max(LEAST_SYMBOL_SCALE, float(np.median(lengths)) / _ROOMY_SPACING))


def _service_km(case: Case) -> float:
    """The straight radius of the widest service area."""
    settings = case.settings
    return max(settings.terminals.radius_km, settings.stations.reach_km) / settings.costs.detour
