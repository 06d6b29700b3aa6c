"""What a solver chose, and how it was run."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

SCENARIOS = ("networked", "independent")
REASONS = ("too_near", "unreachable", "intake", "capacity", "not_worth_it")

PAIRS = pl.Schema(
    {
        "depot": pl.String,
        "customer": pl.String,
        "closeness": pl.Float64,
        "served": pl.Boolean,
        "reason": pl.String,
    }
)
TERMINALS = pl.Schema({"site": pl.String, "station": pl.String})
SHARES = pl.Schema({"site": pl.String, "customer": pl.String, "share": pl.Float64})
DELIVERIES = pl.Schema({"customer": pl.String, "line": pl.String, "station": pl.String})


@dataclass(frozen=True)
class Leg:
    """A ride on one line. It has a single stop where parcels leave the line at the station at which they joined it."""

    line: str
    stops: tuple[str, ...]


@dataclass(frozen=True)
class Route:
    """The way that some of a depot's parcels take to a station."""

    depot: str
    station: str
    parcels: float
    legs: tuple[Leg, ...]


@dataclass(frozen=True, eq=False)
class Decisions:
    """Everything that defines a plan, and nothing that follows from it. `pairs` is in the order of `case.demand`."""

    scenario: str
    pairs: pl.DataFrame
    terminals: pl.DataFrame = field(default_factory=TERMINALS.to_frame)
    shares: pl.DataFrame = field(default_factory=SHARES.to_frame)
    deliveries: pl.DataFrame = field(default_factory=DELIVERIES.to_frame)
    stations: tuple[str, ...] = ()
    hubs: tuple[str, ...] = ()
    routes: tuple[Route, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Run:
    """How a plan was made. A plan written by another program may state none of it."""

    version: str | None = None
    method: str | None = None
    service: str | None = None
    seed: int | None = None
    threads: int | None = None
    time_limit: float | None = None
    keep: str | None = None
    min_relief: float | None = None
    max_terminals: int | None = None
    interrupted: bool = False
    seconds: Mapping[str, float] = field(default_factory=dict)
    """The time taken, by stage."""
    weights: tuple[float, ...] = ()
    """The screening's weights: singularity, accessibility, priority."""
    terminals_bound: int | None = None
    """No cover of the served customers has fewer terminals."""
    history: tuple[tuple[int, float, float], ...] = ()
    """The search's progress: generation, seconds, least `cost.total` so far."""
    shed_by: tuple[str, ...] = ()
    """The limits that made pairs be shed, in words."""
