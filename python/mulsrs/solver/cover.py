"""Stage 2: as few terminals as possible cover the served customers, and then with the shortest last mile."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from mulsrs import _core
from mulsrs.case import road_km, rows_of
from mulsrs.solver.admission import ADMITTED, Limits
from mulsrs.solver.arrays import Arcs, Flags, Floats, Ints, totals
from mulsrs.solver.budget import Budget
from mulsrs.solver.city import City
from mulsrs.solver.milp import Model

# Work, in the core's units of about a nanosecond, for each arc from a site to a customer, and at the most.
_SHRINK_WORK, _MOST_SHRINK_WORK = 130_000, 3_000_000_000
_SHORTEN_WORK, _MOST_SHORTEN_WORK = 10_000, 2_000_000_000
# Areas covered anew for a shorter last mile: at most so many, and so many times arcs.
_MOST_AREAS, _AREA_ARCS = 40, 200_000
# Covers of up to so many arcs go to HiGHS too, for so many nodes.
_SMALL_ARCS, _SMALL_NODES = 150, 200


@dataclass(frozen=True)
class Terminals:
    """The terminals' sites, sorted, and each share of a customer that one of them takes. All are customers' rows."""

    sites: Ints
    site: Ints
    customer: Ints
    share: Floats
    bound: int | None = None

    @classmethod
    def none(cls, bound: int | None = None) -> "Terminals":
        nothing = np.empty(0, np.int64)
        return cls(nothing, nothing, nothing, np.empty(0), bound)

    @classmethod
    def from_frames(cls, city: City, sites: pl.Series, shares: pl.DataFrame) -> "Terminals":
        ids, shares = city.case.customers["id"], shares.filter(pl.col("share") > 0)
        rows = rows_of(shares["site"], ids), rows_of(shares["customer"], ids)
        return cls(np.unique(rows_of(sites, ids)), *rows, shares["share"].to_numpy())

    def frame(self, city: City) -> pl.DataFrame:
        ids = city.case.customers["id"]
        return pl.DataFrame(
            {
                "site": ids.gather(self.site),
                "customer": ids.gather(self.customer),
                "share": self.share,
            }
        )

    def serving(self, volume: Floats, keep_idle: bool = False) -> "Terminals":
        """Without the shares of customers that have no volume, and the terminals that this leaves idle."""
        kept = volume[self.customer] > 0
        sites = self.sites if keep_idle else np.unique(self.site[kept])
        return Terminals(sites, self.site[kept], self.customer[kept], self.share[kept])

    def reaching(self, customers: Ints) -> "Terminals":
        """With a terminal at its own site for each of these customers that has none."""
        new = np.setdiff1d(customers, self.customer)
        shares = (
            np.append(self.site, new),
            np.append(self.customer, new),
            np.append(self.share, np.ones(len(new))),
        )
        return Terminals(np.union1d(self.sites, new), *shares)

    def can_hold(self, city: City, served: Flags) -> bool:
        volume = city.by_customer(served)
        load = totals(self.site, volume[self.customer] * self.share, len(volume))
        return bool(load.max(initial=0) <= city.terminal_capacity * (1 + 1e-9))

    def last_mile_km(self, city: City) -> Floats:
        """By share."""
        return road_km(city.case, "customers", self.site, "customers", self.customer)


class Cover:
    """The cover problem for the customers that have volume."""

    def __init__(self, city: City, volume: Floats) -> None:
        near, self.site_count = city.neighbours, len(volume)
        self.customers, wanted = np.flatnonzero(volume), volume[near.client] > 0
        self.arcs = Arcs(
            near.site[wanted],
            np.searchsorted(self.customers, near.client[wanted]),
            near.price[wanted],
        )
        self.demand, self.capacity = (
            volume[self.customers],
            min(city.terminal_capacity, volume.sum()),
        )
        self.core = _core.Cover(self.arcs, self.site_count, self.demand, self.capacity)

    def greedy(self) -> list[int]:
        """The paper's procedure: open the site that reaches most waiting customers, and fill it with the least served
        by other sites first. It may strand demand that another filling would cover; then all sites are returned."""
        arcs, waiting = self.arcs, self.demand.copy()
        first = np.searchsorted(arcs.site, np.arange(self.site_count + 1))
        by_customer = np.split(
            arcs.site[np.argsort(arcs.client)], np.cumsum(np.bincount(arcs.client))[:-1]
        )
        reaches, sites = np.diff(first), []
        while waiting.any() and reaches[site := int(reaches.argmax())] > 0:
            sites.append(site)
            reaches[site], room = 0, self.capacity
            for customer in sorted(
                arcs.client[first[site] : first[site + 1]], key=lambda c: len(by_customer[c])
            ):
                if taken := min(room, waiting[customer]):
                    room, waiting[customer] = room - taken, waiting[customer] - taken
                    reaches[by_customer[customer]] -= not waiting[customer]
        return np.unique(arcs.site).tolist() if waiting.any() else sorted(sites)

    def is_covered_by(self, sites: Ints) -> bool:
        reached = np.unique(self.arcs.client[np.isin(self.arcs.site, sites)])
        return len(reached) == len(self.customers) and not self.core.bottleneck(sites.tolist())

    def by_milp(self, sites: list[int], budget: Budget, nodes: int | None) -> tuple[list[int], int]:
        """The best sites that HiGHS finds, and its bound. The whole last mile weighs less than half a terminal."""
        arcs, model = self.arcs, Model()
        parcel_km = self.demand[arcs.client] * arcs.price
        opened = model.columns(np.ones(self.site_count), integer=True)
        share = model.columns(0.4 * parcel_km / max(self.demand.sum() * arcs.price.max(), 1e-12))
        model.rows([(arcs.client, share, 1.0)], len(self.demand), lower=1, upper=1)
        load = self.demand[arcs.client] / self.capacity
        model.rows(
            [(arcs.site, share, load), (np.arange(self.site_count), opened, -1.0)],
            self.site_count,
            upper=0,
        )
        model.at_most(share, opened[arcs.site])
        solved = model.solve(
            budget, start=(opened, np.isin(np.arange(self.site_count), sites)), nodes=nodes
        )
        found = (
            np.flatnonzero(solved.chosen(opened)) if solved.values is not None else np.array(sites)
        )
        is_better = len(found) <= len(sites) and self.is_covered_by(found)
        return found.tolist() if is_better else sites, int(np.ceil(max(solved.bound, 0) - 0.45))

    def terminals(self, sites: list[int], budget: Budget, work: int = 0) -> Terminals:
        """The shares of least last mile, after `work` of moving the sites."""
        parcels = self.core.shorten(budget, sites, work, budget.seed)
        used = parcels > 1e-12 * self.demand[self.arcs.client]
        site, client = self.arcs.site[used], self.arcs.client[used]
        share = parcels[used] / totals(client, parcels[used], len(self.demand))[client]
        return Terminals(np.unique(site), site, self.customers[client], share)


def place_terminals(
    city: City, served: Flags, budget: Budget, start: Ints | None = None, exact: bool = False
) -> Terminals:
    """Covers pairs that `coverable` admits, from the sites in `start` if they do."""
    if not served.any():
        return Terminals.none(bound=0)
    cover = Cover(city, city.by_customer(served))
    arcs, sites = len(cover.arcs.site), cover.greedy()
    if start is not None and 0 < len(start) <= len(sites) and cover.is_covered_by(start):
        sites = start.tolist()
    bound = cover.core.bound(budget.part(0.15), len(sites))
    work = int(budget.effort * min(_SHRINK_WORK * arcs * min(1, arcs / 1000), _MOST_SHRINK_WORK))
    sites = cover.core.shrink(budget.part(0.7), sites, bound, work, budget.seed)
    if not budget.spent and (arcs <= _SMALL_ARCS or (exact and len(sites) > bound)):
        sites, proven = cover.by_milp(sites, budget.part(0.7), None if exact else _SMALL_NODES)
        bound = max(bound, proven)
    return replace(_shortest(city, cover, sites, budget), bound=bound)


def _shortest(city: City, cover: Cover, sites: list[int], budget: Budget) -> Terminals:
    """A cover of the same size with a short last mile.

    In a least cover few terminals can move alone, so it also takes those of one area away and covers that anew.
    """
    arcs, near, random = len(cover.arcs.site), city.neighbours, np.random.default_rng(budget.seed)
    work = int(budget.effort * min(_SHORTEN_WORK * arcs * min(1, arcs / 1000), _MOST_SHORTEN_WORK))
    volume = totals(cover.customers, cover.demand, cover.site_count)

    def standing(terminals: Terminals) -> tuple[int, float]:
        return len(terminals.sites), float(
            volume[terminals.customer] * terminals.share @ terminals.last_mile_km(city)
        )

    best, tries = (
        cover.terminals(sites, budget, work),
        int(budget.effort * min(_MOST_AREAS, _AREA_ARCS // arcs, arcs // 50)),
    )
    for _ in range(tries):
        if budget.spent:
            break
        km = road_km(city.case, "customers", random.choice(best.sites), "customers", best.sites)
        gone = best.sites[np.argsort(km, kind="stable")[: random.integers(4, 12)]]
        area = near.site[np.isin(near.client, best.customer[np.isin(best.site, gone)])]
        start = np.setdiff1d(np.union1d(best.sites, area[random.random(len(area)) < 0.3]), gone)
        if cover.is_covered_by(start):
            attempt = replace(budget, seed=int(random.integers(2**62)))
            found = cover.core.shrink(
                attempt, start.tolist(), len(best.sites), work // 3, attempt.seed
            )
            if len(found) <= len(best.sites):
                best = min(best, cover.terminals(found, attempt, work // 4), key=standing)
    return best


def coverable(city: City, ranking: Ints, sites: Ints | None = None) -> tuple[Ints, set[str]]:
    """The pairs of a ranking that terminals at these sites, or at all, can hold; and the limits that shed the rest."""
    near, count, capacity = city.neighbours, city.case.customers.height, city.terminal_capacity
    is_site = np.ones(count, bool) if sites is None else np.isin(np.arange(count), sites)
    name = (
        "capacity of terminals"
        if capacity == city.case.settings.terminals.capacity
        else "capacity of stations"
    )
    limits, everyone = Limits(len(city.parcels)), np.arange(len(city.parcels))
    room = totals(near.client, np.where(is_site[near.site], capacity, 0.0), count)
    limits.add(everyone, city.customer, city.parcels, room, [(name,)] * count)
    while True:
        blockers = limits.admit(ranking)
        admitted = ranking[blockers == ADMITTED]
        volume = totals(city.customer[admitted], city.parcels[admitted], count)
        if not len(admitted) or (sites is None and volume.max() <= capacity):
            break
        full = Cover(city, volume).core.bottleneck(np.flatnonzero(is_site).tolist())
        if not full:
            break
        _add_bottlenecks(city, limits, is_site, np.isin(np.arange(count), full), name)
    return admitted, limits.named(blockers)


def _add_bottlenecks(city: City, limits: Limits, is_site: Flags, is_full: Flags, name: str) -> None:
    """Each connected group of full sites limits the customers that have no other site."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    near, count = city.neighbours, len(is_site)
    confined = np.bincount(near.client[(is_site & ~is_full)[near.site]], minlength=count) == 0
    inside = is_full[near.site] & confined[near.client]
    graph = coo_array(
        (np.ones(inside.sum()), (near.site[inside], count + near.client[inside])),
        (2 * count, 2 * count),
    )
    groups, group = connected_components(graph, directed=False)
    # A hair under the capacity, so that what is admitted fits by the stricter rounding of the cover's own flow.
    room = totals(
        group[:count].astype(np.int64), is_full * city.terminal_capacity * (1 - 1e-9), groups
    )
    pairs = np.flatnonzero(confined[city.customer])
    limits.add(
        pairs,
        group[count + city.customer[pairs]].astype(np.int64),
        city.parcels[pairs],
        room,
        [(name,)] * groups,
    )
