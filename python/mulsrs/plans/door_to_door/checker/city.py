"""A door-to-door case as plain records, with the checker's own rounds and shuttles."""

import math
from collections import Counter
from typing import NamedTuple

import polars as pl

from mulsrs.case import Case
from mulsrs.plans.checker.world import Place, Record, World
from mulsrs.plans.door_to_door.design import Entry
from mulsrs.tables import clock_spans, clock_times

DAY_MIN = 1440
_SPREAD = 0.13
"""The mean square of a door's distance from the middle of its zone, as a share of the area."""


class Trip(NamedTuple):
    """Of one parcel on a round, or of one trip of a shuttle."""

    km: float
    hours: float
    minutes: float
    """From the start of loading to the last door, or to the end of unloading."""


class TrainStop(NamedTuple):
    line: str
    station: str
    minute: float
    calls: bool
    room: float | None


class City(World):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.entries = {
            Entry(row["depot"], row["station"], row["line"]): row
            for row in case.entries.iter_rows(named=True)
        }
        self.terminals = {row["id"]: row for row in case.terminals.iter_rows(named=True)}
        self.terminal_places = {name: self._place_of(row) for name, row in self.terminals.items()}
        usual_window_h = self.settings.delivery.window_h
        windows = case.demand.select("depot", "customer", "window_h").iter_rows()
        self.window_h: dict[tuple[str, str], float] = {
            (depot, customer): window_h or usual_window_h for depot, customer, window_h in windows
        }
        self.ready_shares = {name: self._ready_shares(row) for name, row in self.depots.items()}
        [(opens, closes)] = clock_spans(self.settings.delivery.hours)
        self.delivery_hours = (opens / 60, closes / 60)
        """In minutes after midnight."""
        self.has_trains = case.trains is not None
        self._timetable = case.trains
        self._rounds: dict[tuple[str | None, str, str], Trip] = {}

    def trains(self, names: set[str]) -> dict[str, list[TrainStop]]:
        """Those of these trains that exist. A city has thousands, and a plan uses few."""
        found: dict[str, list[TrainStop]] = {}
        if self._timetable is not None and names:
            stops = self._timetable.filter(pl.col("train").is_in(list(names)))
            rows = stops.select("train", "line", "station", pl.col("seconds") / 60, "calls", "room")
            for train, *stop in rows.iter_rows():
                found.setdefault(train, []).append(TrainStop(*stop))
        return found

    def round(self, terminal: str | None, depot: str, customer: str) -> Trip:
        """A pair's last-mile round from a terminal or, without one, its direct round."""
        key = (terminal, depot, customer)
        if key not in self._rounds:
            self._rounds[key] = self._round(*key)
        return self._rounds[key]

    def truck(self, depot: str, terminal: str) -> Trip:
        return self._shuttle("truck", ("depots", depot), self.terminal_places[terminal])

    def feeder(self, station: str, terminal: str) -> Trip | None:
        """None for a terminal that stands at the station."""
        if self.terminals[terminal]["station"] == station:
            return None
        return self._shuttle("feeder", ("stations", station), self.terminal_places[terminal])

    def access(self, entry: Entry) -> Trip | None:
        """None for a tunnel."""
        if self.entries[entry]["access"] == "tunnel":
            return None
        return self._shuttle("truck", ("depots", entry.depot), ("stations", entry.station))

    def tunnel_km(self, entry: Entry) -> float:
        if self.entries[entry]["access"] != "tunnel":
            return 0.0
        return self.straight_km(("depots", entry.depot), ("stations", entry.station))

    def rail_minutes(self, km: float) -> float:
        return 60 * km / self.settings.screening.rail_kmh

    def cost_a_day(self, site: Record) -> float:
        finance = self.settings.finance
        rate = finance.discount_rate
        discounted = (1 + rate) ** -finance.life_years
        years = (1 - discounted) / rate if discounted < 1 else finance.life_years
        return float(site["fixed_cost"] + site["capital_cost"] / years / finance.days_per_year)

    def _round(self, terminal: str | None, depot: str, customer: str) -> Trip:
        zone = self.customers[customer]
        if terminal is None:
            vehicle = self.settings.direct
            start: Place = ("depots", depot)
            longest_h = min(vehicle.shift_h, self.window_h[depot, customer])
        else:
            vehicle = self.settings.last_mile
            start = self.terminal_places[terminal]
            longest_h = vehicle.shift_h
        kmh = vehicle.kmh / zone["congestion"]
        at_a_door = zone["parcels_per_door"]
        road_km2 = zone["area_km2"] * self.settings.costs.detour**2
        doors = self.demand[depot, customer] / at_a_door

        to_the_middle_km = self.road_km(start, ("customers", customer))
        out_km = math.hypot(to_the_middle_km, math.sqrt(_SPREAD * road_km2))
        door_km = self.settings.delivery.spacing * math.sqrt(road_km2 / doors)
        door_h = door_km / kmh + (vehicle.door_min + at_a_door * vehicle.parcel_min) / 60
        out_h = vehicle.loading_min / 60 + out_km / kmh
        out_and_back_h = out_h + out_km / kmh
        doors_in_time = (longest_h - out_and_back_h) / door_h if door_h else math.inf
        doors_a_trip = min(vehicle.parcels_per_vehicle / at_a_door, max(1.0, doors_in_time))
        load = doors_a_trip * at_a_door
        return Trip(
            km=(2 * out_km + doors_a_trip * door_km) / load,
            hours=(out_and_back_h + doors_a_trip * door_h) / load,
            minutes=60 * (out_h + doors_a_trip * door_h),
        )

    def _shuttle(self, name: str, start: Place, end: Place) -> Trip:
        vehicle = getattr(self.settings, name)
        km = self.road_km(start, end)
        there_min = 60 * km / vehicle.kmh + 2 * vehicle.loading_min
        return Trip(2 * km, there_min / 60 + km / vehicle.kmh, there_min)

    def _place_of(self, terminal: Record) -> Place:
        if terminal["station"] is not None:
            return ("stations", terminal["station"])
        if terminal["customer"] is not None:
            return ("customers", terminal["customer"])
        place = ("terminals", terminal["id"])
        x, y = ("lon", "lat") if self._geographic else ("x_km", "y_km")
        self._positions[place] = (terminal[x], terminal[y])
        return place

    def _ready_shares(self, depot: Record) -> dict[int, float]:
        """The share of each pair that is ready, by the second of the day."""
        times = clock_times(depot["ready"] or self.settings.trains.ready)
        return {second: count / len(times) for second, count in Counter(times).items()}
