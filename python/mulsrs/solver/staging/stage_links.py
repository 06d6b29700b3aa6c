"""The two MILPs that tie the stages together: over the services found, and over all plans."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mulsrs.model import Flags, Floats, Ints, Program, ServiceMilp
from mulsrs.solver.budget import Budget
from mulsrs.solver.mip import solve_program
from mulsrs.solver.service import solution_in
from mulsrs.solver.staging.catalogue import Catalogue, Terms
from mulsrs.solver.staging.stage import Service, Stage

_NODES = 2000


@dataclass(frozen=True, eq=False)
class Staging:
    """A service for each stage, and what stands then."""

    services: Sequence[Service]
    built: Flags
    """By stage, then entry of the catalogue."""

    @classmethod
    def as_needed(cls, services: Sequence[Service]) -> "Staging":
        return cls(services, np.logical_or.accumulate([service.needs for service in services]))


@dataclass(frozen=True, eq=False)
class Linking:
    stages: Sequence[Stage]
    weights: Floats
    """By stage: its days, discounted."""
    capital_limits: Floats

    @property
    def catalogue(self) -> Catalogue:
        return self.stages[0].catalogue

    def value(self, staging: Staging) -> float:
        """The present value of its savings, by the objective."""
        earnings = np.array([service.earnings for service in staging.services])
        return float(self.weights @ (earnings - staging.built @ self.catalogue.per_day))

    def keeps_budget(self, staging: Staging) -> bool:
        added = np.diff(staging.built, axis=0, prepend=False)
        return all(map(self.catalogue.is_affordable, added, self.capital_limits))

    def combine(self) -> Staging | None:
        """The best choice of one known service for each stage, and of when to build what they need.

        It takes a moment, and is what makes a roadmap of a search that was stopped. So no clock or
        interruption stops it.
        """
        catalogue = self.catalogue
        shares = self.weights / self.weights.sum()
        is_needed = np.any([one.needs for stage in self.stages for one in stage.services], axis=0)
        program = Program()
        site_costs = np.outer(shares, catalogue.per_day)
        built = program.columns(
            "built", site_costs.shape, site_costs, catalogue.forced, is_needed, integer=True
        )
        choices = []
        for stage, share, sites in zip(self.stages, shares, built, strict=True):
            earnings = np.array([service.earnings for service in stage.services])
            chosen = program.columns("service", [len(earnings)], -share * earnings, integer=True)
            program.equations("one_service", [], [(0, chosen, 1.0)], total=1)
            service, site = np.nonzero([service.needs for service in stage.services])
            each_site = np.arange(len(sites))
            needs = [(site, chosen[service], 1.0), (each_site, sites, -1.0)]
            program.rows("service_needs_site", [len(sites)], needs, upper=0)
            choices.append(chosen)
        self._link(program, built)

        solved = solve_program(program, Budget(), nodes=_NODES)
        if solved.values is None:
            return None
        services = [
            stage.services[solved.chosen(chosen).argmax()]
            for stage, chosen in zip(self.stages, choices, strict=True)
        ]
        needed = Staging.as_needed(services).built
        # A budget can make it best to build something a stage before it is used.
        early = solved.chosen(built) & needed[-1] & (catalogue.capital > 0)
        return Staging(services, needed | early)

    def solve_whole(self, start: Staging, budget: Budget) -> float:
        """Adds the best plans that HiGHS finds to the stages, and returns a bound on the value."""
        terms = Terms(must=self.catalogue.forced, may=self.catalogue.allowed)
        shares = self.weights / self.weights.sum()
        program = Program()
        parts = []
        for stage, share in zip(self.stages, shares, strict=True):
            ways = stage.ways(terms)
            if ways is None:
                return np.inf
            with program.weighted(share):
                parts.append(ServiceMilp(ways, program=program))
        built = np.array([part.built for part in parts])
        self._link(program, built)

        # The program connects every depot that costs nothing.
        depot_cost, _, _ = self.catalogue.split(self.catalogue.per_day)
        first = start.built.copy()
        first[:, np.flatnonzero(depot_cost == 0)] = True
        solved = solve_program(program, budget, (built.ravel(), first.ravel()), _NODES)
        if solved.values is not None:
            for stage, part in zip(self.stages, parts, strict=True):
                stage.add(solution_in(part, solved), part.problem, budget)
        return float(-solved.bound * self.weights.sum())

    def _link(self, program: Program, built: Ints) -> None:
        """What is built stays, in one role, and each stage keeps its budget."""
        catalogue = self.catalogue
        program.at_most("stays_built", built[1:].shape, built[:-1], built[1:])
        each_hub = np.arange(len(catalogue.hubs))
        roles = [built[-1, catalogue.hubs], built[-1, catalogue.stations_of_hubs]]
        program.rows(
            "one_role", [len(each_hub)], [(each_hub, role, 1.0) for role in roles], upper=1
        )
        for number in np.flatnonzero(np.isfinite(self.capital_limits)):
            limit = self.capital_limits[number]
            unit = max(limit, catalogue.capital[catalogue.capital > 0].min())
            spent = [(0, built[number], catalogue.capital / unit)]
            if number > 0:
                spent.append((0, built[number - 1], -catalogue.capital / unit))
            program.rows("budget", [], spent, upper=limit / unit)
