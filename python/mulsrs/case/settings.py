"""Every setting, declared once with its default, unit, range and help."""

from dataclasses import dataclass, field, fields
from typing import Any

from mulsrs.case.setting import ABSENT, Setting
from mulsrs.errors import Fault, InputError
from mulsrs.tables import NOT_NEGATIVE, POSITIVE, Range, did_you_mean, quoted

STATUSES = ("candidate", "open", "closed")
ROAD_LEGS = ("direct", "feeder", "last_mile")
VEHICLES = ("direct", "truck", "feeder", "last_mile")  # door to door

_A_DAY = "money a day"
_A_PARCEL = "money per parcel"
_A_PARCEL_KM = "money per parcel-km"
_PARCELS = "parcels a day"
_MINUTES = Range(0, 1440)


def _declared(held: object, **declaration: object) -> Any:
    return field(default=held, metadata=declaration)


def _number(
    default: float | str, unit: str, help: str, range: Range = NOT_NEGATIVE, hint: str = ""
) -> Any:
    """The default is a number, or a word of ABSENT."""
    if isinstance(default, str):
        held = ABSENT[default]
    else:
        held = default = float(default)
    return _declared(
        held, kind="number", default=default, unit=unit, help=help, range=range, hint=hint
    )


def _whole(default: int, help: str, range: Range) -> Any:
    return _declared(default, kind="whole", default=default, help=help, range=range)


def _weight(indicator: str) -> Any:
    return _number("none", "", f"share of {indicator} in the ranking, if not by entropy")


def _choice(choices: tuple[str, ...], help: str) -> Any:
    """The default is the first."""
    return _declared(choices[0], kind="choice", default=choices[0], help=help, choices=choices)


def _clock(kind: str, default: str, help: str) -> Any:
    return _declared(default, kind=kind, default=default, help=help)


def _flag(default: bool, help: str) -> Any:
    return _declared(default, kind="flag", default=default, help=help)


def _format_2(declared: Any) -> Any:
    """A setting that only a case of format 2 has."""
    return _declared(declared.default, **declared.metadata, format=2)


@dataclass(frozen=True)
class CostSettings:
    rail_per_parcel_km: float = _number(0.04, _A_PARCEL_KM, "price of carrying by rail")
    road_per_parcel_km: float = _number(
        0.10, _A_PARCEL_KM, "price of a road leg whose vehicle has no cost_per_km"
    )
    far_factor: float = _number(
        2, "", "multiplies the price of a whole feeder leg longer than stations.reach_km"
    )
    detour: float = _number(1, "", "road km for each km in a straight line", Range(1, 100))
    rail_co2_g_per_parcel_km: float = _number(0.1, "g per parcel-km", "CO2 of carrying by rail")


@dataclass(frozen=True)
class VehicleSettings:
    parcels_per_vehicle: float = _number(
        150, "parcels", "mean load", Range(0.001), "A vehicle cannot run empty both ways."
    )
    empty_return: float = _number(
        0, "", "km driven empty for each loaded km", Range(0, 10), "Write 1 if it returns empty."
    )
    cost_per_km: float | None = _number(
        "none", "money per vehicle-km", "cost with its driver and standing costs"
    )
    co2_g_per_km: float = _number(250, "g per vehicle-km", "CO2 that it emits")
    external_cost_per_km: float = _number(
        0, "money per vehicle-km", "what its congestion, crashes, air and noise cost others"
    )
    cost_per_hour: float = _format_2(
        _number(0, "money an hour", "driver and standing costs, which cost_per_km then leaves out")
    )
    kmh: float = _format_2(_number(25, "km/h", "speed on an uncongested road", POSITIVE))
    loading_min: float = _format_2(
        _number(0, "minutes", "to load for a trip; a shuttle takes as long to unload", _MINUTES)
    )
    shift_h: float = _format_2(
        _number(8, "hours", "the longest round, and a vehicle's day", Range(0, 24, above=True))
    )
    door_min: float = _format_2(_number(0, "minutes", "at each door of a round", _MINUTES))
    parcel_min: float = _format_2(_number(0, "minutes", "for each parcel of a round", _MINUTES))


@dataclass(frozen=True)
class DeliverySettings:
    area_km2: float = _number(1, "km²", "area of a customer's zone")
    parcels_per_door: float = _number(1.6, "parcels", "left at one stop of a round", POSITIVE)
    pickup_share: float = _number(
        0.2, "", "the most of each pair that would use lockers", Range(0, 1), "Write 20% as 0.2."
    )
    window_h: float = _number(24, "hours", "from ready to delivered, for a pair without its own")
    hours: str = _clock("span", "08:00-21:00", "when last-mile rounds may run")
    spacing: float = _number(
        0.8, "", "km between doors, over the root of the area for each door (k)", Range(0, 10)
    )


@dataclass(frozen=True)
class DepotSettings:
    access: str = _choice(("tunnel", "road"), "how a depot's parcels reach its station")
    fixed_cost: float = _number(0, _A_DAY, "cost of a depot that is connected to the metro")
    capital_cost: float = _number(0, "money, once", "cost of connecting a depot")
    handling_cost: float = _number(0, _A_PARCEL, "handling beyond what the way by road needs")
    entry_km: float | None = _format_2(
        _number("none", "km", "a depot with no listed entry may board at any station so near")
    )


@dataclass(frozen=True)
class StationSettings:
    fixed_cost: float = _number(30_000, _A_DAY, "cost of an open freight station")
    capacity: float = _number(
        330_000, _PARCELS, "most that a station handles in the networked scenario"
    )
    direct_capacity: float = _number(
        100_000, _PARCELS, "most that it handles in the independent scenario"
    )
    reach_km: float = _number(
        3, "km", "how far a station delivers directly, or feeds at the plain price"
    )
    status: str = _choice(STATUSES, "whether a station may, must or must not handle freight")
    capital_cost: float = _number(0, "money, once", "cost of fitting a station for freight")
    handling_cost: float = _number(0, _A_PARCEL, "handling at a freight station")
    parcels_per_hour: float = _format_2(
        _number("unlimited", "parcels", "most loaded plus unloaded within one hour of the clock")
    )


@dataclass(frozen=True)
class HubSettings:
    fixed_cost: float = _number(50_000, _A_DAY, "cost of an open hub")
    capacity: float = _number(600_000, _PARCELS, "most that change line at one hub")
    transfer_cost: float = _number(0.35, _A_PARCEL, "price of one change of line")
    max_transfers: int = _whole(2, "most changes of line on one route", Range(0, 100))
    status: str = _choice(STATUSES, "whether an interchange may, must or must not be a hub")
    capital_cost: float = _number(0, "money, once", "cost of building a hub")


@dataclass(frozen=True)
class LineSettings:
    capacity: float = _number(
        1_800_000, _PARCELS, "most that board a line, from depots and other lines"
    )
    intake: float = _number(900_000, _PARCELS, "most that board a line from depots")


@dataclass(frozen=True)
class TerminalSettings:
    fixed_cost: float = _number(0, _A_DAY, "cost of a terminal")
    capacity: float = _number(100_000, _PARCELS, "most that a terminal handles", POSITIVE)
    radius_km: float = _number(2, "km", "how far a terminal delivers")
    handling_cost: float = _number(0, _A_PARCEL, "handling at a terminal")
    capital_cost: float = _format_2(_number(0, "money, once", "cost of building a terminal"))
    by_truck: bool = _format_2(_flag(True, "whether a truck may go to a terminal"))
    status: str = _format_2(_choice(STATUSES, "whether a terminal may, must or must not open"))


@dataclass(frozen=True)
class LockerSettings:
    fixed_cost: float = _number(0, _A_DAY, "cost of a bank of lockers")
    capital_cost: float = _number(0, "money, once", "cost of installing one")
    handling_cost: float = _number(0, _A_PARCEL, "putting a parcel into a locker")
    capacity: float = _number(0, _PARCELS, "most that are fetched from one bank")
    radius_km: float = _number(0.4, "km", "how far people walk to lockers")
    by_truck: bool = _flag(True, "whether a truck may go to lockers")
    status: str = _choice(STATUSES, "whether a bank may, must or must not open")


@dataclass(frozen=True)
class FinanceSettings:
    discount_rate: float = _number(
        0.05, "a year", "turns capital into a cost a day", Range(0, 0.99), "Write 5% as 0.05."
    )
    life_years: float = _number(30, "years", "over which capital is paid off", Range(0.01, 1000))
    days_per_year: float = _number(365, "days", "on which the scheme runs", Range(1, 366))


@dataclass(frozen=True)
class TrainSettings:
    capacity: float | None = _number(
        "none", "parcels", "most on board at once; a schedule needs it", POSITIVE
    )
    parcels_per_stop: float = _number(
        "unlimited", "parcels", "most loaded plus unloaded at one call, but the first and last"
    )
    every_min: float = _number(
        10, "minutes", "between trains of the regular service", Range(0.5, 1440)
    )
    hours: str = _clock("spans", "06:00-22:00", "when trains of the regular service start")
    ready: str = _clock(
        "times", "06:00,10:00,14:00,18:00", "when equal parts of every pair are ready at the depot"
    )
    transfer_min: float = _number(10, "minutes", "to change line", _MINUTES)
    exit_min: float = _number(10, "minutes", "from the train to the street", _MINUTES)
    fixed_cost: float = _format_2(
        _number(0, _A_DAY, "cost of each train that carries freight: its escort, or all of it")
    )
    cage_parcels: float | None = _format_2(_number("none", "parcels", "in a full cage", POSITIVE))


@dataclass(frozen=True)
class ScreeningSettings:
    volume_exponent: float = _number(
        0.3, "", "power of a pair's parcels in its singularity (ρ)", Range(0, 10)
    )
    time_sensitivity: float = _number(
        0.75, "", "power of a pair's urgency in its priority (γ)", Range(0, 10)
    )
    efficacy: float = _number(
        0.9, "", "spread of the scaled indicators (η)", Range(0, 1, above=True)
    )
    road_kmh: float = _number(30, "km/h", "speed on an uncongested road", POSITIVE)
    rail_kmh: float = _number(35, "km/h", "speed of a freight train", POSITIVE)
    min_road_km: float = _number(3, "km", "pairs shorter than this stay on the road")
    singularity_weight: float | None = _weight("singularity")
    accessibility_weight: float | None = _weight("accessibility")
    priority_weight: float | None = _weight("priority")


@dataclass(frozen=True)
class IcsaSettings:
    """The paper's algorithm. It gives no ω; the benchmarks have the measurement behind ours."""

    population: int = _whole(100, "antibodies of --method icsa", Range(1, 10_000))
    generations: int = _whole(100, "for which it runs", Range(1, 100_000))
    omega: float = _number(0.2, "", "scales its mutations (ω)", Range(0, 100))


@dataclass(frozen=True)
class Settings:
    """The settings of a case, by section, as in `settings.hubs.max_transfers`."""

    costs: CostSettings = CostSettings()
    direct: VehicleSettings = VehicleSettings()
    feeder: VehicleSettings = VehicleSettings()
    last_mile: VehicleSettings = VehicleSettings()
    depots: DepotSettings = DepotSettings()
    stations: StationSettings = StationSettings()
    hubs: HubSettings = HubSettings()
    lines: LineSettings = LineSettings()
    terminals: TerminalSettings = TerminalSettings()
    finance: FinanceSettings = FinanceSettings()
    trains: TrainSettings = TrainSettings()
    screening: ScreeningSettings = ScreeningSettings()
    icsa: IcsaSettings = IcsaSettings()
    truck: VehicleSettings = field(default=VehicleSettings(), metadata={"format": 2})
    lockers: LockerSettings = field(default=LockerSettings(), metadata={"format": 2})
    delivery: DeliverySettings = field(default=DeliverySettings(), metadata={"format": 2})


SETTINGS: dict[str, Setting] = {
    f"{section.name}.{item.name}": Setting(
        section=section.name, name=item.name, **{**item.metadata, **section.metadata}
    )
    for section in fields(Settings)
    for item in fields(getattr(Settings(), section.name))
}


# The settings that fill a column of another table than their section's.
_ELSEWHERE = {
    "stations.parcels_per_stop": "trains.parcels_per_stop",
    "customers.area_km2": "delivery.area_km2",
    "customers.parcels_per_door": "delivery.parcels_per_door",
    "customers.pickup_share": "delivery.pickup_share",
    "demand.window_h": "delivery.window_h",
    "entries.access": "depots.access",
    "entries.fixed_cost": "depots.fixed_cost",
    "entries.capital_cost": "depots.capital_cost",
    "entries.handling_cost": "depots.handling_cost",
}


def settings_of(format: int) -> dict[str, Setting]:
    """Those that a case of this format has."""
    return {key: setting for key, setting in SETTINGS.items() if setting.format <= format}


def setting_named(key: str, format: int = 2) -> Setting:
    """The setting with a dotted key, such as `hubs.capacity`, in a case of this format."""
    known = settings_of(format)
    if key in known:
        return known[key]
    if key in SETTINGS:
        problem = f"{key} is a setting of format 2, and this case is of format 1"
        raise InputError(Fault(problem, "`mulsrs prepare` makes it a door-to-door case."))
    section = key.partition(".")[0]
    alike = [other for other in known if known[other].section == section] or known
    remedy = did_you_mean(key, known) or f"The settings are {', '.join(alike)}."
    raise InputError(Fault(f"there is no setting {quoted(key)}", remedy.strip()))


def column_settings(table: str, columns: list[str]) -> list[Setting]:
    """The settings that stand for the empty cells of these columns of a table."""
    keys = (f"{table}.{column}" for column in columns)
    return [setting for key in keys if (setting := SETTINGS.get(_ELSEWHERE.get(key, key)))]
