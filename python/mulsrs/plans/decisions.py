"""What a solver chose."""

from dataclasses import dataclass, field

import polars as pl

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
    """A ride on one line. It has a single stop if parcels leave the line where they joined it."""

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
    """Everything that defines a plan, and nothing that follows from it."""

    scenario: str
    """A `Scenario`, or its name."""
    pairs: pl.DataFrame
    """In the order of `case.demand`."""
    terminals: pl.DataFrame = field(default_factory=TERMINALS.to_frame)
    shares: pl.DataFrame = field(default_factory=SHARES.to_frame)
    deliveries: pl.DataFrame = field(default_factory=DELIVERIES.to_frame)
    stations: tuple[str, ...] = ()
    hubs: tuple[str, ...] = ()
    routes: tuple[Route, ...] = ()
    depots: tuple[str, ...] | None = None
    """Those that are connected, and so paid for. None stands for those with a served pair."""


def connected_depots(decisions: Decisions) -> tuple[str, ...]:
    """The depots that are connected to the metro."""
    if decisions.depots is not None:
        return decisions.depots
    return tuple(decisions.pairs.filter("served")["depot"].unique(maintain_order=True))
