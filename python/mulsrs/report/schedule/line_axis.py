"""A line's stations on one axis, by distance. A branch follows the trunk; a ring is cut open."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

Link = tuple[str, str]

_GAP_SHARE = 0.06
"""Between two branches, as a share of the line's length."""
_LONGEST_BYPASS = 2.0
"""An express link is drawn along the stations that it skips, if they are this near in its km."""
_LEAST_KM = 0.01


class StationRow(NamedTuple):
    station: str
    km: float


class LineAxis:
    """A junction has a row for each branch, and a ring's first station has one at each end."""

    def __init__(self, km_of: Mapping[Link, float]) -> None:
        self.rows: list[StationRow] = []
        self.ends: dict[Link, tuple[float, float]] = {}
        """Where on the axis each link starts and ends, in both directions."""
        self._km_at: dict[str, float] = {}
        self._left: dict[str, dict[str, float]] = defaultdict(dict)
        for (start, end), km in km_of.items():
            self._left[start][end] = max(km, _LEAST_KM)
            self._left[end][start] = max(km, _LEAST_KM)

        gap_km = _GAP_SHARE * sum(km_of.values()) + _LEAST_KM
        while (station := self._next_start()) is not None:
            self._walk(station, self.rows[-1].km + gap_km if self.rows else 0.0)

    def _next_start(self) -> str | None:
        """A station that is on the axis already or, failing that, a terminus."""
        unfinished = [station for station, links in self._left.items() if links]
        return min(
            unfinished,
            key=lambda station: (station not in self._km_at, len(self._left[station])),
            default=None,
        )

    def _walk(self, station: str, km: float) -> None:
        """Follows the shortest links, up to an end or to a station that is on the axis."""
        self._add_row(station, km)
        while links := self._left[station]:
            following = min(links, key=lambda other: (other in self._km_at, links[other]))
            following_km = km + links[following]
            self._place(station, following, km, following_km)
            is_known = following in self._km_at
            self._add_row(following, following_km)
            if is_known:
                return
            self._place_bypasses(following)
            station = following
            km = following_km

    def _place_bypasses(self, station: str) -> None:
        here_km = self._km_at[station]
        for other, link_km in list(self._left[station].items()):
            other_km = self._km_at.get(other)
            if other_km is not None and here_km - other_km < _LONGEST_BYPASS * link_km:
                self._place(station, other, here_km, other_km)

    def _add_row(self, station: str, km: float) -> None:
        self.rows.append(StationRow(station, km))
        self._km_at[station] = km

    def _place(self, start: str, end: str, start_km: float, end_km: float) -> None:
        self.ends[start, end] = (start_km, end_km)
        self.ends[end, start] = (end_km, start_km)
        del self._left[start][end]
        del self._left[end][start]
