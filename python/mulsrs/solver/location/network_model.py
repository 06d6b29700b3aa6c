"""The part of a MILP that opens stations and hubs and routes parcels to them.

It is a multicommodity flow, with a commodity for each depot. Each has a *layer*, a copy of the
railway, for each number of transfers made so far.
"""

from dataclasses import dataclass

import numpy as np

from mulsrs.solver.arrays import Floats, Ints
from mulsrs.solver.instance import Instance, Sites
from mulsrs.solver.mip import Model, Term

_NO_HUB = -1


@dataclass(frozen=True)
class Arrivals:
    """Each `column`, at 1, has so many `parcels` of a `depot` come up at a `station`.

    The arrays broadcast.
    """

    column: Ints
    depot: Ints
    station: Ints
    parcels: Floats


def add_network(
    model: Model, instance: Instance, arrivals: Arrivals, supply: Floats
) -> tuple[Ints, Ints]:
    """Adds what brings the arrivals, and returns the columns that open the stations and the hubs.

    `supply` is the most that each depot sends.
    """
    station = _add_sites(model, instance.stations)
    hub = _add_sites(model, instance.hubs)
    each_hub = np.arange(len(hub))
    station_at_hub = station[instance.railway.layout.hub_station]
    model.rows([(each_hub, hub, 1.0), (each_hub, station_at_hub, 1.0)], len(hub), upper=1)

    flows = _Flows(model, instance, supply)
    room = np.minimum(instance.station_capacity, supply.sum()) / flows.unit
    load = (arrivals.station, arrivals.column, arrivals.parcels / flows.unit)
    model.rows([load, (np.arange(len(station)), station, -room)], len(station), upper=0)
    flows.conserve_at_platforms()
    flows.conserve_at_hubs()
    flows.deliver(arrivals)
    flows.hold_to_capacities(hub)
    flows.change_only_at(hub)
    return station, hub


def _add_sites(model: Model, sites: Sites) -> Ints:
    return model.columns(sites.fixed_cost, sites.must_open, sites.may_open, integer=True)


class _Flows:
    """Columns by depot, then layer, then track or platform; and the rows that tie them together."""

    def __init__(self, model: Model, instance: Instance, supply: Floats) -> None:
        layout = instance.railway.layout
        self._model = model
        self._railway = instance.railway
        self._layout = layout
        self._supply = supply
        self.unit = float(supply.max())
        """Flows are in units of the largest supply, which keeps the model well scaled."""
        self._depots = len(supply)
        self._layers = layout.max_transfers + 1
        self._hubs = len(layout.hub_station)
        self._platforms = len(layout.platform_line)

        hub_of_station = np.full(layout.stations, _NO_HUB)
        hub_of_station[layout.hub_station] = np.arange(self._hubs)
        hub_of_platform = hub_of_station[layout.platform_station]
        self._hub_platform = np.flatnonzero((hub_of_platform != _NO_HUB) & layout.has_calls)
        self._hub = hub_of_platform[self._hub_platform]

        transfers = layout.max_transfers
        room = np.where(layout.has_calls, np.inf, 0)
        self._enter = model.columns(
            layout.depot_cost * self.unit, upper=room[layout.depot_platform]
        )
        self._ride = self._columns(layout.track_cost, self._layers)
        self._leave = self._columns(np.zeros(self._platforms), self._layers, room)
        self._alight = self._columns(layout.hub_cost[self._hub], transfers)
        self._board = self._columns(np.zeros(len(self._hub)), transfers)

    def _columns(self, price: Floats, layers: int, room: Floats | float = np.inf) -> Ints:
        cost = np.broadcast_to(price * self.unit, (self._depots, layers, len(price)))
        return self._model.columns(cost, upper=room)

    def conserve_at_platforms(self) -> None:
        layout = self._layout
        node = _numbered(self._depots, self._layers, self._platforms)
        terms: list[Term] = [
            (node[np.arange(self._depots), 0, layout.depot_platform], self._enter, 1.0),
            (node[..., layout.track_to], self._ride, 1.0),
            (node[:, 1:, self._hub_platform], self._board, 1.0),
            (node[..., layout.track_from], self._ride, -1.0),
            (node[:, :-1, self._hub_platform], self._alight, -1.0),
            (node, self._leave, -1.0),
        ]
        self._model.equations(terms, node.size)

    def conserve_at_hubs(self) -> None:
        node = _numbered(self._depots, self._layers - 1, self._hubs)
        row = node[..., self._hub]
        self._model.equations([(row, self._alight, 1.0), (row, self._board, -1.0)], node.size)

    def deliver(self, arrivals: Arrivals) -> None:
        node = _numbered(self._depots, self._layout.stations)
        brought = (node[:, None, self._layout.platform_station], self._leave, 1.0)
        due = (
            node[arrivals.depot, arrivals.station],
            arrivals.column,
            -arrivals.parcels / self.unit,
        )
        self._model.equations([brought, due], node.size)

    def hold_to_capacities(self, hub_is_open: Ints) -> None:
        layout = self._layout
        hubs = self._railway.hub_resources
        capacity = np.minimum(layout.capacity, self._layers * self._supply.sum()) / self.unit
        uses: list[Term] = [
            (layout.platform_line[layout.depot_platform], self._enter, 1.0),
            (layout.platform_line[self._hub_platform], self._board, 1.0),
            (hubs.start + self._hub, self._alight, 1.0),
            (hubs.start + np.arange(self._hubs), hub_is_open, -capacity[hubs]),
            (hubs.stop + np.arange(len(layout.track_to)), self._ride, 1.0),
        ]
        room = capacity.copy()
        room[hubs] = 0  # a hub has its capacity only once it is open
        self._model.rows(uses, len(room), upper=room)

    def change_only_at(self, hub_is_open: Ints) -> None:
        """The capacities imply this, but a row for each depot makes the relaxation far tighter."""
        node = _numbered(self._depots, self._hubs)
        changing = (node[:, None, self._hub], self._alight, 1.0)
        allowed = (node, hub_is_open, -self._supply[:, None] / self.unit)
        self._model.rows([changing, allowed], node.size, upper=0)


def _numbered(*shape: int) -> Ints:
    return np.arange(np.prod(shape)).reshape(shape)
