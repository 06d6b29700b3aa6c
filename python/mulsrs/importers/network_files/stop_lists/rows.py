"""The rows of a list of stops, once they are read."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from mulsrs.case import Floats, in_space
from mulsrs.errors import Fault
from mulsrs.importers.network import PublishedRoute


@dataclass(frozen=True)
class StopRow:
    file: str
    number: int
    line: str  # empty if only a drawing of the lines can tell
    name: str
    lon: float
    lat: float
    part: tuple[str | None, str | None] = (None, None)  # its branch and direction
    order: str | None = None
    code: str | None = None
    distance: float | None = None
    is_shared: bool = False  # the row names other lines too, and so may be out of place on this one


@dataclass(frozen=True)
class StopRows:
    rows: list[StopRow]
    routes: dict[str, PublishedRoute]  # by line
    datum: str | None  # as a header states it
    notes: list[str]
    warnings: list[Fault]


def positions_of(rows: Iterable[StopRow]) -> Floats:
    return np.array([(row.lon, row.lat) for row in rows])


def row_points(rows: Iterable[StopRow]) -> Floats:
    """Where the stops are in space."""
    return in_space(positions_of(rows), geographic=True)


def by_line(rows: Iterable[StopRow]) -> dict[str, list[StopRow]]:
    lines = defaultdict(list)
    for row in rows:
        lines[row.line].append(row)
    return lines
