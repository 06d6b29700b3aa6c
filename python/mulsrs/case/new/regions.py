"""Starting figures for a door-to-door case, each with its source or called an assumption."""

from typing import NamedTuple

from mulsrs.case.new.vehicles import SourcedValue


class Region(NamedTuple):
    currency: str
    figures: dict[str, SourcedValue]


def _assumed(value: float | str, why: str = "") -> SourcedValue:
    return SourcedValue(value, f"Assumption: {why}." if why else "Assumption.")


def _published(value: float, source: str) -> SourcedValue:
    return SourcedValue(value, f"Source: {source}.")


def _sections(**sections: dict[str, SourcedValue]) -> dict[str, SourcedValue]:
    return {
        f"{section}.{name}": figure
        for section, figures in sections.items()
        for name, figure in figures.items()
    }


def _region(currency: str, own: dict[str, SourcedValue]) -> Region:
    return Region(currency, _EVERYWHERE | own)


_QUOTED = "as quoted elsewhere"
_HAGRID = "the HAGRID model (Hanover, 2025)"
_UK_FACTORS = f"UK government factors 2025, {_QUOTED}"
_VAN_HARM = f"a diesel van's GBP 0.41 (Just Economics 2022, for cargo bikes, {_QUOTED})"
_CAR_KM = f"CNY 34.43 a car-km (China Association of Metros 2023, {_QUOTED})"
_NO_FIGURE = "we found no published figure"
_ROLLING = "five minutes of a worker for a cage"
_HALF_A_DAY = "four hours of a worker"
_AS_THE_VAN = "as the van"

_DOOR = _published(0.38, "23 s, as planned on Amazon's Chicago routes")
_PARCEL = _published(0.82, "49 s, as planned on Amazon's Chicago routes")
_VAN_KMH = _assumed(24, "as Amazon's vans in Los Angeles, 84 km in 3.5 hours of driving")

_EVERYWHERE = _sections(
    costs={
        "detour": _assumed(1.43, "as on the streets of Los Angeles; `mulsrs roads` measures it")
    },
    direct={
        "kmh": _VAN_KMH,
        "loading_min": _assumed(30),
        "shift_h": _published(8, "Amazon's rounds in Los Angeles"),
        "door_min": _DOOR,
        "parcel_min": _PARCEL,
        "co2_g_per_km": _published(256, f"a diesel van; {_UK_FACTORS}"),
    },
    truck={
        "parcels_per_vehicle": _published(1000, f"a truck of {_HAGRID}"),
        "kmh": _assumed(24, _AS_THE_VAN),
        "loading_min": _assumed(15),
        "co2_g_per_km": _published(496, f"a lorry of 3.5 to 7.5 t; {_UK_FACTORS}"),
    },
    feeder={
        "kmh": _assumed(24, _AS_THE_VAN),
        "loading_min": _assumed(5, "it takes whole cages"),
        "co2_g_per_km": _published(70, f"an electric van; {_UK_FACTORS}"),
    },
    last_mile={
        "loading_min": _assumed(10),
        "door_min": _assumed(_DOOR.value, f"{_AS_THE_VAN}; a study of bikes found 245 s a stop"),
        "parcel_min": _assumed(_PARCEL.value, _AS_THE_VAN),
        "co2_g_per_km": _assumed(5, "an electric trike"),
    },
    delivery={
        "parcels_per_door": _assumed(1.6, "Amazon's rounds in Los Angeles leave 1.7"),
        "pickup_share": _assumed(0.2),
        "window_h": _assumed(24),
        "hours": _assumed("08:00-21:00"),
    },
    depots={"access": _assumed("road", "no scheme that has run has a tunnel")},
    stations={
        "capacity": _assumed(5000),
        "parcels_per_hour": _assumed(900, f"15 cages in its lifts; {_NO_FIGURE}"),
        "reach_km": _assumed(1.5),
    },
    hubs={"capacity": _assumed(5000), "max_transfers": _assumed(1)},
    terminals={
        "capacity": _assumed(3000),
        "radius_km": _published(3, f"the range of cargo bikes in KoMoDo, Berlin, {_QUOTED}"),
    },
    lockers={
        "capacity": _assumed(140, "a parcel a day for each of 130 to 150 doors (InPost, DHL)"),
        "radius_km": _assumed(0.4, "twice the usual walk of 200 m (FH BFI Wien)"),
    },
    finance={"life_years": _assumed(10)},
    trains={
        "capacity": _assumed(480, f"eight cages; {_NO_FIGURE}"),
        "cage_parcels": _assumed(60, "a roll cage holds at most 100 (Varamis Rail)"),
        "parcels_per_stop": _assumed(120, "two cages; Strasbourg unloaded 100 parcels in 30 s"),
        "ready": _assumed("08:30,12:00"),
        "every_min": _assumed(30),
        "hours": _assumed("09:30-16:00", "between the peaks"),
    },
)

_EUROPEAN_VAN = {
    "parcels_per_vehicle": _published(165, f"a van of {_HAGRID}"),
    "cost_per_km": _published(0.372, _HAGRID),
    "cost_per_hour": _published(21.47, f"EUR 171.78 a day in {_HAGRID}, over 8 hours"),
    "external_cost_per_km": _assumed(0.48, f"{_VAN_HARM}, at EUR 1.18"),
}
_EUROPE = _sections(
    costs={"rail_per_parcel_km": _assumed(0.0013, f"{_CAR_KM}, for 3,300 parcels, at CNY 7.8")},
    direct=_EUROPEAN_VAN,
    truck={
        "cost_per_km": _published(0.486, _HAGRID),
        "cost_per_hour": _published(68.83, f"EUR 550.63 a day in {_HAGRID}, over 8 hours"),
        "external_cost_per_km": _assumed(0.48, f"{_AS_THE_VAN}; it is likely more"),
    },
    feeder={name: _assumed(van.value, _AS_THE_VAN) for name, van in _EUROPEAN_VAN.items()},
    last_mile={
        "parcels_per_vehicle": _published(34, "a trike in LEAD's inputs for Madrid"),
        "kmh": _published(15, f"a cargo bike of {_HAGRID}"),
        "cost_per_km": _assumed(0.02),
        "cost_per_hour": _published(17.17, f"EUR 137.39 a day in {_HAGRID}, over 8 hours"),
    },
    depots={"fixed_cost": _assumed(80, _HALF_A_DAY), "handling_cost": _assumed(0.03, _ROLLING)},
    stations={
        "fixed_cost": _assumed(80, _HALF_A_DAY),
        "capital_cost": _assumed(50_000, _NO_FIGURE),
        "handling_cost": _assumed(0.03, _ROLLING),
    },
    hubs={"fixed_cost": _assumed(80, _HALF_A_DAY), "transfer_cost": _assumed(0.03, _ROLLING)},
    terminals={
        "fixed_cost": _assumed(100, "the rent of a small room"),
        "handling_cost": _assumed(0.08, "15 s of a worker, to sort a parcel"),
    },
    lockers={
        "fixed_cost": _assumed(5),
        "capital_cost": _published(10_500, f"EUR 6,000 to 15,000; Mily Tech, {_QUOTED}"),
        "handling_cost": _assumed(0.17, "30 s of a worker"),
    },
    finance={
        "discount_rate": _published(0.04, f"the EU's appraisal guide, {_QUOTED}"),
        "days_per_year": _assumed(300, "six days a week"),
    },
    trains={"fixed_cost": _assumed(20, "an hour of an escort")},
)

_CHINESE_VAN = {
    "parcels_per_vehicle": _assumed(230, f"as a large van of {_HAGRID}"),
    "cost_per_km": _assumed(1.2, "fuel and wear"),
    "cost_per_hour": _assumed(50, "its driver and standing costs"),
    "external_cost_per_km": _assumed(3.8, f"{_VAN_HARM}, at CNY 9.2"),
}
_CHINA = _sections(
    costs={"rail_per_parcel_km": _assumed(0.01, f"{_CAR_KM}, for 3,300 parcels")},
    direct=_CHINESE_VAN,
    truck={
        "cost_per_km": _assumed(2.5, "fuel and wear"),
        "cost_per_hour": _assumed(90, "its driver and standing costs"),
        "external_cost_per_km": _assumed(3.8, f"{_AS_THE_VAN}; it is likely more"),
    },
    feeder={name: _assumed(van.value, _AS_THE_VAN) for name, van in _CHINESE_VAN.items()},
    last_mile={
        "parcels_per_vehicle": _published(140, "a courier in the rules of Cainiao's contest"),
        "kmh": _published(15, "a courier in the rules of Cainiao's contest"),
        "cost_per_km": _assumed(0.1),
        "cost_per_hour": _assumed(30, "CNY 1 a delivery (Momentum Works), every two minutes"),
    },
    depots={"fixed_cost": _assumed(120, _HALF_A_DAY), "handling_cost": _assumed(0.04, _ROLLING)},
    stations={
        "fixed_cost": _assumed(120, _HALF_A_DAY),
        "capital_cost": _assumed(300_000, _NO_FIGURE),
        "handling_cost": _assumed(0.04, _ROLLING),
    },
    hubs={"fixed_cost": _assumed(120, _HALF_A_DAY), "transfer_cost": _assumed(0.04, _ROLLING)},
    terminals={
        "fixed_cost": _assumed(300, "the rent of a small room"),
        "handling_cost": _assumed(0.13, "half of ZTO's 0.26 for all sorting of a parcel, 2024"),
    },
    lockers={
        "fixed_cost": _assumed(20),
        "capital_cost": _assumed(30_000),
        "handling_cost": _assumed(0.25, "30 s of a worker"),
    },
    finance={
        "discount_rate": _published(0.08, f"China's appraisal guide, {_QUOTED}"),
        "days_per_year": _assumed(365),
    },
    trains={"fixed_cost": _assumed(30, "an hour of an escort")},
)

REGIONS = {"europe": _region("EUR", _EUROPE), "china": _region("CNY", _CHINA)}
