"""The paper's ICSA in NumPy, with the decoder, selection, clone counts and lazy routing of the core's.

The decoder loops over the clients and is vectorised over a generation's antibodies. The random numbers differ from
the core's, and so do the clone counts that follow from them: compare the two per antibody.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from benches.peers.railway import Railway
from mulsrs.solver.clients import Clients
from mulsrs.solver.metro import Layout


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
    """Each clone's parent and σ, for a population in order of score. The fittest and the most distant fifths breed."""
    affinity, fifth = affinities(scores), math.ceil(len(scores) / 5)
    selected = np.union1d(np.arange(fifth), np.argsort(affinity, kind="stable")[:fifth])
    counts = np.maximum(np.floor(len(scores) * (1 - affinity[selected]) + 0.5), 1).astype(int)
    parents = np.repeat(selected, counts)
    return parents, omega * affinity[parents] * scores[parents] / scores[0]


class Icsa:
    def __init__(self, clients: Clients, layout: Layout, tolls: list[float]) -> None:
        self.data, self.price, self.parcels = clients.data, clients.price, clients.parcels
        self.hub_station, demand = layout.hub_station, clients.data.demand
        self.mix = self.parcels / demand[:, None]
        dearest_route = layout.depot_cost.max() + layout.track_cost.sum() + layout.hub_cost.sum()
        dearest_van = np.where(np.isfinite(self.price), self.price, 0).max(axis=0)
        fixed = self.data.sites.fixed_cost.sum() + self.data.hubs.fixed_cost.sum()
        self.forfeit = 1 + demand @ (dearest_van + 3 * dearest_route) + fixed
        self.penalty = 100 * self.forfeit / demand.sum()
        self.railway = Railway(layout, np.array(tolls), self.penalty)
        self.decoded = self.routed = 0

    def run(self, seed: int, size: int, generations: int, omega: float) -> Antibody:
        random = np.random.default_rng(seed)
        population = self.best_of(
            random.random((size, len(self.price) + len(self.hub_station))), size
        )
        for _ in range(generations):
            parents, sigma = clones(
                np.array([self.score(antibody) for antibody in population]), omega
            )
            genes = np.array([antibody.genes for antibody in population])[parents]
            genes = np.clip(genes + sigma[:, None] * random.standard_normal(genes.shape), 0, 1)
            newcomers = self.best_of(genes, math.ceil(3 * size / 10))
            population = sorted(population[: -len(newcomers)] + newcomers, key=self.score)
        return population[0]

    def score(self, antibody: Antibody) -> float:
        return antibody.cost + (
            self.forfeit + self.penalty * antibody.overload if antibody.overload else 0
        )

    def best_of(self, genes: np.ndarray, keep: int) -> list[Antibody]:
        """Routes in order of least score, and only while that could still be among the best."""
        antibodies, least = self.decode(genes)
        order, best = np.argsort(least), []
        for batch in np.split(order, range(keep, len(order), keep)):
            if len(best) == keep and self.score(best[-1]) <= least[batch[0]]:
                break
            best = sorted(
                best + [self.route(antibodies[index]) for index in batch], key=self.score
            )[:keep]
        return best

    def decode(self, genes: np.ndarray) -> tuple[list[Antibody], np.ndarray]:
        """The antibodies, priced but for the railway, and the least that each can score with it."""
        data, each = self.data, np.arange(len(genes))[:, None]
        hubs, assignment, load = self.assign(*np.split(genes, [len(self.price)], axis=1))
        cost = (
            self.price[assignment, np.arange(len(data.demand))] @ data.demand
            + hubs @ data.hubs.fixed_cost
        )
        cost += ((load > 0) | data.sites.must_open) @ data.sites.fixed_cost
        overload = self.excess(load).sum(axis=1)
        antibodies = list(map(Antibody, genes, hubs, assignment, cost, overload))
        prices, refunds = self.tariffs(hubs)
        fares = np.einsum("acd,cd->a", prices[each, assignment], self.parcels)
        self.decoded += len(genes)
        return antibodies, np.array(
            [self.score(antibody) for antibody in antibodies]
        ) + fares - refunds

    def assign(
        self, station_genes: np.ndarray, hub_genes: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Hubs, then stations, are open from a priority of one half. Clients, largest first, take the cheapest open
        station with room; failing that, they open the station of highest priority that has it."""
        data, each = self.data, np.arange(len(station_genes))
        is_hub = np.zeros(station_genes.shape, bool)
        is_hub[:, self.hub_station] = data.hubs.must_open | data.hubs.may_open & (hub_genes >= 0.5)
        is_open = (data.sites.must_open | data.sites.may_open & (station_genes >= 0.5)) & ~is_hub
        prices = self.tariffs(is_hub[:, self.hub_station])[0].reshape(-1, self.mix.shape[1])
        load, assignment = np.zeros(is_open.shape), np.empty((len(each), len(data.demand)), int)
        for client in np.argsort(-data.demand, kind="stable"):
            demand, van = data.demand[client], self.price[:, client]
            offers = (prices @ self.mix[client]).reshape(load.shape) + van
            offers[~is_open | (load > data.capacity * (1 + 1e-10) - demand)] = np.inf
            station = offers.argmin(axis=1)
            if len(stuck := np.flatnonzero(np.isinf(offers[each, station]))):
                barred = np.broadcast_to(np.isinf(van), load[stuck].shape)
                keys = (
                    -station_genes[stuck],
                    self.excess(load[stuck] + demand),
                    is_hub[stuck],
                    barred,
                )
                station[stuck] = np.lexsort(keys)[:, 0]
                is_open[stuck, station[stuck]], is_hub[stuck, station[stuck]] = True, False
            assignment[:, client] = station
            load[each, station] += demand
        return is_hub[:, self.hub_station], assignment, load

    def excess(self, load: np.ndarray) -> np.ndarray:
        return np.where(load > self.data.capacity * (1 + 1e-10), load - self.data.capacity, 0)

    def tariffs(self, hubs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        prices, refunds = zip(*map(self.railway.tariff, hubs), strict=True)
        return np.array(prices), np.array(refunds)

    def route(self, antibody: Antibody) -> Antibody:
        arrivals = np.zeros((len(self.price), self.mix.shape[1]))
        np.add.at(arrivals, antibody.assignment, self.parcels)
        cost, overload = self.railway.route(antibody.hubs, arrivals)
        self.routed += 1
        return replace(antibody, cost=antibody.cost + cost, overload=antibody.overload + overload)
