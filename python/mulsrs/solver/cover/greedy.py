"""First covers, for the search to shrink."""

import numpy as np

from mulsrs.model import Ints, least_in_each
from mulsrs.solver.cover.engine import CoverEngine


def greedy_sites(engine: CoverEngine) -> list[int]:
    """Opens the site that reaches most waiting customers, and fills it, until none wait.

    This is the procedure of Yang et al. (2025), section 4.2. A site is filled first with the
    customers that have the fewest sites. That may strand demand which another filling would cover;
    then all sites are returned.
    """
    arcs = engine.arcs
    first_arc = np.searchsorted(arcs.site, np.arange(engine.site_count + 1))
    site_counts = np.bincount(arcs.client)
    sites_of = np.split(arcs.site[np.argsort(arcs.client)], np.cumsum(site_counts)[:-1])
    waiting = engine.demand.copy()
    waiting_in_reach = np.diff(first_arc)
    opened = []
    while waiting.any():
        site = int(waiting_in_reach.argmax())
        if waiting_in_reach[site] <= 0:
            return list(np.unique(arcs.site).tolist())
        opened.append(site)
        waiting_in_reach[site] = 0
        room = engine.capacity
        in_reach = arcs.client[first_arc[site] : first_arc[site + 1]]
        for customer in sorted(in_reach, key=site_counts.__getitem__):
            taken = min(room, waiting[customer])
            room -= taken
            waiting[customer] -= taken
            if taken and not waiting[customer]:
                waiting_in_reach[sites_of[customer]] -= 1
    return sorted(opened)


def completed_sites(engine: CoverEngine, sites: Ints) -> list[int]:
    """These sites, and others near the customers that they cannot reach or hold."""
    arcs = engine.arcs
    reached = engine.customers[arcs.client[np.isin(arcs.site, sites)]]
    sites = np.union1d(sites, np.setdiff1d(engine.customers, reached))
    while full := engine.core.bottleneck(sites.tolist()):
        # Each full site is relieved by a new one at the nearest of its customers that has none.
        relief = arcs.among(
            np.isin(arcs.site, full) & ~np.isin(engine.customers[arcs.client], sites)
        )
        if not len(relief):
            return greedy_sites(engine)
        nearest = relief.client[least_in_each(relief.site, relief.price)]
        sites = np.union1d(sites, engine.customers[nearest])
    return list(sites.tolist())
