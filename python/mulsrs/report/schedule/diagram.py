"""The time-distance diagram of a line, with trains shaded by their load."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from mulsrs.report.kit.axes import WIDTH, Scale
from mulsrs.report.kit.colors import GREY, GRID, INK, MUTED, heat
from mulsrs.report.kit.drawing import (
    Drawing,
    Line,
    Point,
    Shape,
    Strokes,
    Text,
    shorten,
    text_width,
)
from mulsrs.report.kit.figure import Chart, line_key
from mulsrs.report.schedule.line_axis import LineAxis, StationRow
from mulsrs.words import series

_SECONDS_AN_HOUR = 3600
_HOURS_BETWEEN_TICKS = (1, 2, 3, 4, 6, 12)
_MOST_TICKS = 7
_WIDEST_NAME = 105
_NAME_SIZE = 10
_ROW_PITCH = 12
_HEIGHT_A_STATION = 15
_LEAST_HEIGHT = 150
_MOST_HEIGHT = 520
_TOP = 26
_STRAIGHT_PIXELS = 0.2
_THIN_FROM_TRAINS = 60


class _Shade(NamedTuple):
    most_share: float
    label: str
    color: str


_SHADES = (
    _Shade(0.0, "empty", GREY),
    _Shade(0.25, "up to 25%", heat(0.1)),
    _Shade(0.5, "to 50%", heat(0.3)),
    _Shade(0.75, "to 75%", heat(0.5)),
    _Shade(0.999, "under 100%", heat(0.75)),
    _Shade(math.inf, "full", heat(1.0)),
)
_MOST_SHARES = [shade.most_share for shade in _SHADES]


class TrainRun(NamedTuple):
    """A train's stops, and the share of its room that is taken as it leaves each."""

    stations: Sequence[str]
    seconds: Sequence[int]
    shares: Sequence[float]


def time_distance(
    axis: LineAxis, runs: Sequence[TrainRun], names: Mapping[str, str], busy: Iterable[str]
) -> Chart:
    """One panel for each direction that has trains. The `busy` stations are named first."""
    frame = _Frame(axis, runs, names, set(busy))
    down = [run for run in runs if _km_down(axis, run) >= 0]
    up = [run for run in runs if _km_down(axis, run) < 0]
    panels = [frame.panel(_heading(runs, names), runs) for runs in (down, up) if runs]
    return Chart(panels, [line_key(shade.label, shade.color) for shade in _SHADES])


def _heading(runs: Sequence[TrainRun], names: Mapping[str, str]) -> str:
    ends = Counter(run.stations[-1] for run in runs)
    title = f"To {series([names[station] for station, _ in ends.most_common()])}"
    return shorten(title, WIDTH - _WIDEST_NAME - 20)


def _km_down(axis: LineAxis, run: TrainRun) -> float:
    return sum(axis.ends[link][1] - axis.ends[link][0] for link in pairwise(run.stations))


class _Frame:
    def __init__(
        self, axis: LineAxis, runs: Sequence[TrainRun], names: Mapping[str, str], busy: set[str]
    ) -> None:
        self._axis = axis
        self._busy = busy
        self._names = {
            row.station: shorten(names[row.station], _WIDEST_NAME, _NAME_SIZE) for row in axis.rows
        }
        first_hour = min(run.seconds[0] for run in runs) // _SECONDS_AN_HOUR
        last_hour = max(run.seconds[-1] for run in runs) // _SECONDS_AN_HOUR + 1
        steps = (
            step for step in _HOURS_BETWEEN_TICKS if last_hour - first_hour < step * _MOST_TICKS
        )
        step = next(steps, _HOURS_BETWEEN_TICKS[-1])
        self._hours = [hour for hour in range(first_hour, last_hour + 1) if hour % step == 0]

        left = max(text_width(name, _NAME_SIZE) for name in self._names.values()) + 10
        height = min(max(_HEIGHT_A_STATION * len(axis.rows), _LEAST_HEIGHT), _MOST_HEIGHT)
        span_s = (first_hour * _SECONDS_AN_HOUR, last_hour * _SECONDS_AN_HOUR)
        self._x = Scale(*span_s, left, WIDTH - 16)
        self._y = Scale(0, axis.rows[-1].km, _TOP, _TOP + height)

    def panel(self, title: str, runs: Sequence[TrainRun]) -> Drawing:
        shapes: list[Shape] = [Text((self._x.start, 8), title, color=MUTED)]
        shapes += self._time_grid()
        shapes += self._station_grid()
        paths: list[list[list[Point]]] = [[] for _ in _SHADES]
        for run in runs:
            self._trace(run, paths)
        width = 1.0 if len(runs) >= _THIN_FROM_TRAINS else 2.0
        for shade, shaded in zip(_SHADES, paths, strict=True):
            shapes.append(Strokes(shaded, shade.color, width if shade.most_share else width / 2))
        return Drawing(WIDTH, self._y.end + 24, shapes)

    def _time_grid(self) -> list[Shape]:
        shapes: list[Shape] = []
        for hour in self._hours:
            x = self._x(hour * _SECONDS_AN_HOUR)
            shapes.append(Line([(x, self._y.start), (x, self._y.end)], GRID))
            shapes.append(
                Text((x, self._y.end + 14), f"{hour:02}:00", color=MUTED, anchor="middle")
            )
        return shapes

    def _station_grid(self) -> list[Shape]:
        shapes: list[Shape] = []
        for row in self._named_rows():
            y = self._y(row.km)
            color = INK if row.station in self._busy else MUTED
            name = self._names[row.station]
            shapes.append(Line([(self._x.start, y), (self._x.end, y)], GRID))
            shapes.append(Text((self._x.start - 6, y), name, _NAME_SIZE, color, anchor="end"))
        return shapes

    def _named_rows(self) -> list[StationRow]:
        """As many as have room."""
        rows = self._axis.rows
        ends = (rows[0], rows[-1])
        named: list[StationRow] = []
        for row in sorted(rows, key=lambda row: (row.station not in self._busy, row not in ends)):
            if all(abs(self._y(row.km) - self._y(other.km)) >= _ROW_PITCH for other in named):
                named.append(row)
        return named

    def _trace(self, run: TrainRun, paths: list[list[list[Point]]]) -> None:
        """Adds a train's links to the paths of their shades."""
        xs = [self._x(seconds) for seconds in run.seconds]
        path: list[Point] = []
        last_shade = None
        for at, link in enumerate(pairwise(run.stations)):
            start_km, end_km = self._axis.ends[link]
            start = (xs[at], self._y(start_km))
            end = (xs[at + 1], self._y(end_km))
            shade = bisect_left(_MOST_SHARES, run.shares[at])
            if shade != last_shade or start != path[-1]:
                path = [start]
                paths[shade].append(path)
                last_shade = shade
            elif _is_on_the_way(path[-2], start, end):
                path.pop()
            path.append(end)


def _is_on_the_way(before: Point, point: Point, after: Point) -> bool:
    """Whether a straight line from `before` to `after` passes through a point."""
    (x0, y0), (x, y), (x1, y1) = before, point, after
    if not min(y0, y1) < y < max(y0, y1):
        return False
    return abs(x0 + (x1 - x0) * (y - y0) / (y1 - y0) - x) < _STRAIGHT_PIXELS
