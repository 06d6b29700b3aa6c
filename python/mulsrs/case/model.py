"""The Case: a city's network, demand and settings, checked and with every default filled in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from mulsrs.case.settings import Settings, Value
from mulsrs.errors import Fault


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Case:
    """A planning problem. Get one from `mulsrs.load` or `Case.from_frames`."""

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
    source: Path | None = None
    overrides: Mapping[str, Value] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def warnings(self) -> tuple[Fault, ...]:
        """What is legal but suspect."""
        return ()

    def with_overrides(self, overrides: Mapping[str, Value]) -> "Case":
        """A copy in which each setting, and every cell under it, is set to a value or scaled by one like "x1.2"."""
        from mulsrs.case.overrides import overridden

        return overridden(self, overrides)

    def __repr__(self) -> str:
        tables = {"lines": self.lines, "stations": self.stations, "depots": self.depots, "customers": self.customers}
        counts = ", ".join(f"{table.height:,} {name}" for name, table in (tables | {"pairs": self.demand}).items())
        return f"<Case {self.name!r}: {counts}>"
