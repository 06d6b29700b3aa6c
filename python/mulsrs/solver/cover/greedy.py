"""The greedy cover of Yang et al. (2025), section 4.2."""

import numpy as np

from mulsrs.solver.cover.problem import CoverProblem


def greedy_sites(problem: CoverProblem) -> list[int]:
    """Opens the site that reaches most waiting customers, and fills it, until none wait.

    A site is filled first with the customers that have the fewest sites. That may strand demand
    which another filling would cover; then all sites are returned.
    """
    arcs = problem.arcs
    first_arc = np.searchsorted(arcs.site, np.arange(problem.site_count + 1))
    site_counts = np.bincount(arcs.client)
    sites_of = np.split(arcs.site[np.argsort(arcs.client)], np.cumsum(site_counts)[:-1])
    waiting = problem.demand.copy()
    waiting_in_reach = np.diff(first_arc)
    opened = []
    while waiting.any():
        site = int(waiting_in_reach.argmax())
        if waiting_in_reach[site] <= 0:
            return list(np.unique(arcs.site).tolist())
        opened.append(site)
        waiting_in_reach[site] = 0
        room = problem.capacity
        in_reach = arcs.client[first_arc[site] : first_arc[site + 1]]
        for customer in sorted(in_reach, key=site_counts.__getitem__):
            taken = min(room, waiting[customer])
            room -= taken
            waiting[customer] -= taken
            if taken and not waiting[customer]:
                waiting_in_reach[sites_of[customer]] -= 1
    return sorted(opened)
