"""A stress test of a networked or an independent plan."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import polars as pl

from mulsrs.case import Prices
from mulsrs.plans import PlanData, build_plan, connected_depots, decisions_of, link_id, ratio
from mulsrs.report.kit import Map
from mulsrs.report.maps import Marks, marked_map
from mulsrs.solver import reroute
from mulsrs.studies.opening import Findings
from mulsrs.studies.runs import Outcome, decisions_digest
from mulsrs.studies.stress import words
from mulsrs.studies.stress.failures import Failure, line_failure
from mulsrs.studies.stress.job import StressJob, extras

_GRAMS_A_TONNE = 1e6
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


class PaperStressJob(StressJob[PlanData]):
    columns = _COLUMNS
    cost_name = "system cost"

    @staticmethod
    def failures_of(plan: PlanData) -> list[Failure]:
        """Each open station and hub, each link, line and entry in use, and each depot's surge."""
        return [
            *_sites("station", plan.stations),
            *_sites("hub", plan.hubs),
            *_links(plan),
            *_lines(plan),
            *_surges(plan),
            *_sites("entry", _entries(plan)),
        ]

    def rerouted(self, failure: Failure, threads: int = 1) -> PlanData:
        case = failure.applied(self.plan.case, self.surge)
        # No capacity of the case could say that these depots can send nothing.
        cut_off = case.depots.filter(pl.lit(failure.kind == "entry"), station=failure.id)
        plan = _without_depots(self.plan, cut_off["id"].to_list())
        return reroute(case, plan, seed=self.seed, threads=threads)

    def findings(self, table: pl.DataFrame) -> Findings:
        return words.findings(self.plan, table, self.surge)

    def marked_map(self, marks: Marks) -> Map:
        when = "when that entry, station, hub or link fails, or that depot surges"
        return marked_map(self.plan, marks, caption=f"{marks.title} a day {when}.")

    def _plan_identity(self) -> dict[str, Any]:
        return {"plan": decisions_digest(decisions_of(self.plan))}

    def _figures(self, failure: Failure, rerouted: PlanData) -> dict[str, Any]:
        # At the stressed volumes, so that the extra parcels of a surge count if their pair is shed.
        promised = rerouted.pairs.filter(self.plan.pairs["served"])
        lost = promised.filter(served=False)["parcels"]
        return {
            "parcels_lost": float(lost.sum()),
            "share_lost": ratio(float(lost.sum()), float(promised["parcels"].sum())),
            "pairs_lost": len(lost),
            "parcels_served": rerouted.metrics.parcels_served,
            "system_cost": rerouted.metrics.system_cost,
            **extras(_burdens(self.plan), _burdens(rerouted)),
        }

    def _row(self, number: int, outcome: Outcome) -> dict[str, Any]:
        row = super()._row(number, outcome)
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


def _sites(kind: str, sites: pl.DataFrame) -> Iterator[Failure]:
    for station, name, parcels in sites.select("station", "name", "parcels").iter_rows():
        yield Failure(kind, station, name, parcels, station)


def _links(plan: PlanData) -> Iterator[Failure]:
    names = dict(plan.case.stations.select("id", "name").iter_rows())
    both_ways = plan.link_loads["parcels"].to_numpy().reshape(2, -1).sum(axis=0)
    links = plan.case.links.with_columns(id=link_id(), parcels=both_ways).with_row_index("row")
    for link in links.filter(pl.col("parcels") > 0).iter_rows(named=True):
        name = f"{names[link['from']]} to {names[link['to']]}, line {link['line']}"
        yield Failure("link", link["id"], name, link["parcels"], link_row=link["row"])


def _lines(plan: PlanData) -> Iterator[Failure]:
    in_use = plan.line_loads.filter(pl.col("boardings") > 0)
    for line, name, boardings in in_use.select("line", "name", "boardings").iter_rows():
        yield line_failure(line, name, boardings)


def _entries(plan: PlanData) -> pl.DataFrame:
    """The stations at which parcels enter the metro."""
    sending = plan.depots.filter(pl.col("parcels") > 0)
    entries = sending.group_by("station", maintain_order=True).agg(pl.col("parcels").sum())
    names = plan.case.stations.select("name", station="id")
    return entries.join(names, "station", maintain_order="left")


def _surges(plan: PlanData) -> Iterator[Failure]:
    served = plan.pairs.filter("served")
    for depot, name in plan.case.depots.select("id", "name").iter_rows():
        yield Failure("surge", depot, name, float(served.filter(depot=depot)["parcels"].sum()))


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
