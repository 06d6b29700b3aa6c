"""One run of a sweep, and the figures that are kept of its plan."""

from dataclasses import asdict, dataclass
from typing import Any

from mulsrs.api.plan import Plan
from mulsrs.api.planning import plan
from mulsrs.case import Case
from mulsrs.plans import Document, plan_json
from mulsrs.solver import Options
from mulsrs.studies.runs import Outcome
from mulsrs.studies.runs.fingerprint import case_digest, decisions_digest
from mulsrs.studies.sweep.design import Design


@dataclass(frozen=True)
class SweepJob:
    case: Case
    design: Design
    earlier: Document | None
    options: Options

    def __len__(self) -> int:
        return len(self.design)

    def identity(self) -> dict[str, Any]:
        earlier = self.earlier
        return {
            "kind": "sweep",
            "case": case_digest(self.case),
            "set": self.design.fixed,
            "vary": list(self.design.varied.items()),
            "draw": self.design.draws,
            "samples": self.design.samples,
            "from": earlier and [decisions_digest(earlier.decisions), dict(earlier.overrides)],
            **asdict(self.options),
        }

    def run(self, number: int, threads: int) -> Outcome:
        future = self.design.future(number)
        case = future.with_demand(self.case, self.options.seed)
        options: dict[str, Any] = asdict(self.options) | {
            "threads": threads,
            "from_plan": self.earlier,
        }
        result = plan(case, overrides=future.overrides, **options)
        return Outcome(_figures(result), plan_json(result))


def _figures(result: Plan) -> dict[str, Any]:
    return {
        "total": result.cost.total,
        **asdict(result.metrics),
        "saving": result.metrics.all_road_cost - result.metrics.system_cost,
        **break_even_prices(result),
        "lower_bound": result.lower_bound,
        "parcels": float(result.pairs["parcels"].sum()),
        "stations": result.stations.height,
        "hubs": result.hubs.height,
        "terminals": result.terminals.height,
        "at_station": dict(result.stations.select("station", "parcels").iter_rows()),
        "at_hub": dict(result.hubs.select("station", "parcels").iter_rows()),
    }


def break_even_prices(result: Plan) -> dict[str, float | None]:
    """The rail price below which, and the road price above which, this very plan beats all-road.

    With the plan held fixed, its saving is linear in each price. None means that no price would do.
    """
    cost, metrics, settings = result.cost, result.metrics, result.case.settings
    left_for_rail = metrics.all_road_cost - metrics.system_cost + cost.rail
    far = result.terminals.filter(result.terminals["feeder_km"] > settings.stations.reach_km)
    surcharged = (settings.costs.far_factor - 1) * float((far["parcels"] * far["feeder_km"]).sum())
    unpaid_road = metrics.road_relief_parcel_km - surcharged
    by_rail = metrics.rail_parcel_km
    return {
        "break_even_rail_price": left_for_rail / by_rail
        if by_rail > 0 and left_for_rail >= 0
        else None,
        "break_even_road_price": (cost.total - cost.feeder - cost.last_mile) / unpaid_road
        if unpaid_road > 0
        else None,
    }
