"""What a reader hands over: routes, the stops that their trains call at, and the ways between."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from mulsrs.case import Floats, in_space
from mulsrs.errors import Fault
from mulsrs.importers.geometry import steps_km

Edge = tuple[str, str]  # the ids of two stations or places

# A stop may stand beside its track, so a true length can fall short of the straight one.
_SHORTEST_SHARE = 0.7
_LONGEST_FACTOR = 4
_LONGEST_LOOP_KM = 2


def edge(a: str, b: str) -> Edge:
    """The same both ways."""
    return (a, b) if a < b else (b, a)


@dataclass(frozen=True)
class Stop:
    """A platform, or the parent station of some."""

    id: str
    name: str
    lon: float
    lat: float
    parent: "Stop | None" = None

    @property
    def place(self) -> "Stop":
        """The station as the source has it: the parent, or else the stop itself."""
        return self.parent or self


@dataclass(frozen=True)
class PublishedRoute:
    """A service as the source names it. Several may turn out to be one line."""

    id: str
    short_name: str = ""
    long_name: str = ""
    color: str | None = None
    agency: str = ""
    type: int = 0

    @property
    def label(self) -> str:
        """The short name, as maps show it."""
        return self.short_name or self.long_name or self.id

    @property
    def name(self) -> str:
        """Both names, unless the long one says it all."""
        if self.short_name in self.long_name.split() or self.short_name == self.long_name:
            return self.long_name or self.id
        return f"{self.short_name} {self.long_name}".strip()


@dataclass(frozen=True)
class Hop:
    """The way between two stops. `course` is a polyline in space."""

    km: float
    course: Floats
    is_measured: bool

    @property
    def is_drawn(self) -> bool:
        """Whether the course is known, not just its ends."""
        return len(self.course) > 2


@dataclass(frozen=True, eq=False)
class Pattern:
    """The trains of a route that call at the same stops by the same way."""

    route: str
    stops: tuple[Stop, ...]
    hops: tuple[Hop, ...]
    trains: int = 1  # over all the days that the source covers
    trips: tuple[str, ...] = ()


@dataclass(frozen=True)
class Transfers:
    """What the source says of walks between places. Each pair has its ids in order."""

    possible: frozenset[Edge] = frozenset()
    impossible: frozenset[Edge] = frozenset()
    marked: frozenset[Edge] = frozenset()  # as one interchange, wherever their coordinates are
    are_all_listed: bool = False  # a source that lists some between parent stations lists all


@dataclass(frozen=True)
class NetworkSource:
    """All that a reader found."""

    routes: Sequence[PublishedRoute]
    patterns: Sequence[Pattern]
    measured_by: str  # how the summary says that a link was measured
    transfers: Transfers = field(default_factory=Transfers)
    # How far apart one interchange's platforms may be drawn.
    widest_interchange_km: float = 0.6
    # Whether the hops' lengths are stated apart from the coordinates, and so can test them.
    has_stated_km: bool = False
    notes: Sequence[str] = ()
    warnings: Sequence[Fault] = ()
    credit: str = ""


def points_of(stops: Iterable[Stop]) -> Floats:
    """Where the stops are in space."""
    return in_space(np.array([(stop.lon, stop.lat) for stop in stops]), geographic=True)


def straight_hops(stops: Iterable[Stop]) -> tuple[Hop, ...]:
    """The straight line from each stop to the next."""
    points = points_of(stops)
    return tuple(
        Hop(float(km), points[index : index + 2], is_measured=False)
        for index, km in enumerate(steps_km(points))
    )


def hex_color(text: str) -> str | None:
    """Such as "#ee352e", if the text has six hexadecimal digits."""
    return f"#{text[-6:].lower()}" if re.fullmatch(r"#?[0-9a-fA-F]{6}", text) else None


def is_plausible(km: float, straight_km: float) -> bool:
    """Whether track between two stops can have this length."""
    return _SHORTEST_SHARE * straight_km <= km <= _LONGEST_FACTOR * straight_km + _LONGEST_LOOP_KM
