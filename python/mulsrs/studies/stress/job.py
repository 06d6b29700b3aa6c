"""One run of a stress test, and the table of them all."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from mulsrs.case import Prices
from mulsrs.plans import PlanData, build_plan, connected_depots, decisions_of, ratio
from mulsrs.solver import reroute
from mulsrs.studies.runs import Outcome, Outcomes, Task, case_digest, decisions_digest
from mulsrs.studies.stress.failures import Failure

_GRAMS_A_TONNE = 1e6
_ROUNDING = 1e-11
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
    "extra_vehicle_km": float,
    "extra_co2_tonnes": float,
    "extra_external_cost": float,
}


@dataclass(frozen=True)
class StressJob:
    plan: PlanData
    failures: list[Failure]
    surge: float
    seed: int

    def __len__(self) -> int:
        return len(self.failures)

    def identity(self) -> dict[str, Any]:
        return {
            "kind": "stress",
            "case": case_digest(self.plan.case),
            "plan": decisions_digest(decisions_of(self.plan)),
            "surge": self.surge,
            "seed": self.seed,
        }

    def starts(self) -> Mapping[int, int]:
        return {}

    def rerouted(self, failure: Failure, threads: int = 1) -> PlanData:
        stressed = failure.applied(self.plan.case, self.surge)
        plan = _without_depots(self.plan, failure.cut_off(stressed))
        return reroute(stressed, plan, seed=self.seed, threads=threads)

    def run(self, task: Task, threads: int) -> Outcome:
        rerouted = self.rerouted(self.failures[task.number - 1], threads)
        # At the stressed volumes, so that the extra parcels of a surge count if their pair is shed.
        promised = rerouted.pairs.filter(self.plan.pairs["served"])
        lost = promised.filter(served=False)["parcels"]
        before = _burdens(self.plan)
        after = _burdens(rerouted)
        return Outcome(
            {
                "parcels_lost": float(lost.sum()),
                "share_lost": ratio(float(lost.sum()), float(promised["parcels"].sum())),
                "pairs_lost": len(lost),
                "parcels_served": rerouted.metrics.parcels_served,
                "system_cost": rerouted.metrics.system_cost,
                **{f"extra_{name}": _change(before[name], after[name]) for name in before},
            }
        )

    def table(self, outcomes: Outcomes) -> pl.DataFrame:
        rows = [self._row(number, outcomes[number]) for number in sorted(outcomes)]
        return pl.DataFrame(rows, _COLUMNS).sort(
            "parcels_lost", "extra_cost", descending=True, nulls_last=True, maintain_order=True
        )

    def _row(self, number: int, outcome: Outcome) -> dict[str, Any]:
        failure = self.failures[number - 1]
        row = {
            "kind": failure.kind,
            "id": failure.id,
            "name": failure.name,
            "parcels_affected": failure.parcels,
            "error": outcome.error,
            **outcome.figures,
        }
        if not outcome.error and "extra_vehicle_km" not in row:
            row |= self._figures_missing_from_first_release(row["extra_road_parcel_km"])
        return row

    def _figures_missing_from_first_release(self, road_parcel_km: float) -> dict[str, float]:
        """Its cases had one kind of vehicle. CO2 stays unknown, as it did not record rail km."""
        vehicle = Prices(self.plan.case).direct
        return {
            "extra_vehicle_km": road_parcel_km * vehicle.vehicle_km,
            "extra_external_cost": road_parcel_km * vehicle.external_cost,
        }


def _without_depots(plan: PlanData, depots: list[str]) -> PlanData:
    """The plan to reroute, with the pairs of these depots on the road. They stay connected."""
    if not depots:
        return plan
    decisions = decisions_of(plan)
    is_lost = pl.col("served") & pl.col("depot").is_in(depots)
    pairs = decisions.pairs.with_columns(
        served=pl.col("served") & ~is_lost,
        reason=pl.when(is_lost).then(pl.lit("unreachable")).otherwise("reason"),
    )
    routes = tuple(route for route in decisions.routes if route.depot not in depots)
    left = replace(decisions, pairs=pairs, routes=routes, depots=connected_depots(decisions))
    return build_plan(plan.case, left)


def _burdens(plan: PlanData) -> dict[str, float]:
    """Of all parcels, whether they go by metro or by road."""
    metrics = plan.metrics
    direct = Prices(plan.case).direct
    all_road_parcel_km = float(plan.pairs["parcels"].dot(plan.pairs["road_km"]) or 0.0)
    all_road_co2_tonnes = all_road_parcel_km * direct.co2_g / _GRAMS_A_TONNE
    return {
        "cost": metrics.system_cost,
        "road_parcel_km": all_road_parcel_km - metrics.road_relief_parcel_km,
        "vehicle_km": all_road_parcel_km * direct.vehicle_km - metrics.vehicle_km_saved,
        "co2_tonnes": all_road_co2_tonnes - metrics.co2_tonnes_saved,
        "external_cost": all_road_parcel_km * direct.external_cost - metrics.external_cost_saved,
    }


def _change(before: float, after: float) -> float:
    """The difference, without the rounding noise of two equal sums."""
    return after - before if abs(after - before) > _ROUNDING * abs(before) else 0.0
