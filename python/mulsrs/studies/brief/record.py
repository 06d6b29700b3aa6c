"""Every figure of a brief, as `brief.json` holds it. Money, parcels and traffic are per day."""

import json
from dataclasses import MISSING, asdict, dataclass, fields, is_dataclass
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints

from mulsrs.plans import JsonNode, StoredFormat
from mulsrs.plans.door_to_door import Tariff
from mulsrs.report.door_to_door import DearPairs

FORMAT = 1
FILE = "brief.json"

Verdict = Literal["pays", "does_not_pay", "too_close"]
Doubt = Literal["gap", "futures"]

_STORED = StoredFormat(
    newest=FORMAT, max_megabytes=10, remedy="Give a brief.json as `mulsrs brief` wrote it."
)


@dataclass(frozen=True, kw_only=True)
class MetroSite:
    role: Literal["entry", "station", "hub"]
    station: str
    parcels: float
    depot: str | None = None


@dataclass(frozen=True, kw_only=True)
class LineUse:
    line: str
    trains: int
    parcels: float
    first: str
    last: str
    """When the first and the last train with freight are loaded."""


@dataclass(frozen=True, kw_only=True)
class TariffResults:
    """What each side makes at a price for a parcel."""

    tariff: float
    operator: float
    carrier: float


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """One use of the metro."""

    gain: float
    external_gain: float
    """The part of the gain that goes to neither side. Only the objective `social` counts any."""
    parcels_by_metro: float
    tariff: Tariff | None
    at_tariff: TariffResults | None
    sites: list[MetroSite]
    built: dict[str, int]
    """How many: entries, stations, hubs, terminals, lockers."""
    capital: dict[str, float]
    """Spent once, by the operator and by the carrier."""
    trains: int
    cages: int | None
    lines: list[LineUse]


@dataclass(frozen=True, kw_only=True)
class DesignFigures:
    total: float
    per_parcel: float
    parts: dict[str, float]
    external_cost: float
    vehicle_km: float
    vehicle_hours: float
    co2_tonnes: float


@dataclass(frozen=True, kw_only=True)
class Change:
    """With the metro, less by road."""

    amount: float
    share: float


@dataclass(frozen=True, kw_only=True)
class Futures:
    """One that failed has no gain, and counts as not paying."""

    count: int
    share_paying: float
    gain_p10: float
    gain_p50: float
    gain_p90: float
    paying: int
    failed: int
    gains: list[float]
    spreads: dict[str, float]


@dataclass(frozen=True, kw_only=True)
class SwitchingValue:
    """Factors on all of an input's settings. Where nothing turns the gain, one side is None."""

    input: str
    settings: list[str]
    factor: float | None
    paying: float | None
    failing: float | None
    change: float
    """The factor less 1; without one, the farthest that was tried."""
    parcels: float | None
    """At that factor, if the input is the demand."""
    plans: int


@dataclass(frozen=True, kw_only=True)
class TruckBan:
    """If no truck could go to any terminal."""

    gain: float
    parcels_by_metro: float
    extra_cost: float
    """Of that design with the metro, over the plan's."""


@dataclass(frozen=True, kw_only=True)
class AssumedFigure:
    setting: str
    value: float | str
    source: str


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    published: int
    assumed: int
    figures: list[AssumedFigure]
    demand_is_estimated: bool
    note: str
    """The case's own."""


@dataclass(frozen=True, kw_only=True)
class BriefRecord(Scheme):
    version: str
    case: str
    currency: str
    objective: str
    min_parcels: float | None
    overrides: dict[str, float | str]
    verdict: Verdict
    left_open_by: list[Doubt]
    thresholds: dict[str, float]
    gain_range: list[float | None]
    gain_a_year: float
    """To three digits."""
    parcels: float
    metro_share: float
    has_own_terminals: bool
    share_without_trucks: float
    """Of the terminals that might open."""
    trains_checked: bool
    designs: dict[str, DesignFigures]
    road_saving: float
    """Of the design by road, on today's total."""
    changes: dict[str, Change]
    futures: Futures
    pays_above: float
    """The gain that the switching values cross."""
    switching_values: list[SwitchingValue]
    pilot: Scheme | None
    """Where nothing rides: the best found with a few parcels made to."""
    truck_ban: TruckBan | None
    assumptions: Assumptions
    dear_pairs: DearPairs | None = None


def record_data(record: BriefRecord) -> dict[str, Any]:
    return {"format": FORMAT, "verdict": record.verdict, **asdict(record)}


def record_json(record: BriefRecord) -> str:
    return json.dumps(record_data(record), indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def read_record(file: Path) -> BriefRecord:
    record: BriefRecord = _STORED.read(file, lambda root: _value(root, BriefRecord))
    return record


def _value(node: JsonNode, kind: Any) -> Any:
    """The node as a field of this type."""
    arguments = get_args(kind)
    if is_dataclass(kind) and isinstance(kind, type):
        kinds = get_type_hints(kind)
        given = dict(node.entries())
        names = [one.name for one in fields(kind) if one.name in given or one.default is MISSING]
        return kind(**{name: _value(node[name], kinds[name]) for name in names})
    if get_origin(kind) is list:
        return [_value(item, arguments[0]) for item in node.items()]
    if get_origin(kind) is dict:
        return {key: _value(entry, arguments[1]) for key, entry in node.entries()}
    if get_origin(kind) is Literal:
        return node.value if node.text() in arguments else node.refuse(" or ".join(arguments))
    if isinstance(kind, UnionType):
        found = type(node.value)
        return _value(node, found if found in arguments else arguments[0])
    readers = {str: node.text, bool: node.flag, int: node.whole, float: node.number}
    return None if kind is NoneType else readers[kind]()
