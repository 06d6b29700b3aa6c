"""The best roadmap of a tiny Town, by trying every network in every stage.

It uses nothing of mulsrs.
"""

from copy import deepcopy
from math import inf

from tests.solver.brute import Brute, subsets
from tests.solver.tariff import Tariff


def rows_of_sites(town, scenario):
    tables = {"depot": town.depots, "station": town.stations}
    if scenario == "networked":
        tables["hub"] = town.hubs
    return {(kind, name): row for kind, rows in tables.items() for name, row in rows.items()}


def networks(town, scenario):
    rows = rows_of_sites(town, scenario)
    forced = {site for site, row in rows.items() if row.get("status") == "open"}
    free = [site for site, row in rows.items() if row.get("status", "candidate") == "candidate"]
    for chosen in subsets(free):
        network = frozenset(forced | set(chosen))
        if not any(kind == "hub" and ("station", name) in network for kind, name in network):
            yield network


def saving_a_day(town, scenario, objective, eligible, network, factor):
    """Of the best service on just this network, all of which is paid for."""
    tariff = Tariff(town, objective)
    built = deepcopy(town)
    built.demand = {pair: factor * parcels for pair, parcels in town.demand.items()}
    paid = 0
    for site, row in rows_of_sites(built, scenario).items():
        paid += tariff.per_day(row) if site in network else 0
        row.update(fixed_cost=0, capital_cost=0, status="open" if site in network else "closed")
    brute = Brute(built, scenario, objective)
    pairs = [pair for pair in eligible if ("depot", pair[0]) in network]
    return brute.least_system_cost([]) - brute.least_system_cost(pairs, -1e12) - paid


class BruteRoadmap:
    def __init__(self, town, scenario, objective, eligible, years, until, growth):
        rate = town.settings.get("finance.discount_rate", 0.05)
        days = town.settings.get("finance.days_per_year", 365)
        self.rows = rows_of_sites(town, scenario)
        self.values = []
        for start, end in zip(years, [*years[1:], until + 1], strict=True):
            weight = sum(days / (1 + rate) ** (year - years[0] + 1) for year in range(start, end))
            factor = (1 + growth) ** (start - years[0])
            self.values.append(
                {
                    network: weight
                    * saving_a_day(town, scenario, objective, eligible, network, factor)
                    for network in networks(town, scenario)
                }
            )

    def capital(self, sites):
        return sum(self.rows[site].get("capital_cost", 0) for site in sites)

    def best(self, budget=inf):
        reached = {frozenset(): 0}
        for values in self.values:
            reached = {
                network: value
                + max(
                    (
                        so_far
                        for before, so_far in reached.items()
                        if before <= network and self.capital(network - before) <= budget
                    ),
                    default=-inf,
                )
                for network, value in values.items()
            }
        return max(reached.values())
