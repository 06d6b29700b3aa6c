"""The Case: a city's network, demand and settings, checked and with every default filled in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import polars as pl

from mulsrs.case.settings import Settings, Value
from mulsrs.errors import Fault, InputError


@dataclass(frozen=True)
class Origin:
    """What reading a case left behind: its warnings, and where its rows were written."""

    warnings: tuple[Fault, ...] = ()
    files: Mapping[str, str] = field(default_factory=dict)  # by table
    rows: Mapping[str, pl.Series] = field(default_factory=dict)  # the row numbers, by table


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
    _origin: Origin = field(default_factory=Origin)

    @staticmethod
    def from_frames(
        *,
        stations: object,
        links: object,
        depots: object,
        customers: object,
        demand: object,
        lines: object = None,
        hubs: object = None,
        roads: object = None,
        name: str | None = None,
        currency: str | None = None,
        settings: Mapping[str, object] | None = None,
    ) -> "Case":
        """Builds a case from polars or pandas frames, or dicts of lists, with the columns and checks of the files.

        `settings` holds what case.toml would, as in `{"hubs.capacity": 300000}`. A table's cell beats its setting.
        """
        from mulsrs.case.loading import read_case
        from mulsrs.case.sources import Frames

        if not isinstance(settings, Mapping | None):
            raise InputError(
                Fault("settings must map keys to values", "Write, say, {'hubs.capacity': 300000}.")
            )
        frames = {"stations": stations, "links": links, "lines": lines, "hubs": hubs}
        frames |= {"depots": depots, "customers": customers, "demand": demand, "roads": roads}
        texts = {
            key: text
            for key, text in {"name": name, "currency": currency}.items()
            if text is not None
        }
        return read_case(Frames(frames, {**(settings or {}), **texts}), frames)

    @cached_property
    def warnings(self) -> tuple[Fault, ...]:
        """What is legal but suspect."""
        from mulsrs.case.suspects import all_warnings

        return all_warnings(self)

    def with_overrides(self, overrides: Mapping[str, Value]) -> "Case":
        """A copy in which each setting, and every cell under it, is set to a value or scaled by one like "x1.2"."""
        from mulsrs.case.overrides import overridden

        return overridden(self, overrides)

    def __repr__(self) -> str:
        tables = {
            "lines": self.lines,
            "stations": self.stations,
            "depots": self.depots,
            "customers": self.customers,
        }
        counts = ", ".join(
            f"{table.height:,} {name}" for name, table in (tables | {"pairs": self.demand}).items()
        )
        return f"<Case {self.name!r}: {counts}>"
