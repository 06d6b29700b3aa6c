"""The railway for the NumPy ICSA: prices by SciPy's Dijkstra, and flows by a warm LP in HiGHS."""

from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from mulsrs.model import Layout

NO_RESOURCE = -1
ROUNDING = 1e-6


class Tariff(NamedTuple):
    prices: np.ndarray
    """Station × depot: the cheapest route, with its tolls."""
    refund: float
    """What the tolls would earn on full capacity."""


class Graph:
    """A copy of the platforms for each number of transfers made. Hubs lead to the next copy."""

    def __init__(self, layout: Layout) -> None:
        hubs = len(layout.hub_station)
        tracks = len(layout.track_to)
        lines = len(layout.capacity) - hubs - tracks
        layers = layout.max_transfers + 1
        self.hub_resources = lines + np.arange(hubs)
        track_resources = lines + hubs + np.arange(tracks)

        counts = [
            len(layout.depot_cost),
            layout.stations,
            layers * len(layout.platform_line),
            (layers - 1) * hubs,
        ]
        self.nodes = sum(counts)
        numbers = np.split(np.arange(self.nodes), np.cumsum(counts)[:-1])
        self.depots, self.stations, platform, hall = numbers
        platform = platform.reshape(layers, -1)
        hall = hall.reshape(layers - 1, hubs)
        at_hub, hub = np.nonzero(layout.platform_station[:, None] == layout.hub_station)
        entry = layout.depot_platform

        # Each kind of edge: its tail, head, cost, and the resource that it uses.
        entering = (self.depots, platform[0, entry], layout.depot_cost, layout.platform_line[entry])
        riding = (
            platform[:, layout.track_from],
            platform[:, layout.track_to],
            layout.track_cost,
            track_resources,
        )
        alighting = (platform[:-1, at_hub], hall[:, hub], layout.hub_cost[hub], lines + hub)
        boarding = (hall[:, hub], platform[1:, at_hub], 0.0, layout.platform_line[at_hub])
        leaving = (platform, self.stations[layout.platform_station], 0.0, NO_RESOURCE)
        kinds = [
            np.broadcast_arrays(*kind) for kind in (entering, riding, alighting, boarding, leaving)
        ]
        self.tail, self.head, self.cost, self.resource = (
            np.concatenate(field, axis=None) for field in zip(*kinds, strict=True)
        )


class Railway:
    def __init__(self, layout: Layout, tolls: np.ndarray, penalty: float) -> None:
        self._graph = Graph(layout)
        self._capacity = layout.capacity
        self._tolls = tolls
        self._penalty = penalty
        self._tariffs = {}
        self._build_lp()

    def tariff(self, hubs: np.ndarray) -> Tariff:
        key = hubs.tobytes()
        if key not in self._tariffs:
            self._tariffs[key] = self._new_tariff(hubs)
        return self._tariffs[key]

    def route(self, hubs: np.ndarray, parcels: np.ndarray) -> tuple[float, float]:
        """The cost and the overload of the best flows for station × depot parcels."""
        upper = np.where(self._is_shut(hubs)[self._hub_column_resources], 0, np.inf)
        self._lp.changeColsBounds(len(upper), self._hub_columns, np.zeros(len(upper)), upper)
        arrivals = parcels.ravel()
        self._lp.changeRowsBounds(len(arrivals), self._arrival_rows, arrivals, arrivals)
        self._lp.run()
        assert self._lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
        flows, beyond = np.split(np.array(self._lp.getSolution().col_value), [len(self._flow_cost)])
        return float(self._flow_cost @ flows), float(beyond[beyond > ROUNDING].sum())

    def _is_shut(self, hubs: np.ndarray) -> np.ndarray:
        """By resource, with one more at the end for NO_RESOURCE."""
        is_shut = np.zeros(len(self._tolls) + 1, bool)
        is_shut[self._graph.hub_resources] = ~hubs
        return is_shut

    def _new_tariff(self, hubs: np.ndarray) -> Tariff:
        graph = self._graph
        is_shut = self._is_shut(hubs)
        usable = ~is_shut[graph.resource]
        weight = graph.cost + np.append(self._tolls, 0)[graph.resource]
        ends = (graph.tail[usable], graph.head[usable])
        matrix = sparse.csr_array((weight[usable], ends), (graph.nodes, graph.nodes))
        prices = dijkstra(matrix, indices=graph.depots)[:, graph.stations].T
        is_tolled = (self._tolls > 0) & ~is_shut[:-1]
        refund = self._tolls[is_tolled] @ self._capacity[is_tolled]
        return Tariff(np.where(np.isfinite(prices), prices, self._penalty), refund)

    def _build_lp(self) -> None:
        """Columns: each depot's flow on each edge; then, at the penalty, what cannot be carried."""
        graph = self._graph
        depots = len(graph.depots)
        limited = np.flatnonzero(np.isfinite(self._capacity))
        matrix = self._lp_matrix(limited)
        height, width = matrix.shape
        balances = height - len(limited)
        floor = np.concatenate([np.zeros(balances), np.full(len(limited), -np.inf)])
        ceiling = np.concatenate([np.zeros(balances), self._capacity[limited]])

        flow = np.arange(depots * len(graph.cost)).reshape(depots, -1)
        upper = np.full(width, np.inf)
        # The first edges lead out of the depots, and each depot may use only its own.
        upper[flow[:, :depots][~np.eye(depots, dtype=bool)]] = 0
        self._flow_cost = np.tile(graph.cost, depots)
        cost = np.concatenate([self._flow_cost, np.full(width - flow.size, self._penalty)])

        self._lp = highspy.Highs()
        self._lp.silent()
        self._lp.addCols(width, cost, np.zeros(width), upper, 0, [], [], [])
        coefficients = (matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
        self._lp.addRows(height, floor, ceiling, *coefficients)

        first_rows = graph.depots * (graph.nodes - depots)
        self._arrival_rows = (first_rows + np.arange(len(graph.stations))[:, None]).ravel()
        at_hubs = np.isin(graph.resource, graph.hub_resources)
        self._hub_columns = flow[:, at_hubs].ravel()
        self._hub_column_resources = np.tile(graph.resource[at_hubs], depots)

    def _lp_matrix(self, limited: np.ndarray) -> sparse.csr_array:
        """Rows: each depot's balance at each node; then each limited resource."""
        graph = self._graph
        depots = len(graph.depots)
        each_depot = sparse.eye_array(depots)
        # A depot's own node has no row, so it supplies whatever is asked.
        nodes = sparse.eye_array(graph.nodes, format="csc")[depots:]
        balance = sparse.kron(each_depot, nodes[:, graph.head] - nodes[:, graph.tail])
        stranded = sparse.kron(each_depot, nodes[:, graph.stations])
        uses = sparse.csr_array(limited[:, None] == graph.resource, dtype=float)
        overload = -sparse.eye_array(len(limited))
        blocks = [[balance, stranded, None], [sparse.hstack([uses] * depots), None, overload]]
        matrix = sparse.block_array(blocks, format="csr")
        matrix.eliminate_zeros()
        return matrix
