"""What a design adds up to, a day."""

from dataclasses import dataclass

CARRIER_PARTS = ("direct", "truck", "access", "feeder", "last_mile", "terminals")
OPERATOR_PARTS = ("entries", "stations", "hubs", "rail", "trains")


@dataclass(frozen=True, kw_only=True)
class DesignCost:
    """For all parcels. A site's part includes its handling, and its capital as an annuity."""

    direct: float
    truck: float
    access: float
    """The trucks to the entries."""
    feeder: float
    last_mile: float
    terminals: float
    entries: float
    stations: float
    hubs: float
    rail: float
    trains: float
    total: float


@dataclass(frozen=True)
class Driving:
    km: float
    hours: float


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """What each kind of vehicle drives. The truck's includes the way to the entries."""

    direct: Driving
    truck: Driving
    feeder: Driving
    last_mile: Driving

    @property
    def km(self) -> float:
        return sum(driving.km for driving in self._all())

    @property
    def hours(self) -> float:
        return sum(driving.hours for driving in self._all())

    def _all(self) -> tuple[Driving, ...]:
        return (self.direct, self.truck, self.feeder, self.last_mile)


@dataclass(frozen=True, kw_only=True)
class ParcelsByWay:
    direct: float
    by_truck: float
    by_metro: float

    @property
    def total(self) -> float:
        return self.direct + self.by_truck + self.by_metro


@dataclass(frozen=True, kw_only=True)
class Accounts:
    """What each side pays a day, before any tariff."""

    operator: float
    carrier: float
    carrier_by_road: float
    """What the carrier would pay without the metro: the total of the design by road."""
    parcels_by_metro: float

    def operator_result(self, tariff: float) -> float:
        """What the operator makes a day, at this price for a parcel."""
        return tariff * self.parcels_by_metro - self.operator

    def carrier_result(self, tariff: float) -> float:
        """What the carrier saves a day on its design by road, at this price for a parcel."""
        return self.carrier_by_road - self.carrier - tariff * self.parcels_by_metro


@dataclass(frozen=True, kw_only=True)
class Tariff:
    """What the operator may charge for a parcel, or for a cage as full as the plan's are."""

    least: float
    """From here upwards the operator covers its costs."""
    most: float
    """Up to here the carrier is better off than by road."""
    least_per_cage: float | None
    most_per_cage: float | None
    subsidy: float
    """For a parcel: how far `least` lies above `most`, or 0."""
    subsidy_a_day: float


def tariff_of(accounts: Accounts, cages: int | None) -> Tariff | None:
    """None if nothing rides."""
    parcels = accounts.parcels_by_metro
    if not parcels:
        return None
    needed = accounts.operator
    affordable = accounts.carrier_by_road - accounts.carrier
    shortfall = max(needed - affordable, 0.0)
    return Tariff(
        least=needed / parcels,
        most=affordable / parcels,
        least_per_cage=needed / cages if cages else None,
        most_per_cage=affordable / cages if cages else None,
        subsidy=shortfall / parcels,
        subsidy_a_day=shortfall,
    )


@dataclass(frozen=True, kw_only=True)
class DoorToDoorMetrics:
    """A plan's headline figures, a day. What is `saved` is so against the design by road."""

    gain: float
    least_gain: float | None
    most_gain: float | None
    gap: float | None
    saving_on_today: float
    total_today: float
    total_by_road: float
    parcels_by_metro: float
    parcels_by_truck: float
    parcels_direct: float
    metro_share: float
    vehicle_km_saved: float
    vehicle_hours_saved: float
    co2_tonnes_saved: float
    external_cost_saved: float
    least_tariff: float | None
    most_tariff: float | None
    subsidy_a_day: float | None
    entries: int
    stations: int
    hubs: int
    terminals: int
    trains: int
    cages: int | None
