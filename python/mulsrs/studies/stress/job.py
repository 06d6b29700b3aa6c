"""One run of a stress test, and the table of them all."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from mulsrs.api.plan import Plan, as_plan
from mulsrs.plans import decisions_of, ratio
from mulsrs.solver import reroute
from mulsrs.studies.runs import Outcome
from mulsrs.studies.runs.fingerprint import case_digest, decisions_digest
from mulsrs.studies.stress.failures import Failure

_COLUMNS = {
    "kind": str,
    "id": str,
    "parcels_lost": float,
    "extra_cost": float,
    "share_lost": float,
    "pairs_lost": int,
    "extra_road_parcel_km": float,
    "parcels_served": float,
    "system_cost": float,
    "parcels_affected": float,
    "name": str,
    "error": str,
}


@dataclass(frozen=True)
class StressJob:
    plan: Plan
    failures: list[Failure]
    surge: float
    seed: int

    def __len__(self) -> int:
        return len(self.failures)

    def identity(self) -> dict[str, Any]:
        case, plan = case_digest(self.plan.case), decisions_digest(decisions_of(self.plan))
        return {
            "kind": "stress",
            "case": case,
            "plan": plan,
            "surge": self.surge,
            "seed": self.seed,
        }

    def rerouted(self, failure: Failure, threads: int = 1) -> Plan:
        return as_plan(
            reroute(
                failure.applied(self.plan.case, self.surge),
                self.plan,
                seed=self.seed,
                threads=threads,
            )
        )

    def run(self, number: int, threads: int) -> Outcome:
        before, after = self.plan, self.rerouted(self.failures[number - 1], threads)
        # At the volumes of the stressed case, so that a surge's extra parcels count when their pair is shed.
        promised = after.pairs.filter(before.pairs["served"])
        lost = promised.filter(served=False)["parcels"]
        return Outcome(
            {
                "parcels_lost": float(lost.sum()),
                "extra_cost": _change(before.metrics.system_cost, after.metrics.system_cost),
                "share_lost": ratio(float(lost.sum()), float(promised["parcels"].sum())),
                "pairs_lost": len(lost),
                "extra_road_parcel_km": _change(
                    _all_road_traffic(before), _all_road_traffic(after)
                ),
                "parcels_served": after.metrics.parcels_served,
                "system_cost": after.metrics.system_cost,
            }
        )

    def table(self, outcomes: Mapping[int, Outcome]) -> pl.DataFrame:
        rows = []
        for number, outcome in sorted(outcomes.items()):
            failure = self.failures[number - 1]
            about = {
                "kind": failure.kind,
                "id": failure.id,
                "name": failure.name,
                "parcels_affected": failure.parcels,
            }
            rows.append({**about, **outcome.figures, "error": outcome.error})
        table = pl.DataFrame(rows, _COLUMNS)
        return table.sort(
            "parcels_lost", "extra_cost", descending=True, nulls_last=True, maintain_order=True
        )


def _all_road_traffic(plan: Plan) -> float:
    unserved = plan.pairs.filter(served=False)
    return plan.metrics.road_parcel_km + float((unserved["parcels"] * unserved["road_km"]).sum())


def _change(before: float, after: float) -> float:
    """The difference, without the rounding noise of two equal sums."""
    return after - before if abs(after - before) > 1e-12 * abs(before) else 0.0
