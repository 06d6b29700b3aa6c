"""A case's railway as the core takes it, and the core's routes as a plan states them."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from mulsrs import _core
from mulsrs.case import Case, rows_of
from mulsrs.plans import Leg, Route
from mulsrs.solver.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Layout:
    """A platform is a station on one line, and a track is a link in one direction. Costs are per parcel."""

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


@dataclass(frozen=True)
class Flows:
    overload: float
    tolls: Floats
    paths: list[tuple[int, float, list[int]]]
    """Depot, parcels, and platforms from start to end."""


class Metro:
    def __init__(self, case: Case, networked: bool) -> None:
        self._case = case
        ids, lines = case.stations["id"], case.lines.height
        line = np.tile(rows_of(case.links["line"], case.lines["id"]), 2)
        ends = rows_of(case.links["from"], ids), rows_of(case.links["to"], ids)
        platforms, track_from = np.unique(np.concatenate(ends) * lines + line, return_inverse=True)
        self.depot_line = rows_of(case.depots["line"], case.lines["id"])
        track_km, tunnel_km = (
            np.tile(case.links["km"].to_numpy(), 2),
            case.depots["tunnel_km"].to_numpy(),
        )
        rate = case.settings.costs.rail_per_parcel_km
        capacities = (case.lines, case.hubs, case.links, case.links)
        self.layout = Layout(
            stations=len(ids),
            platform_station=platforms // lines,
            platform_line=platforms % lines,
            track_from=track_from,
            track_to=np.roll(track_from, case.links.height),
            track_cost=rate * track_km,
            hub_station=rows_of(case.hubs["station"], ids),
            hub_cost=case.hubs["transfer_cost"].to_numpy(),
            depot_platform=np.searchsorted(
                platforms, rows_of(case.depots["station"], ids) * lines + self.depot_line
            ),
            depot_cost=rate * tunnel_km,
            capacity=np.concatenate([table["capacity"].to_numpy() for table in capacities]),
            max_transfers=min(case.settings.hubs.max_transfers, case.hubs.height)
            if networked
            else 0,
        )
        self.network = _core.Network(self.layout)
        self._in_km = replace(
            self.layout,
            track_cost=track_km,
            depot_cost=tunnel_km,
            hub_cost=0 * self.layout.hub_cost,
        )

    @property
    def hub_resources(self) -> slice:
        return slice(self._case.lines.height, self._case.lines.height + self._case.hubs.height)

    def rail_km(self, hubs: Flags) -> Floats:
        """Station × depot: the shortest way over these hubs, tunnel included; infinite where there is none."""
        km = _core.Network(self._in_km).prices(hubs, np.zeros(len(self.layout.capacity)))
        return km.reshape(self.layout.stations, -1)

    def prices(self, hubs: Flags, tolls: Floats | None = None) -> Floats:
        """Station × depot: the cheapest route's price, with a toll on each resource that it uses."""
        tolls = np.zeros(len(self.layout.capacity)) if tolls is None else tolls
        return self.network.prices(hubs, tolls).reshape(self.layout.stations, -1)

    def least_tolls(self, hubs: Flags, tolls: Floats) -> Floats:
        """Station × depot: the least that any route pays in tolls alone."""
        free = replace(
            self._in_km,
            track_cost=0 * self._in_km.track_cost,
            depot_cost=0 * self._in_km.depot_cost,
        )
        return _core.Network(free).prices(hubs, tolls).reshape(self.layout.stations, -1)

    def route(self, hubs: Flags, parcels: Floats) -> Flows:
        """The cheapest flows for station × depot parcels, or the least overloaded."""
        return Flows(*self.network.route(hubs, parcels.ravel()))

    def resources_of(self, platforms: list[int]) -> list[int]:
        """What a path uses, once for each use."""
        layout, first_hub = self.layout, self.hub_resources.start
        used = [int(layout.platform_line[platforms[0]])]
        for here, there in pairwise(platforms):
            if layout.platform_line[here] == layout.platform_line[there]:
                used.append(self._tracks[here, there])
            else:
                used += [
                    first_hub + self._hubs[layout.platform_station[here]],
                    int(layout.platform_line[there]),
                ]
        return used

    @cached_property
    def _tracks(self) -> dict[tuple[int, int], int]:
        ends = zip(self.layout.track_from.tolist(), self.layout.track_to.tolist(), strict=True)
        return {track: resource for resource, track in enumerate(ends, self.hub_resources.stop)}

    @cached_property
    def _hubs(self) -> dict[int, int]:
        return {station: hub for hub, station in enumerate(self.layout.hub_station.tolist())}

    def limit_name(self, resource: int) -> str:
        case, hubs = self._case, self.hub_resources
        if resource < hubs.start:
            return f"capacity of line {case.lines['id'][resource]}"
        if resource < hubs.stop:
            return f"capacity of hub {case.hubs['station'][resource - hubs.start]}"
        link = case.links.row((resource - hubs.stop) % case.links.height, named=True)
        return f"capacity of link {link['line']}:{link['from']}/{link['to']}"

    def routes(self, flows: Flows) -> tuple[Route, ...]:
        stop = self._case.stations["id"].gather(self.layout.platform_station).to_list()
        line = self._case.lines["id"].gather(self.layout.platform_line).to_list()
        depots, routes = self._case.depots["id"].to_list(), []
        for depot, parcels, platforms in sorted(
            flows.paths, key=lambda path: (path[0], path[2][-1])
        ):
            legs = (
                Leg(name, tuple(stop[p] for p in ride))
                for name, ride in groupby(platforms, line.__getitem__)
            )
            routes.append(Route(depots[depot], stop[platforms[-1]], parcels, tuple(legs)))
        return tuple(routes)
