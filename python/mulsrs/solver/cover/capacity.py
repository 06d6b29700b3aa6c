"""Which pairs of a ranking the terminals can hold at all."""

import numpy as np

from mulsrs.model import Flags, Ints, Problem, flags_at, totals
from mulsrs.solver.cover.engine import CoverEngine
from mulsrs.solver.solution import ADMITTED, Limits

# A hair under the capacity, so that what is admitted fits by the stricter rounding of the cover.
_USABLE_SHARE = 1 - 1e-9


def coverable(problem: Problem, ranking: Ints, sites: Ints | None = None) -> tuple[Ints, set[str]]:
    """The pairs that terminals at these sites, or at any, can hold; and what sheds the rest."""
    if not problem.terminal_rules.are_needed:
        return ranking, set()
    site_count = problem.case.customers.height
    is_site = np.ones(site_count, bool) if sites is None else flags_at(sites, site_count)
    near = problem.terminal_rules.neighbours
    capacity = problem.terminal_capacity
    room = totals(near.client, np.where(is_site[near.site], capacity, 0.0), site_count)
    pairs = np.arange(len(problem.pairs))
    limits = Limits(len(pairs))
    limits.add(
        pairs, problem.pairs.customer, problem.pairs.parcels, room, [_names(problem)] * site_count
    )

    # Each cover that fails shows a group of sites that is too small, which becomes a limit.
    while True:
        blockers = limits.admit(ranking)
        admitted = ranking[blockers == ADMITTED]
        volume = totals(
            problem.pairs.customer[admitted], problem.pairs.parcels[admitted], site_count
        )
        each_fits_its_own_site = sites is None and volume.max(initial=0) <= capacity
        if not len(admitted) or each_fits_its_own_site:
            break
        full = CoverEngine(problem, volume).core.bottleneck(np.flatnonzero(is_site).tolist())
        if not full:
            break
        _add_bottlenecks(problem, limits, is_site, flags_at(np.array(full), site_count))
    return admitted, limits.named(blockers)


def _names(problem: Problem) -> tuple[str, ...]:
    if problem.terminal_capacity == problem.terminal_rules.capacity:
        return ("capacity of terminals",)
    return ("capacity of stations",)


def _add_bottlenecks(problem: Problem, limits: Limits, is_site: Flags, is_full: Flags) -> None:
    """Each connected group of full sites limits the customers that have no other site."""
    # These are slow to load, and most runs never need them.
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    near = problem.terminal_rules.neighbours
    count = len(is_site)
    has_room = is_site & ~is_full
    is_confined = ~flags_at(near.client[has_room[near.site]], count)
    edges = near.among(is_full[near.site] & is_confined[near.client])
    # The graph's nodes are the sites, and then the customers.
    ends = (edges.site, count + edges.client)
    graph = coo_array((np.ones(len(edges)), ends), shape=(2 * count, 2 * count))
    group_count, group = connected_components(graph, directed=False)
    site_group, customer_group = np.split(group.astype(np.int64), 2)

    room = totals(site_group, is_full * problem.terminal_capacity * _USABLE_SHARE, group_count)
    pairs = np.flatnonzero(is_confined[problem.pairs.customer])
    limit = customer_group[problem.pairs.customer[pairs]]
    limits.add(pairs, limit, problem.pairs.parcels[pairs], room, [_names(problem)] * group_count)
