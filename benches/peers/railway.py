"""The railway for the NumPy ICSA: route prices by SciPy's Dijkstra, and flows by one LP that HiGHS keeps warm."""

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from mulsrs.solver.metro import Layout


class Railway:
    """A graph with a copy of the platforms for each number of transfers made. Hubs lead from one copy to the next."""

    def __init__(self, layout: Layout, tolls: np.ndarray, penalty: float) -> None:
        self.layout, self.tolls, self.penalty = layout, tolls, penalty
        hubs, layers = len(layout.hub_station), layout.max_transfers + 1
        lines = len(layout.capacity) - hubs - len(layout.track_to)
        self.hub_resources = lines + np.arange(hubs)
        counts = [
            len(layout.depot_cost),
            layout.stations,
            layers * len(layout.platform_line),
            (layers - 1) * hubs,
        ]
        self.nodes = sum(counts)
        self.depots, self.stations, platform, hall = np.split(
            np.arange(self.nodes), np.cumsum(counts)[:-1]
        )
        platform, hall = platform.reshape(layers, -1), hall.reshape(layers - 1, hubs)
        at_hub, hub = np.nonzero(layout.platform_station[:, None] == layout.hub_station)
        entry, tracks = layout.depot_platform, lines + hubs + np.arange(len(layout.track_to))
        # Tail, head, cost, and the resource used, or -1.
        kinds = [
            (self.depots, platform[0, entry], layout.depot_cost, layout.platform_line[entry]),
            (
                platform[:, layout.track_from],
                platform[:, layout.track_to],
                layout.track_cost,
                tracks,
            ),
            (platform[:-1, at_hub], hall[:, hub], layout.hub_cost[hub], lines + hub),
            (hall[:, hub], platform[1:, at_hub], 0.0, layout.platform_line[at_hub]),
            (platform, self.stations[layout.platform_station], 0.0, -1),
        ]
        fields = zip(*(np.broadcast_arrays(*kind) for kind in kinds), strict=True)
        self.tail, self.head, self.cost, self.resource = (
            np.concatenate(field, axis=None) for field in fields
        )
        self._tariffs = {}
        self._build_lp()

    def _is_shut(self, hubs: np.ndarray) -> np.ndarray:
        """By resource, with one more that stands for none."""
        shut = np.zeros(len(self.tolls) + 1, bool)
        shut[self.hub_resources] = ~hubs
        return shut

    def tariff(self, hubs: np.ndarray) -> tuple[np.ndarray, float]:
        """Station × depot route prices with tolls, and what the tolls would earn on full capacity."""
        if (key := hubs.tobytes()) not in self._tariffs:
            shut = self._is_shut(hubs)
            usable, weight = (
                ~shut[self.resource],
                self.cost + np.append(self.tolls, 0)[self.resource],
            )
            graph = sparse.csr_array(
                (weight[usable], (self.tail[usable], self.head[usable])), (self.nodes,) * 2
            )
            prices = dijkstra(graph, indices=self.depots)[:, self.stations].T
            tolled = (self.tolls > 0) & ~shut[:-1]
            refund = self.tolls[tolled] @ self.layout.capacity[tolled]
            self._tariffs[key] = np.where(np.isfinite(prices), prices, self.penalty), refund
        return self._tariffs[key]

    def _build_lp(self) -> None:
        """Columns: each depot's flow on each edge; then, at the penalty, stranded parcels and each overload."""
        edges, each_depot = np.arange(len(self.cost)), sparse.eye_array(len(self.depots))
        limited, nodes = (
            np.flatnonzero(np.isfinite(self.layout.capacity)),
            sparse.eye_array(self.nodes, format="csc"),
        )
        # A depot's own node has no row, so it supplies whatever is asked. The other depots' first edges are held at 0.
        balance = (nodes[:, self.head] - nodes[:, self.tail])[len(self.depots) :]
        stranded = nodes[len(self.depots) :, self.stations]
        uses = sparse.hstack(
            [sparse.csr_array(limited[:, None] == self.resource, dtype=float)] * len(self.depots)
        )
        blocks = [[sparse.kron(each_depot, balance), sparse.kron(each_depot, stranded), None]]
        matrix = sparse.block_array(
            [*blocks, [uses, None, -sparse.eye_array(len(limited))]], format="csr"
        )
        matrix.eliminate_zeros()
        (height, width), self._flow_cost = matrix.shape, np.tile(self.cost, len(self.depots))
        upper = np.full(width, np.inf)
        flow = self.depots[:, None] * len(edges) + edges
        upper[flow[:, self.depots][self.depots[:, None] != self.depots]] = 0
        ceiling = np.concatenate([np.zeros(height - len(limited)), self.layout.capacity[limited]])
        floor = np.where(np.arange(height) < height - len(limited), 0, -np.inf)
        cost = np.concatenate([self._flow_cost, np.full(width - flow.size, self.penalty)])
        self._lp = highspy.Highs()
        self._lp.silent()
        self._lp.addCols(width, cost, np.zeros(width), upper, 0, [], [], [])
        self._lp.addRows(
            height, floor, ceiling, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        )
        self._arrival_rows = (
            self.depots * balance.shape[0] + np.arange(len(self.stations))[:, None]
        ).ravel()
        at_hubs = np.isin(self.resource, self.hub_resources)
        self._hub_columns = flow[:, at_hubs].ravel()
        self._hub_column_resources = np.tile(self.resource[at_hubs], len(self.depots))

    def route(self, hubs: np.ndarray, parcels: np.ndarray) -> tuple[float, float]:
        """The cost and the overload of the best flows for station × depot parcels."""
        upper = np.where(self._is_shut(hubs)[self._hub_column_resources], 0, np.inf)
        self._lp.changeColsBounds(len(upper), self._hub_columns, np.zeros(len(upper)), upper)
        self._lp.changeRowsBounds(
            parcels.size, self._arrival_rows, parcels.ravel(), parcels.ravel()
        )
        self._lp.run()
        assert self._lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
        flows, beyond = np.split(np.array(self._lp.getSolution().col_value), [len(self._flow_cost)])
        return float(self._flow_cost @ flows), float(beyond[beyond > 1e-6].sum())
