"""Between a solution, and a design with its shares of the ways."""

from dataclasses import dataclass

import numpy as np

from mulsrs.model import UNFED, Flags, Floats, Ints, Siting, Terminals, Ways, flags_at, totals
from mulsrs.solver.solution import Solution


@dataclass(frozen=True)
class Shares:
    """So much of each `client` goes through a `site`. A client's amounts need not add up to 1."""

    client: Ints
    site: Ints
    amount: Floats


def solution_of(ways: Ways, design: Siting, served: Flags, shares: Shares) -> Solution:
    """`served` is by row of the demand. The shares of clients that send nothing are dropped."""
    problem = ways.problem
    is_active = flags_at(ways.pairs.client[served[ways.pairs.row]], len(ways.keys))
    kept = is_active[shares.client] & (shares.amount > 0)
    cells, cell = np.unique(
        shares.client[kept] * ways.sites + shares.site[kept], return_inverse=True
    )
    client, site = np.divmod(cells, ways.sites)
    feeds = np.full(problem.distribution.key_count, UNFED)
    if not problem.terminal_rules.are_needed:
        feeds[ways.keys[client]] = site
        return Solution(served, Terminals.none(), feeds, design.hubs)

    feeds[site] = design.feeds[site]
    amount = totals(cell, shares.amount[kept], len(cells))
    share = amount / totals(client, amount, len(ways.keys))[client]
    terminals = Terminals(np.unique(site), site, ways.keys[client], share)
    return Solution(served, terminals, feeds, design.hubs)


def design_of(ways: Ways, solution: Solution) -> Siting:
    feeds = np.full(ways.sites, UNFED)
    if ways.problem.terminal_rules.are_needed:
        sites = solution.terminals.sites
        feeds[sites] = solution.feeding(ways.problem, sites).feeds[sites]
    else:
        stations = solution.feeds[solution.feeds != UNFED]
        feeds[stations] = stations
    return Siting(solution.hubs, feeds)
