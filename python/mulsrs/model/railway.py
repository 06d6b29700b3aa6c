"""A case's railway as the core takes it, and the core's paths as a plan states them."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import polars as pl

from mulsrs import _core
from mulsrs.case import Case, link_capacity_of_trains, platforms_without_calls, rows_of
from mulsrs.model.arrays import Flags, Floats, Ints, flags_at
from mulsrs.model.program import Axis, zipped
from mulsrs.plans import Leg, Route

# Under overload, tolls below this share of the largest are only what rerouting costs.
_SIGNIFICANT_TOLL = 0.01


@dataclass(frozen=True)
class Entries:
    """Where parcels board, in row numbers. A depot may have any number of entries."""

    depot: Ints
    station: Ints
    line: Ints
    price: Floats
    """Of a parcel, from its depot to the platform."""


@dataclass(frozen=True)
class Layout:
    """A platform is a station on one line, and a track a link one way. Costs are per parcel.

    The core calls each entry a depot.
    """

    stations: int
    platform_station: Ints
    platform_line: Ints
    track_from: Ints
    track_to: Ints
    track_cost: Floats
    hub_station: Ints
    hub_cost: Floats
    depot_platform: Ints
    depot_cost: Floats
    capacity: Floats
    """By resource: the lines, then the hubs, then the tracks."""
    max_transfers: int
    passed_platforms: Ints
    """Those at which no train calls. Parcels ride through them, and neither board nor leave."""

    @property
    def has_calls(self) -> Flags:
        """By platform."""
        return ~flags_at(self.passed_platforms, len(self.platform_line))


class RailPath(NamedTuple):
    entry: int
    parcels: float
    platforms: list[int]


@dataclass(frozen=True)
class Routing:
    overload: float
    tolls: Floats
    """By resource: the dual of its capacity."""
    paths: list[RailPath]

    @property
    def significant_tolls(self) -> Floats:
        """Under overload, the tolls of the resources that cause it, and 0 for the others."""
        return np.where(self.tolls > _SIGNIFICANT_TOLL * self.tolls.max(), self.tolls, 0)


def _passed_platforms(case: Case) -> Ints:
    """Each as its station × the number of lines + its line."""
    passed = sorted(platforms_without_calls(case))
    lines = pl.Series([line for line, _ in passed], dtype=pl.String)
    stations = pl.Series([station for _, station in passed], dtype=pl.String)
    line = rows_of(lines, case.lines["id"])
    return rows_of(stations, case.stations["id"]) * case.lines.height + line


class Railway:
    """Its *resources* have capacities: the lines, then the hubs, then the tracks."""

    def __init__(
        self,
        case: Case,
        entries: Entries,
        price_per_km: float,
        transfer_price: Floats,
        max_transfers: int,
    ) -> None:
        self._case = case
        self.entries = entries
        station_ids = case.stations["id"]
        line_count = case.lines.height

        # Every link as listed, and then every link the other way.
        track_line = np.tile(rows_of(case.links["line"], case.lines["id"]), 2)
        track_start = np.concatenate(
            [rows_of(case.links["from"], station_ids), rows_of(case.links["to"], station_ids)]
        )
        self._track_km = np.tile(case.links["km"].to_numpy(), 2)
        platforms, track_from = np.unique(
            track_start * line_count + track_line, return_inverse=True
        )
        track_capacity = np.tile(case.links["capacity"].to_numpy(), 2)
        on_trains = link_capacity_of_trains(case)
        train_room = np.inf if on_trains is None else on_trains.T.ravel()
        self._is_limited_by_trains = train_room < track_capacity
        capacities = [
            case.lines["capacity"].to_numpy(),
            case.hubs["capacity"].to_numpy(),
            np.minimum(track_capacity, train_room),
        ]
        self.layout = Layout(
            stations=len(station_ids),
            platform_station=platforms // line_count,
            platform_line=platforms % line_count,
            track_from=track_from,
            track_to=np.roll(track_from, case.links.height),
            track_cost=price_per_km * self._track_km,
            hub_station=rows_of(case.hubs["station"], station_ids),
            hub_cost=transfer_price,
            depot_platform=np.searchsorted(platforms, entries.station * line_count + entries.line),
            depot_cost=entries.price,
            capacity=np.concatenate(capacities),
            max_transfers=min(max_transfers, case.hubs.height),
            passed_platforms=np.searchsorted(platforms, _passed_platforms(case)),
        )
        self.network = _core.Network(**vars(self.layout))

        self.station_axis = stations = Axis.of(station_ids)
        self.line_axis = lines = Axis.of(case.lines["id"])
        self.hub_axis = Axis.of(case.hubs["station"])
        depots = Axis.of(case.depots["id"])
        self.entry_axis = depots[entries.depot]
        if len(np.unique(entries.depot)) < len(entries.depot):
            self.entry_axis = zipped(
                self.entry_axis, lines[entries.line], stations[entries.station]
            )
        platform_stations = stations[self.layout.platform_station]
        self.platform_axis = zipped(lines[self.layout.platform_line], platform_stations)
        self.track_axis = zipped(
            self.platform_axis[track_from], platform_stations[self.layout.track_to]
        )

    @property
    def hub_resources(self) -> slice:
        first = self._case.lines.height
        return slice(first, first + self._case.hubs.height)

    def prices(self, hubs: Flags, tolls: Floats | None = None) -> Floats:
        """Station × entry: the cheapest route's price, with a toll on each resource that it uses.

        It is infinite where these hubs give no route.
        """
        return self._cheapest(self.network, hubs, tolls)

    def rail_km(self, hubs: Flags, tunnel_km: Floats) -> Floats:
        """Station × entry: the shortest way over these hubs, with each entry's tunnel."""
        return self._cheapest(self._repriced(self._track_km, tunnel_km), hubs)

    def least_tolls(self, hubs: Flags, tolls: Floats) -> Floats:
        """Station × entry: the least that any route pays in tolls alone."""
        free = self._repriced(np.zeros_like(self._track_km), np.zeros_like(self.entries.price))
        return self._cheapest(free, hubs, tolls)

    def _repriced(self, track_cost: Floats, depot_cost: Floats) -> _core.Network:
        hub_cost = np.zeros_like(self.layout.hub_cost)
        layout = replace(
            self.layout, track_cost=track_cost, depot_cost=depot_cost, hub_cost=hub_cost
        )
        return _core.Network(**vars(layout))

    def _cheapest(self, network: _core.Network, hubs: Flags, tolls: Floats | None = None) -> Floats:
        if tolls is None:
            tolls = np.zeros(len(self.layout.capacity))
        return network.prices(hubs, tolls).reshape(self.layout.stations, -1)

    def route(self, hubs: Flags, parcels: Floats) -> Routing:
        """The cheapest flows for station × entry parcels, or the least overloaded."""
        overload, tolls, paths = self.network.route(hubs, parcels.ravel())
        return Routing(overload, tolls, [RailPath(*path) for path in paths])

    def resources_of(self, path: RailPath) -> list[int]:
        """What a path uses, once for each use."""
        line = self.layout.platform_line
        used = [int(line[path.platforms[0]])]
        for here, there in pairwise(path.platforms):
            if line[here] == line[there]:
                used.append(self._track_resource[here, there])
            else:
                used.append(self._hub_resource[self.layout.platform_station[here]])
                used.append(int(line[there]))
        return used

    @cached_property
    def _track_resource(self) -> dict[tuple[int, int], int]:
        ends = zip(self.layout.track_from.tolist(), self.layout.track_to.tolist(), strict=True)
        return {track: resource for resource, track in enumerate(ends, self.hub_resources.stop)}

    @cached_property
    def _hub_resource(self) -> dict[int, int]:
        stations = enumerate(self.layout.hub_station.tolist(), self.hub_resources.start)
        return {station: resource for resource, station in stations}

    def limit_name(self, resource: int) -> str:
        case = self._case
        hubs = self.hub_resources
        if resource < hubs.start:
            return f"capacity of line {case.lines['id'][resource]}"
        if resource < hubs.stop:
            return f"capacity of hub {case.hubs['station'][resource - hubs.start]}"
        track = resource - hubs.stop
        link = case.links.row(track % case.links.height, named=True)
        limit = "room on the trains" if self._is_limited_by_trains[track] else "capacity"
        return f"{limit} of link {link['line']}:{link['from']}/{link['to']}"

    def limit_names(self, resources: Flags) -> tuple[str, ...]:
        return tuple(map(self.limit_name, np.flatnonzero(resources).tolist()))

    def routes(self, routing: Routing) -> tuple[Route, ...]:
        stop_of = self._case.stations["id"].gather(self.layout.platform_station).to_list()
        line_of = self._case.lines["id"].gather(self.layout.platform_line).to_list()
        depot_ids = self._case.depots["id"].gather(self.entries.depot).to_list()
        routes = []
        for path in sorted(routing.paths, key=lambda path: (path.entry, path.platforms[-1])):
            legs = tuple(
                Leg(line, tuple(stop_of[platform] for platform in ride))
                for line, ride in groupby(path.platforms, line_of.__getitem__)
            )
            station = stop_of[path.platforms[-1]]
            routes.append(Route(depot_ids[path.entry], station, path.parcels, legs))
        return tuple(routes)
