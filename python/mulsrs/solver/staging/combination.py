"""The choice of one known service for each stage, and of when to build what they need."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from mulsrs.model import Flags, Floats, Ints, Program
from mulsrs.solver.budget import Budget
from mulsrs.solver.mip import solve_program
from mulsrs.solver.staging.catalogue import Buildable

MAX_NODES = 2000


class UseOfSites(Protocol):
    @property
    def needs(self) -> Flags: ...

    @property
    def earnings(self) -> float:
        """What it saves a day, before its sites are paid for."""


S = TypeVar("S", bound=UseOfSites)


@dataclass(frozen=True, eq=False)
class Staging(Generic[S]):
    """A service for each stage, and what stands then."""

    services: Sequence[S]
    built: Flags
    """By stage, then entry of the catalogue."""

    @staticmethod
    def as_needed(services: Sequence[S]) -> "Staging[S]":
        return Staging(services, np.logical_or.accumulate([one.needs for one in services]))


@dataclass(frozen=True, eq=False)
class Combination(Generic[S]):
    catalogue: Buildable
    weights: Floats
    """By stage: its days, discounted."""
    capital_limits: Floats

    def value(self, staging: Staging[S]) -> float:
        """The present value of its savings, by the objective."""
        earnings = np.array([service.earnings for service in staging.services])
        return float(self.weights @ (earnings - staging.built @ self.catalogue.per_day))

    def keeps_budget(self, staging: Staging[S]) -> bool:
        added = np.diff(staging.built, axis=0, prepend=False)
        return all(map(self.catalogue.is_affordable, added, self.capital_limits))

    def best_of(self, known: Sequence[Sequence[S]]) -> Staging[S] | None:
        """The best choice of one of each stage's `known` services, and of when to build what.

        It takes a moment, and is what makes a roadmap of a search that was stopped. So no clock or
        interruption stops it.
        """
        catalogue = self.catalogue
        shares = self.weights / self.weights.sum()
        is_needed = np.any([one.needs for pool in known for one in pool], axis=0)
        program = Program()
        site_costs = np.outer(shares, catalogue.per_day)
        built = program.columns(
            "built", site_costs.shape, site_costs, catalogue.forced, is_needed, integer=True
        )
        choices = []
        for pool, share, sites in zip(known, shares, built, strict=True):
            earnings = np.array([service.earnings for service in pool])
            chosen = program.columns("service", [len(earnings)], -share * earnings, integer=True)
            program.equations("one_service", [], [(0, chosen, 1.0)], total=1)
            service, site = np.nonzero([service.needs for service in pool])
            each_site = np.arange(len(sites))
            needs = [(site, chosen[service], 1.0), (each_site, sites, -1.0)]
            program.rows("service_needs_site", [len(sites)], needs, upper=0)
            choices.append(chosen)
        self._link(program, built)

        solved = solve_program(program, Budget(), nodes=MAX_NODES)
        if solved.values is None:
            return None
        services = [
            pool[int(solved.chosen(chosen).argmax())]
            for pool, chosen in zip(known, choices, strict=True)
        ]
        needed = Staging.as_needed(services).built
        # A budget can make it best to build something a stage before it is used.
        early = solved.chosen(built) & needed[-1] & (catalogue.capital > 0)
        return Staging(services, needed | early)

    def _link(self, program: Program, built: Ints) -> None:
        """What is built stays, without its rivals, and each stage keeps its budget."""
        catalogue = self.catalogue
        program.at_most("stays_built", built[1:].shape, built[:-1], built[1:])
        group, site = catalogue.rivals
        groups = int(group.max(initial=-1)) + 1
        program.rows("one_of_rivals", [groups], [(group, built[-1, site], 1.0)], upper=1)
        for number in np.flatnonzero(np.isfinite(self.capital_limits)):
            limit = self.capital_limits[number]
            unit = max(limit, catalogue.capital[catalogue.capital > 0].min())
            spent = [(0, built[number], catalogue.capital / unit)]
            if number > 0:
                spent.append((0, built[number - 1], -catalogue.capital / unit))
            program.rows("budget", [], spent, upper=limit / unit)
