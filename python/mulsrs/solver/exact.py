"""Stage 3 as one MILP."""

from dataclasses import dataclass

import numpy as np

from mulsrs import _core
from mulsrs.solver.arrays import Floats, Ints, Sites, least_in_each
from mulsrs.solver.budget import Budget
from mulsrs.solver.city import City
from mulsrs.solver.clients import Clients
from mulsrs.solver.milp import Model


@dataclass(frozen=True)
class Arrivals:
    """Each `column`, at 1, has so many `parcels` of a `depot` come up at a `station`. The arrays broadcast."""

    column: Ints
    depot: Ints
    station: Ints
    parcels: Floats


def add_network(
    model: Model, city: City, arrivals: Arrivals, supply: Floats, stations: Sites, hubs: Sites
) -> tuple[Ints, Ints]:
    """Adds the stations, hubs and flows that bring the arrivals, and returns the columns of the first two.

    `supply` is the most that each depot sends. Flows are in units of the largest, which keeps the model well scaled.
    Each depot has a copy of the railway for each number of transfers made so far.
    """
    layout, unit = city.metro.layout, float(supply.max())
    station, hub = (
        model.columns(s.fixed_cost, s.must_open, s.may_open, integer=True) for s in (stations, hubs)
    )
    hub_count, depots, layers = len(hub), len(supply), layout.max_transfers + 1
    model.rows(
        [
            (np.arange(hub_count), hub, 1.0),
            (np.arange(hub_count), station[layout.hub_station], 1.0),
        ],
        hub_count,
        upper=1,
    )
    room = np.minimum(city.station_capacity, supply.sum()) / unit
    arriving = (arrivals.station, arrivals.column, arrivals.parcels / unit)
    model.rows([arriving, (np.arange(len(station)), station, -room)], len(station), upper=0)

    def flows(cost: Floats, copies: int) -> Ints:
        return model.columns(
            np.broadcast_to(cost * unit, (depots, copies, len(cost))), upper=np.inf
        )

    hub_of = np.full(layout.stations, -1)
    hub_of[layout.hub_station] = np.arange(hub_count)
    platforms, at_hub = (
        len(layout.platform_line),
        np.flatnonzero(hub_of[layout.platform_station] >= 0),
    )
    platform_hub = hub_of[layout.platform_station[at_hub]]
    enter = model.columns(layout.depot_cost * unit, upper=np.inf)
    ride, leave = flows(layout.track_cost, layers), flows(np.zeros(platforms), layers)
    alight, board = (
        flows(layout.hub_cost[platform_hub], layers - 1),
        flows(np.zeros(len(at_hub)), layers - 1),
    )

    node = np.arange(depots * layers * platforms).reshape(depots, layers, platforms)
    inflow = [
        (node[np.arange(depots), 0, layout.depot_platform], enter),
        (node[..., layout.track_to], ride),
        (node[:, 1:, at_hub], board),
    ]
    outflow = [(node[..., layout.track_from], ride), (node[:, :-1, at_hub], alight), (node, leave)]
    model.rows(
        [(*term, 1.0) for term in inflow] + [(*term, -1.0) for term in outflow], node.size, 0, 0
    )
    change = np.arange(depots * (layers - 1) * hub_count).reshape(depots, layers - 1, hub_count)
    model.rows(
        [(change[..., platform_hub], alight, 1.0), (change[..., platform_hub], board, -1.0)],
        change.size,
        0,
        0,
    )
    depot = np.arange(depots)[:, None, None]
    due = (
        arrivals.depot * layout.stations + arrivals.station,
        arrivals.column,
        -arrivals.parcels / unit,
    )
    model.rows(
        [(depot * layout.stations + layout.platform_station, leave, 1.0), due],
        depots * layout.stations,
        0,
        0,
    )

    resources, capacity = (
        city.metro.hub_resources,
        np.minimum(layout.capacity, layers * supply.sum()) / unit,
    )
    uses = [
        (layout.platform_line[layout.depot_platform], enter, 1.0),
        (layout.platform_line[at_hub], board, 1.0),
        (resources.start + platform_hub, alight, 1.0),
        (resources.start + np.arange(hub_count), hub, -capacity[resources]),
        (resources.stop + np.arange(len(layout.track_to)), ride, 1.0),
    ]
    is_hub = np.isin(np.arange(len(capacity)), np.arange(resources.start, resources.stop))
    model.rows(uses, len(capacity), upper=np.where(is_hub, 0, capacity))
    opening = (depot[:, 0] * hub_count + np.arange(hub_count), hub, -supply[:, None] / unit)
    model.rows(
        [(depot * hub_count + platform_hub, alight, 1.0), opening], depots * hub_count, upper=0
    )
    return station, hub


def solve_exactly(
    city: City,
    clients: Clients,
    budget: Budget,
    start: _core.Found | None,
    gap: float = 1e-9,
    nodes: int | None = None,
) -> tuple[tuple[list[bool], list[int]] | None, float]:
    """The open hubs and each client's station, if HiGHS finds any; and its bound."""
    model, arcs, demand = Model(), clients.data.arcs, clients.data.demand
    assign = model.columns(arcs.price * demand[arcs.client], integer=True)
    model.rows([(arcs.client, assign, 1.0)], len(demand), 1, 1)
    arc, depot = np.nonzero(clients.parcels[arcs.client])
    arrivals = Arrivals(
        assign[arc], depot, arcs.site[arc], clients.parcels[arcs.client[arc], depot]
    )
    station, hub = add_network(
        model, city, arrivals, clients.parcels.sum(axis=0), city.stations, city.hubs
    )
    model.at_most(assign, station[arcs.site])
    hint = None
    if start:
        in_use = city.stations.must_open | np.isin(np.arange(len(station)), start.assignment)
        values = [np.array(start.assignment)[arcs.client] == arcs.site, in_use, start.hubs]
        hint = np.concatenate([assign, station, hub]), np.concatenate(values)
    solved = model.solve(budget, hint, nodes, gap)
    if solved.values is None:
        return None, solved.bound if start is None or solved.bound <= start.cost else -np.inf
    return (
        solved.chosen(hub).tolist(),
        arcs.site[least_in_each(arcs.client, -solved.values[assign])].tolist(),
    ), solved.bound
