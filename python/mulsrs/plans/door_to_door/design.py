"""What a search chose: the sites, and the way of every parcel that does not go direct."""

from dataclasses import dataclass, field

import polars as pl

from mulsrs.plans.decisions import Leg

FLOWS = pl.Schema(
    {
        "depot": pl.String,
        "customer": pl.String,
        "ready": pl.Float64,  # minutes after midnight
        "terminal": pl.String,
        "parcels": pl.Float64,
        "consignment": pl.Int64,  # its index in the design, or null for by truck
    }
)


@dataclass(frozen=True)
class Entry:
    """Where a depot's parcels board."""

    depot: str
    station: str
    line: str


@dataclass(frozen=True)
class Ride:
    """`board` and `alight` are indices in the train's stops. Day 0 is today, and 1 tomorrow."""

    train: str
    day: int
    board: int
    alight: int


@dataclass(frozen=True)
class Consignment:
    """One depot's parcels that ride together. It has a ride for each leg if there are trains."""

    depot: str
    legs: tuple[Leg, ...]
    rides: tuple[Ride, ...] = ()

    @property
    def entry(self) -> Entry:
        return Entry(self.depot, self.legs[0].stops[0], self.legs[0].line)

    @property
    def station(self) -> str:
        """Where it leaves the metro."""
        return self.legs[-1].stops[-1]

    @property
    def hubs(self) -> tuple[str, ...]:
        """Where it changes line."""
        return tuple(leg.stops[0] for leg in self.legs[1:])


@dataclass(frozen=True, eq=False)
class Design:
    """Everything that defines a design, and nothing that follows from it. `Design()` is today's."""

    entries: tuple[Entry, ...] = ()
    stations: tuple[str, ...] = ()
    hubs: tuple[str, ...] = ()
    terminals: tuple[str, ...] = ()
    consignments: tuple[Consignment, ...] = ()
    flows: pl.DataFrame = field(default_factory=FLOWS.to_frame)

    def __post_init__(self) -> None:
        object.__setattr__(self, "flows", self.flows.select(FLOWS.names()).cast(FLOWS))
