"""Follows each load from its depot to its customer, and books it on all that it uses."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from mulsrs.case import Case, ready_seconds
from mulsrs.plans import CheckerWorld, Decisions, Leg, Scenario
from mulsrs.scheduling.document import Load, ScheduleDocument, ScheduledRide
from mulsrs.tables import clock_text

_DAY_MIN = 1440
_SLACK_MIN = 1e-6
_TOLERANCE = 1e-6
_ROUTE_SLACK = 0.01  # a valid plan's routes agree with its pairs only to this many parcels

_Consignee = tuple[str, str, str | None]
"""A depot, a customer, and the terminal between them, if there is one."""


class _Consignment(NamedTuple):
    parcels: float
    station: str
    onward_min: float


class _BrokenLoadError(Exception):
    """The rest of the load's journey cannot be followed."""


class Journeys:
    def __init__(
        self,
        case: Case,
        world: CheckerWorld,
        decisions: Decisions,
        schedule: ScheduleDocument,
        capacity: float,
    ) -> None:
        self._world = world
        self._settings = case.settings
        self._capacity = capacity
        self._routes = decisions.routes
        self._schedule = schedule
        self._trains = {train.id: train for train in schedule.trains}
        self._ready = dict(zip(case.depots["id"], ready_seconds(case), strict=True))
        self._access_min = {depot: self._minutes_to_station(depot) for depot in world.depots}
        windows = case.demand.select("depot", "customer", "window_h").iter_rows()
        self._window_h = {(depot, customer): hours for depot, customer, hours in windows}
        self._consignments = dict(self._consignments_of(decisions))

        self._sent: dict[tuple[_Consignee, int], float] = defaultdict(float)
        self._on_route: dict[int, float] = defaultdict(float)
        self._loaded = {name: [0.0] * len(train.stations) for name, train in self._trains.items()}
        self._unloaded = {name: [0.0] * len(train.stations) for name, train in self._trains.items()}

    def faults(self) -> Iterator[str]:
        on_time = 0.0
        late = 0.0
        for number, load in enumerate(self._schedule.loads):
            try:
                if self._is_on_time(load):
                    on_time += load.parcels
                else:
                    late += load.parcels
            except _BrokenLoadError as error:
                yield f"Load {number}, from {load.depot} to {load.customer}, {error}."
        yield from self._more_than_planned()
        yield from self._overloaded_trains()
        yield from self._wrong_metrics(on_time, late)

    def _minutes_to_station(self, name: str) -> float:
        depot = self._world.depots[name]
        ends = ("depots", name), ("stations", depot["station"])
        if depot["access"] == "road":
            return 60 * self._world.road_km(*ends) / self._settings.screening.road_kmh
        return 60 * self._world.straight_km(*ends) / self._settings.screening.rail_kmh

    def _consignments_of(self, decisions: Decisions) -> Iterator[tuple[_Consignee, _Consignment]]:
        feeding = dict(decisions.terminals.select("site", "station").rows())
        shares: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for site, customer, share in decisions.shares.select("site", "customer", "share").rows():
            shares[customer][site] += share
        deliveries = decisions.deliveries.select("customer", "line", "station").rows()
        delivering = {(customer, line): station for customer, line, station in deliveries}

        for depot, customer in decisions.pairs.filter("served").select("depot", "customer").rows():
            parcels = self._world.demand[depot, customer]
            if decisions.scenario == Scenario.NETWORKED:
                for site, share in shares[customer].items():
                    onward_min = self._onward_min(feeding[site], site, customer)
                    consignment = _Consignment(parcels * share, feeding[site], onward_min)
                    yield (depot, customer, site), consignment
            else:
                station = delivering[customer, self._world.depots[depot]["line"]]
                onward_min = self._onward_min(station, customer)
                yield (depot, customer, None), _Consignment(parcels, station, onward_min)

    def _onward_min(self, station: str, *customers: str) -> float:
        places = [("stations", station), *(("customers", name) for name in customers)]
        km = sum(self._world.road_km(start, end) for start, end in pairwise(places))
        congestion: float = self._world.customers[customers[-1]]["congestion"]
        driving_min = 60 * km * congestion / self._settings.screening.road_kmh
        return self._settings.trains.exit_min + driving_min

    def _is_on_time(self, load: Load) -> bool:
        consignee = (load.depot, load.customer, load.terminal)
        consignment = self._consignments.get(consignee)
        if consignment is None:
            raise _BrokenLoadError("is not served by the plan, or not through that terminal")
        if load.parcels < 0:
            raise _BrokenLoadError("has a negative number of parcels")
        if load.ready_s not in self._ready[load.depot]:
            raise _BrokenLoadError(f"is ready at {clock_text(load.ready_s)}, and its depot is not")
        if not 0 <= load.route < len(self._routes):
            raise _BrokenLoadError(f"takes route {load.route}, which the plan does not have")
        route = self._routes[load.route]
        if (route.depot, route.station) != (load.depot, consignment.station):
            raise _BrokenLoadError(f"takes route {load.route}, of another depot or station")
        if len(load.rides) != sum(len(leg.stops) > 1 for leg in route.legs):
            raise _BrokenLoadError("needs one ride for each leg that has two stops or more")
        self._sent[consignee, load.ready_s] += load.parcels
        self._on_route[load.route] += load.parcels

        ready_min = load.ready_s / 60
        now_min = ready_min + self._access_min[load.depot]
        rides = iter(load.rides)
        for number, leg in enumerate(route.legs):
            if number > 0:
                now_min += self._settings.trains.transfer_min
            if len(leg.stops) > 1:
                now_min = self._ride(next(rides), leg, now_min, load.parcels)
        window_h = self._window_h[load.depot, load.customer]
        door_to_door_min = now_min + consignment.onward_min - ready_min
        return window_h is None or door_to_door_min <= 60 * window_h + _SLACK_MIN

    def _ride(self, ride: ScheduledRide, leg: Leg, now_min: float, parcels: float) -> float:
        """Returns the minute at which the load leaves the train."""
        name, day, board, alight = ride
        train = self._trains.get(name)
        if train is None:
            raise _BrokenLoadError(f"rides train {name}, which is not listed")
        has_the_stops = 0 <= board < alight < len(train.stations)
        run = (train.line, train.stations[board : alight + 1])
        if not has_the_stops or run != (leg.line, leg.stops):
            raise _BrokenLoadError(f"rides train {name} where that does not run its leg")
        if not (train.calls[board] and train.calls[alight]):
            raise _BrokenLoadError(f"boards or leaves train {name} where that does not call")
        if day not in (0, 1):
            raise _BrokenLoadError(f"rides train {name} on day {day}, not today or tomorrow")
        if day * _DAY_MIN + train.seconds[board] / 60 < now_min - _SLACK_MIN:
            raise _BrokenLoadError(f"reaches {leg.stops[0]} after train {name} has left")
        self._loaded[name][board] += parcels
        self._unloaded[name][alight] += parcels
        return day * _DAY_MIN + train.seconds[alight] / 60

    def _more_than_planned(self) -> Iterator[str]:
        for (consignee, ready_s), parcels in self._sent.items():
            depot, customer, _ = consignee
            times = self._ready[depot]
            ready = self._consignments[consignee].parcels * times.count(ready_s) / len(times)
            if _exceeds(parcels, ready):
                yield (
                    f"{parcels:.6g} parcels leave {depot} for {customer} at "
                    f"{clock_text(ready_s)}, and only {ready:.6g} are ready."
                )
        for number, parcels in self._on_route.items():
            planned = self._routes[number].parcels
            if _exceeds(parcels, planned + _ROUTE_SLACK):
                yield f"Route {number} carries {parcels:.6g} parcels, of {planned:.6g} planned."

    def _overloaded_trains(self) -> Iterator[str]:
        per_stop = self._settings.trains.parcels_per_stop
        for name, train in self._trains.items():
            stops = list(zip(self._loaded[name], self._unloaded[name], strict=True))
            on_board = accumulate(loaded - unloaded for loaded, unloaded in stops)
            for station, parcels in zip(train.stations, on_board, strict=True):
                if _exceeds(parcels, self._capacity):
                    yield (
                        f"Train {name} leaves {station} with {parcels:.6g} parcels, "
                        f"over trains.capacity of {self._capacity:.6g}."
                    )
                    break
            for station, handled in zip(train.stations[1:-1], map(sum, stops[1:-1]), strict=True):
                if _exceeds(handled, per_stop):
                    yield (
                        f"Train {name} handles {handled:.6g} parcels at {station}, "
                        f"over trains.parcels_per_stop of {per_stop:.6g}."
                    )

    def _wrong_metrics(self, on_time: float, late: float) -> Iterator[str]:
        planned = sum(consignment.parcels for consignment in self._consignments.values())
        counted = {
            "parcels_on_time": on_time,
            "parcels_late": late,
            "parcels_missed": planned - on_time - late,
        }
        rounding = _TOLERANCE * planned
        for name, parcels in counted.items():
            stated = self._schedule.metrics.get(name)
            if stated is None:
                yield f"metrics.{name} is missing."
            elif not math.isclose(parcels, stated, abs_tol=rounding):
                yield f"metrics.{name} is stated as {stated:.8g}, and is {parcels:.8g}."
        bound = self._schedule.metrics.get("on_time_bound")
        if bound is not None and on_time > bound + rounding:
            yield f"metrics.on_time_bound of {bound:.8g} is false: {on_time:.8g} are on time."


def _exceeds(parcels: float, limit: float) -> bool:
    return parcels > limit * (1 + _TOLERANCE) + 1e-9
