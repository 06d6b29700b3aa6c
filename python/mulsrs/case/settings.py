"""Every setting, declared once with its default, unit, range and help."""

import math
import re
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from typing import Any

from mulsrs.errors import Fault, InputError
from mulsrs.tables import NOT_NEGATIVE, POSITIVE, Range, did_you_mean, quoted

Value = float | int | str
STATUSES = ("candidate", "open", "closed")


def _setting(default: Value, unit: str, help: str, range: Range = NOT_NEGATIVE) -> Any:
    return field(default=default, metadata={"unit": unit, "help": help, "range": range})


@dataclass(frozen=True)
class Costs:
    rail_per_parcel_km: float = _setting(0.04, "money per parcel-km", "price of carrying by rail")
    road_per_parcel_km: float = _setting(0.10, "money per parcel-km", "price of carrying by road")
    far_factor: float = _setting(
        2.0, "", "multiplies the price of a whole feeder leg longer than stations.reach_km"
    )
    detour: float = _setting(1.0, "", "road km for each km in a straight line", Range(1, 100))


@dataclass(frozen=True)
class Stations:
    fixed_cost: float = _setting(30_000.0, "money a day", "cost of an open freight station")
    capacity: float = _setting(
        330_000.0, "parcels a day", "most that a station handles in the networked scenario"
    )
    direct_capacity: float = _setting(
        100_000.0, "parcels a day", "most that it handles in the independent scenario"
    )
    reach_km: float = _setting(
        3.0, "km", "how far a station delivers directly, or feeds at the plain price"
    )
    status: str = _setting(
        "candidate", "", "whether a station may, must or must not handle freight"
    )


@dataclass(frozen=True)
class Hubs:
    fixed_cost: float = _setting(50_000.0, "money a day", "cost of an open hub")
    capacity: float = _setting(600_000.0, "parcels a day", "most that change line at one hub")
    transfer_cost: float = _setting(0.35, "money per parcel", "price of one change of line")
    max_transfers: int = _setting(2, "", "most changes of line on one route", Range(0, 100))
    status: str = _setting("candidate", "", "whether an interchange may, must or must not be a hub")


@dataclass(frozen=True)
class Lines:
    capacity: float = _setting(
        1_800_000.0, "parcels a day", "most that board a line, from depots and other lines"
    )
    intake: float = _setting(900_000.0, "parcels a day", "most that board a line from depots")


@dataclass(frozen=True)
class Terminals:
    fixed_cost: float = _setting(0.0, "money a day", "cost of a terminal")
    capacity: float = _setting(100_000.0, "parcels a day", "most that a terminal handles", POSITIVE)
    radius_km: float = _setting(2.0, "km", "how far a terminal delivers")


@dataclass(frozen=True)
class Screening:
    volume_exponent: float = _setting(
        0.3, "", "power of a pair's parcels in its singularity (ρ)", Range(0, 10)
    )
    time_sensitivity: float = _setting(
        0.75, "", "power of a pair's urgency in its priority (γ)", Range(0, 10)
    )
    efficacy: float = _setting(
        0.9, "", "spread of the scaled indicators (η)", Range(0, 1, above=True)
    )
    road_kmh: float = _setting(30.0, "km/h", "speed on an uncongested road", POSITIVE)
    rail_kmh: float = _setting(35.0, "km/h", "speed of a freight train", POSITIVE)
    min_road_km: float = _setting(3.0, "km", "pairs shorter than this stay on the road")


@dataclass(frozen=True)
class Settings:
    """The settings of a case, by section, as in `settings.hubs.max_transfers`."""

    costs: Costs = Costs()
    stations: Stations = Stations()
    hubs: Hubs = Hubs()
    lines: Lines = Lines()
    terminals: Terminals = Terminals()
    screening: Screening = Screening()


@dataclass(frozen=True)
class Setting:
    """The declaration of one setting. Its type is that of its default."""

    section: str
    name: str
    default: Value
    unit: str
    help: str
    range: Range

    @property
    def key(self) -> str:
        return f"{self.section}.{self.name}"

    @property
    def allowed(self) -> str:
        """The accepted values, in words."""
        return ", ".join(STATUSES) if isinstance(self.default, str) else str(self.range)

    def get(self, settings: Settings) -> Value:
        value: Value = getattr(getattr(settings, self.section), self.name)
        return value

    def put(self, settings: Settings, value: Value) -> Settings:
        section = replace(getattr(settings, self.section), **{self.name: value})
        return replace(settings, **{self.section: section})

    def parse(self, given: object) -> Value:
        """The checked value of a number, or of text as typed on the command line."""
        if isinstance(self.default, str):
            status = str(given).strip().lower()
            if status not in STATUSES:
                raise self._refusal(
                    given, "is not a status", f"{did_you_mean(status, STATUSES)}Use {self.allowed}."
                )
            return status
        number = plain_number(given)
        if number is None:
            remedy = "Write a plain finite number, with a point for decimals and no thousands separator or unit."
            raise self._refusal(given, "is not a number", remedy)
        if not self.range.holds(number):
            raise self._refusal(given, "is out of range", self.range.remedy(number))
        if isinstance(self.default, int):
            if not number.is_integer():
                raise self._refusal(
                    given, "is not a whole number", f"Give a whole number {self.range}."
                )
            return int(number)
        return number

    def _refusal(self, given: object, problem: str, remedy: str) -> InputError:
        return InputError(Fault(f"{self.key} = {quoted(given)} {problem}", remedy))


SETTINGS: dict[str, Setting] = {
    f"{section.name}.{item.name}": Setting(
        section.name, item.name, getattr(group, item.name), **item.metadata
    )
    for section in fields(Settings)
    for group in [getattr(Settings(), section.name)]
    for item in fields(group)
}


def setting_named(key: str) -> Setting:
    """The setting with a dotted key, such as `hubs.capacity`."""
    if key not in SETTINGS:
        remedy = did_you_mean(key, SETTINGS) or f"The settings are {', '.join(SETTINGS)}."
        raise InputError(Fault(f"there is no setting {quoted(key)}", remedy.strip()))
    return SETTINGS[key]


def plain_number(given: object) -> float | None:
    """A finite number, or the one that plain text spells; None for anything else."""
    if isinstance(given, bool) or not isinstance(given, str | Real):
        return None
    if isinstance(given, str) and not re.fullmatch(
        r"\s*[+-]?[\d_]*\.?\d*([eE][+-]?\d+)?\s*", given
    ):
        return None
    try:
        number = float(given)
    except (ValueError, OverflowError):
        return None
    return number if math.isfinite(number) else None
