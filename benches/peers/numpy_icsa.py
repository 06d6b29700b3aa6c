"""The paper's ICSA in NumPy, with the decoder, selection, clones and lazy routing of the core's.

The decoder loops over the clients and is vectorised over a generation's antibodies. The random
numbers differ from the core's, and so do the clone counts that follow from them: compare the two
per antibody.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from benches.peers.railway import Railway
from mulsrs.solver.location.engine import LocationEngine

SELECTED_SHARE = 0.2
REPLACED_SHARE = 0.3
OPEN_FROM = 0.5
CAPACITY_TOLERANCE = 1e-10


@dataclass(frozen=True)
class Antibody:
    genes: np.ndarray
    """A priority for each station, then for each hub."""
    hubs: np.ndarray
    assignment: np.ndarray
    cost: float
    overload: float


def affinities(scores: np.ndarray) -> np.ndarray:
    """1 / (1 + Q), where Q is the Lehmer mean of each scaled score's distances to the others."""
    if not np.ptp(scores):
        return np.ones(len(scores))
    distances = np.abs(scores[:, None] - scores) / np.ptp(scores)
    return 1 / (1 + (distances**2).sum(axis=1) / distances.sum(axis=1))


def clones(scores: np.ndarray, omega: float) -> tuple[np.ndarray, np.ndarray]:
    """Each clone's parent and σ, for a population in order of score.

    The fittest and the most distant breed.
    """
    affinity = affinities(scores)
    count = math.ceil(SELECTED_SHARE * len(scores))
    selected = np.union1d(np.arange(count), np.argsort(affinity, kind="stable")[:count])
    clone_counts = np.floor(len(scores) * (1 - affinity[selected]) + 0.5).clip(1).astype(int)
    parents = np.repeat(selected, clone_counts)
    return parents, omega * affinity[parents] * scores[parents] / scores[0]


class Icsa:
    def __init__(self, engine: LocationEngine, tolls: list[float]) -> None:
        layout = engine.problem.railway.layout
        self.data = engine.data
        self.price = engine.feeds.price
        self.parcels = engine.feeds.parcels
        self.hub_station = layout.hub_station
        self.mix = self.parcels / self.data.demand[:, None]

        dearest_route = layout.depot_cost.max() + layout.track_cost.sum() + layout.hub_cost.sum()
        dearest_van = np.where(np.isfinite(self.price), self.price, 0).max(axis=0)
        fixed_costs = self.data.sites.fixed_cost.sum() + self.data.hubs.fixed_cost.sum()
        self.big_m = 1 + self.data.demand @ (dearest_van + 3 * dearest_route) + fixed_costs
        """More than any feasible design costs."""
        self.penalty = 100 * self.big_m / self.data.demand.sum()
        """For each parcel of overload."""
        self.railway = Railway(layout, np.array(tolls), self.penalty)
        self.decoded = 0
        self.routed = 0

    def run(self, seed: int, size: int, generations: int, omega: float) -> Antibody:
        random = np.random.default_rng(seed)
        gene_count = len(self.price) + len(self.hub_station)
        population = self.best_of(random.random((size, gene_count)), size)
        for _ in range(generations):
            parents, sigma = clones(self.scores(population), omega)
            genes = np.array([antibody.genes for antibody in population])[parents]
            mutated = np.clip(genes + sigma[:, None] * random.standard_normal(genes.shape), 0, 1)
            newcomers = self.best_of(mutated, math.ceil(REPLACED_SHARE * size))
            population = sorted(population[: -len(newcomers)] + newcomers, key=self.score)
        return population[0]

    def score(self, antibody: Antibody) -> float:
        if antibody.overload:
            return antibody.cost + self.big_m + self.penalty * antibody.overload
        return antibody.cost

    def scores(self, antibodies: list[Antibody]) -> np.ndarray:
        return np.array([self.score(antibody) for antibody in antibodies])

    def best_of(self, genes: np.ndarray, keep: int) -> list[Antibody]:
        """Routes in order of least score, and only while that could still be among the best."""
        antibodies, least_scores = self.decode(genes)
        order = np.argsort(least_scores)
        best = []
        for batch in np.split(order, range(keep, len(order), keep)):
            if len(best) == keep and self.score(best[-1]) <= least_scores[batch[0]]:
                break
            routed = [self.route(antibodies[index]) for index in batch]
            best = sorted(best + routed, key=self.score)[:keep]
        return best

    def decode(self, genes: np.ndarray) -> tuple[list[Antibody], np.ndarray]:
        """The antibodies, priced but for the railway, and the least that each can score with it."""
        data = self.data
        station_genes, hub_genes = np.split(genes, [len(self.price)], axis=1)
        hubs, assignment, load = self.assign(station_genes, hub_genes)
        cost = self.price[assignment, np.arange(len(data.demand))] @ data.demand
        cost += hubs @ data.hubs.fixed_cost
        cost += ((load > 0) | data.sites.must_open) @ data.sites.fixed_cost
        overload = self.excess(load).sum(axis=1)
        antibodies = list(map(Antibody, genes, hubs, assignment, cost, overload))

        prices, refunds = self.tariffs(hubs)
        each = np.arange(len(genes))[:, None]
        fares = np.einsum("acd,cd->a", prices[each, assignment], self.parcels)
        self.decoded += len(genes)
        return antibodies, self.scores(antibodies) + fares - refunds

    def assign(
        self, station_genes: np.ndarray, hub_genes: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The open hubs, each client's station and each station's load, for each antibody.

        Hubs, then stations, are open from a priority of one half. Clients, largest first, take the
        cheapest open station with room; failing that, they open the one of highest priority.
        """
        data = self.data
        each = np.arange(len(station_genes))
        is_hub = np.zeros(station_genes.shape, bool)
        is_hub[:, self.hub_station] = _opened(data.hubs, hub_genes)
        is_open = _opened(data.sites, station_genes) & ~is_hub
        prices, _ = self.tariffs(is_hub[:, self.hub_station])
        prices = prices.reshape(-1, self.mix.shape[1])
        load = np.zeros(is_open.shape)
        assignment = np.empty((len(each), len(data.demand)), int)
        for client in np.argsort(-data.demand, kind="stable"):
            demand = data.demand[client]
            van_price = self.price[:, client]
            offers = (prices @ self.mix[client]).reshape(load.shape) + van_price
            offers[~is_open | (load > data.capacity * (1 + CAPACITY_TOLERANCE) - demand)] = np.inf
            station = offers.argmin(axis=1)
            stuck = np.flatnonzero(np.isinf(offers[each, station]))
            if len(stuck):
                is_barred = np.broadcast_to(np.isinf(van_price), load[stuck].shape)
                excess = self.excess(load[stuck] + demand)
                # The last key counts most.
                keys = (-station_genes[stuck], excess, is_hub[stuck], is_barred)
                station[stuck] = np.lexsort(keys)[:, 0]
                is_open[stuck, station[stuck]] = True
                is_hub[stuck, station[stuck]] = False
            assignment[:, client] = station
            load[each, station] += demand
        return is_hub[:, self.hub_station], assignment, load

    def excess(self, load: np.ndarray) -> np.ndarray:
        capacity = self.data.capacity
        return np.where(load > capacity * (1 + CAPACITY_TOLERANCE), load - capacity, 0)

    def tariffs(self, hubs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        prices, refunds = zip(*map(self.railway.tariff, hubs), strict=True)
        return np.array(prices), np.array(refunds)

    def route(self, antibody: Antibody) -> Antibody:
        arrivals = np.zeros((len(self.price), self.mix.shape[1]))
        np.add.at(arrivals, antibody.assignment, self.parcels)
        cost, overload = self.railway.route(antibody.hubs, arrivals)
        self.routed += 1
        return replace(antibody, cost=antibody.cost + cost, overload=antibody.overload + overload)


def _opened(sites, priorities: np.ndarray) -> np.ndarray:
    return sites.must_open | (sites.may_open & (priorities >= OPEN_FROM))
