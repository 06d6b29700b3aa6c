"""What a case holds: a city's network, demand and settings, checked, with defaults filled in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import polars as pl

from mulsrs.case.candidates import candidate_terminals
from mulsrs.case.road_index import RoadIndex
from mulsrs.case.setting import Value
from mulsrs.case.settings import Settings
from mulsrs.errors import Fault


@dataclass(frozen=True)
class Origin:
    """What reading a case left behind: its warnings, and what was written where."""

    warnings: tuple[Fault, ...] = ()
    files: Mapping[str, str] = field(default_factory=dict)  # by table
    rows: Mapping[str, pl.Series] = field(default_factory=dict)  # the row numbers, by table
    keys: frozenset[str] = frozenset()  # of the settings that were given
    texts: Mapping[str, str] = field(default_factory=dict)  # such as the note, by key
    # The short tables, before and after their empty cells were filled.
    unfilled: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    filled: Mapping[str, pl.DataFrame] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CaseData:
    """The data of a `Case`, which the modules of this folder work on."""

    name: str
    currency: str
    settings: Settings
    geographic: bool
    stations: pl.DataFrame
    links: pl.DataFrame
    lines: pl.DataFrame
    hubs: pl.DataFrame
    depots: pl.DataFrame
    customers: pl.DataFrame
    demand: pl.DataFrame
    roads: pl.DataFrame
    trains: pl.DataFrame | None = None
    source: Path | None = None
    overrides: Mapping[str, Value] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    format: int = 1
    scenario: str = "networked"
    """The one that is planned unless another is asked for."""
    # As they are listed. Their empty cells follow the depots and the settings.
    _entries: pl.DataFrame | None = None
    _terminals: pl.DataFrame | None = None
    _origin: Origin = field(default_factory=Origin)
    _road_index: RoadIndex = field(default_factory=RoadIndex.empty)

    def __post_init__(self) -> None:
        """A copy with the same roads and places keeps the index that the original has built."""
        ids = [places["id"] for places in (self.depots, self.stations, self.customers)]
        if not self._road_index.is_of(self.roads, ids):
            object.__setattr__(self, "_road_index", RoadIndex(self.roads, ids))

    @cached_property
    def terminals(self) -> pl.DataFrame:
        """Every candidate of a door-to-door design, listed or not, with all its figures."""
        return candidate_terminals(self._terminals, self.stations, self.customers, self.settings)

    def __repr__(self) -> str:
        tables = {
            "lines": self.lines,
            "stations": self.stations,
            "depots": self.depots,
            "customers": self.customers,
            "pairs": self.demand,
        }
        counts = ", ".join(f"{table.height:,} {name}" for name, table in tables.items())
        return f"<Case {self.name!r}: {counts}>"
