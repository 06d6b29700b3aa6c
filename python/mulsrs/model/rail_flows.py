"""The part of a MILP that routes parcels over the railway.

It is a multicommodity flow, with a commodity for each entry. Each has a *layer*, a copy of the
railway, for each number of transfers made so far.
"""

from dataclasses import dataclass

import numpy as np

from mulsrs.model.arrays import Floats, Ints
from mulsrs.model.program import Axis, Program, Term
from mulsrs.model.railway import Railway

_NO_HUB = -1


@dataclass(frozen=True)
class Arrivals:
    """Each `column`, at 1, has so many `parcels` from an `entry` come up at a `station`.

    The arrays broadcast.
    """

    column: Ints
    entry: Ints
    station: Ints
    parcels: Floats


def add_rail_flows(
    program: Program, railway: Railway, hub_is_open: Ints, arrivals: Arrivals, supply: Floats
) -> None:
    """Adds what brings the arrivals. `supply` is the most that each entry sends."""
    flows = _Flows(program, railway, supply)
    flows.conserve_at_platforms()
    flows.conserve_at_hubs()
    flows.deliver(arrivals)
    flows.hold_to_capacities(hub_is_open)
    flows.change_only_at(hub_is_open)


class _Flows:
    """Columns by entry, then layer, then track or platform; and the rows that tie them together."""

    def __init__(self, program: Program, railway: Railway, supply: Floats) -> None:
        layout = railway.layout
        self._program = program
        self._railway = railway
        self._layout = layout
        self._supply = supply
        self._unit = float(supply.max())
        """Flows are in units of the largest supply, which keeps the program well scaled."""
        self._entries = len(supply)
        self._layers = layout.max_transfers + 1
        self._hubs = len(layout.hub_station)

        hub_of_station = np.full(layout.stations, _NO_HUB)
        hub_of_station[layout.hub_station] = np.arange(self._hubs)
        hub_of_platform = hub_of_station[layout.platform_station]
        self._hub_platform = np.flatnonzero((hub_of_platform != _NO_HUB) & layout.has_calls)
        self._hub = hub_of_platform[self._hub_platform]

        transfers = layout.max_transfers
        at_hubs = railway.platform_axis[self._hub_platform]
        room = np.where(layout.has_calls, np.inf, 0)
        self._enter = program.columns(
            "enter",
            [railway.entry_axis],
            layout.depot_cost * self._unit,
            upper=room[layout.depot_platform],
        )
        self._ride = self._columns("ride", self._layers, railway.track_axis, layout.track_cost)
        self._leave = self._columns("leave", self._layers, railway.platform_axis, 0.0, room)
        self._alight = self._columns("alight", transfers, at_hubs, layout.hub_cost[self._hub])
        self._board = self._columns("board", transfers, at_hubs, 0.0)

    def _columns(
        self,
        name: str,
        layers: int,
        places: Axis,
        price: Floats | float,
        room: Floats | float = np.inf,
    ) -> Ints:
        axes: list[Axis | int] = [self._railway.entry_axis, layers, places]
        return self._program.columns(name, axes, price * self._unit, upper=room)

    def conserve_at_platforms(self) -> None:
        layout = self._layout
        railway = self._railway
        node = _numbered(self._entries, self._layers, len(layout.platform_line))
        terms: list[Term] = [
            (node[np.arange(self._entries), 0, layout.depot_platform], self._enter, 1.0),
            (node[..., layout.track_to], self._ride, 1.0),
            (node[:, 1:, self._hub_platform], self._board, 1.0),
            (node[..., layout.track_from], self._ride, -1.0),
            (node[:, :-1, self._hub_platform], self._alight, -1.0),
            (node, self._leave, -1.0),
        ]
        self._program.equations(
            "platform_balance", [railway.entry_axis, self._layers, railway.platform_axis], terms
        )

    def conserve_at_hubs(self) -> None:
        railway = self._railway
        row = _numbered(self._entries, self._layers - 1, self._hubs)[..., self._hub]
        terms = [(row, self._alight, 1.0), (row, self._board, -1.0)]
        self._program.equations(
            "hub_balance", [railway.entry_axis, self._layers - 1, railway.hub_axis], terms
        )

    def deliver(self, arrivals: Arrivals) -> None:
        node = _numbered(self._entries, self._layout.stations)
        brought = (node[:, None, self._layout.platform_station], self._leave, 1.0)
        due_at = node[arrivals.entry, arrivals.station]
        due = (due_at, arrivals.column, -arrivals.parcels / self._unit)
        axes = [self._railway.entry_axis, self._railway.station_axis]
        self._program.equations("station_balance", axes, [brought, due])

    def hold_to_capacities(self, hub_is_open: Ints) -> None:
        layout = self._layout
        railway = self._railway
        hubs = railway.hub_resources
        room = np.minimum(layout.capacity, self._layers * self._supply.sum()) / self._unit
        rows = self._program.rows

        entering = (layout.platform_line[layout.depot_platform], self._enter, 1.0)
        boarding = (layout.platform_line[self._hub_platform], self._board, 1.0)
        rows("line_capacity", [railway.line_axis], [entering, boarding], upper=room[: hubs.start])
        changing = (self._hub, self._alight, 1.0)
        once_open = (np.arange(self._hubs), hub_is_open, -room[hubs])
        rows("hub_capacity", [railway.hub_axis], [changing, once_open], upper=0)
        riding = (np.arange(len(layout.track_to)), self._ride, 1.0)
        rows("link_capacity", [railway.track_axis], [riding], upper=room[hubs.stop :])

    def change_only_at(self, hub_is_open: Ints) -> None:
        """The capacities imply this, but a row for each entry makes the relaxation far tighter."""
        node = _numbered(self._entries, self._hubs)
        changing = (node[:, None, self._hub], self._alight, 1.0)
        allowed = (node, hub_is_open, -self._supply[:, None] / self._unit)
        axes = [self._railway.entry_axis, self._railway.hub_axis]
        self._program.rows("change_needs_hub", axes, [changing, allowed], upper=0)


def _numbered(*shape: int) -> Ints:
    return np.arange(np.prod(shape)).reshape(shape)
