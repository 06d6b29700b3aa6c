"""Stage 3 on the pairs and terminals of a reference plan: the problem that every solver is given."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

import mulsrs
from mulsrs import _core
from mulsrs.api.plan import as_plan
from mulsrs.plans import build_plan, decisions_of
from mulsrs.solver.city import City
from mulsrs.solver.clients import Clients, key_count
from mulsrs.solver.draft import UNFED, Draft


@dataclass(frozen=True)
class Stage3:
    name: str
    reference: mulsrs.Plan
    city: City
    draft: Draft
    clients: Clients

    @classmethod
    def read(cls, data: Path, name: str) -> "Stage3":
        """`name` is a reference plan's, such as city-s-networked."""
        place, scenario = name.rsplit("-", 1)
        case = mulsrs.load(data / "cases" / place)
        reference = mulsrs.load_plan(case, data / "cases" / "plans" / f"{name}.json")
        city = City(case, scenario)
        draft = Draft.from_decisions(city, decisions_of(reference))
        return cls(name, reference, city, draft, Clients(city, draft.served, draft.terminals))

    def plan(self, **options) -> mulsrs.Plan:
        """By the public call, whose time includes the set-up, the bound and the check."""
        return mulsrs.plan(
            self.city.case,
            scenario=self.city.scenario,
            from_plan=self.reference,
            keep="terminals",
            **options,
        )

    def problem(self) -> _core.Problem:
        return _core.Problem(self.clients.data, self.city.metro.network)

    def total(self, hubs, assignment) -> float:
        """The total cost of a design, which must pass the checker."""
        feeds = np.full(key_count(self.city), UNFED)
        feeds[self.clients.keys] = assignment
        draft = Draft(self.draft.served, self.draft.terminals, feeds, np.array(hubs, bool))
        plan = as_plan(
            build_plan(
                self.city.case, draft.decisions(self.city, decisions_of(self.reference).pairs)
            )
        )
        assert mulsrs.check_plan(self.city.case, plan) == []
        return plan.cost.total

    def gap(self, total: float) -> float:
        """In per cent above the reference plan."""
        return 100 * (total / self.reference.cost.total - 1)
