"""Where a case's places fall on the sheet."""

import math

import numpy as np

from mulsrs.case import Case, Kind, plane_km
from mulsrs.report.kit.axes import round_step
from mulsrs.report.kit.colors import INK
from mulsrs.report.kit.drawing import Group, Line, Point, Text
from mulsrs.report.kit.numbers import plain

_WIDTH = 800
_HEIGHTS = (420, 880)
_MARGIN = 10


class Layout:
    """North is up, and a km is as long across as up. It depends on the case alone, so two plans' maps match."""

    def __init__(self, case: Case) -> None:
        kinds: tuple[Kind, ...] = ("stations", "depots", "customers")
        km = [plane_km(case, kind) for kind in kinds]
        everything = np.concatenate(km)
        # Leave room for the service areas, unless they would dwarf the city.
        reach = (
            max(case.settings.terminals.radius_km, case.settings.stations.reach_km)
            / case.settings.costs.detour
        )
        room = min(reach, 0.1 * np.ptp(everything, axis=0).max())
        low, high = everything.min(axis=0) - room, everything.max(axis=0) + room
        across, up = np.maximum(high - low, 1.0).tolist()
        self.per_km: float = min((_WIDTH - 2 * _MARGIN) / across, (_HEIGHTS[1] - 2 * _MARGIN) / up)
        self.width, self.height = _WIDTH, max(_HEIGHTS[0], round(up * self.per_km + 2 * _MARGIN))
        placed = [
            (part - (low + high) / 2) * (self.per_km, -self.per_km) + (_WIDTH / 2, self.height / 2)
            for part in km
        ]
        self.stations, self.depots, self.customers = (
            {
                name: (x, y)
                for name, (x, y) in zip(table["id"], points.round(2).tolist(), strict=True)
            }
            for table, points in zip(
                (case.stations, case.depots, case.customers), placed, strict=True
            )
        )
        stops = case.links.select("from", "to").iter_rows()
        spacing = float(
            np.median([math.dist(self.stations[a], self.stations[b]) for a, b in stops] or [30])
        )
        self.symbol_scale = min(1.0, max(0.62, spacing / 26))
        """Lines and their stops are drawn finer on a crowded map."""

    def scale_bar(self) -> Group:
        km = round_step(50 / self.per_km)
        left, right, y = 14, 14 + km * self.per_km, self.height - 12
        bar: list[Point] = [(left, y - 6), (left, y), (right, y), (right, y - 6)]
        length = Text(((left + right) / 2, y - 9), f"{plain(km)} km", anchor="middle", halo=True)
        return Group([Line(bar, INK, 1.2), length], layer="scale")
