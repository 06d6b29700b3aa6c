"""A stress test of a door-to-door plan: sites stay as built, and parcels and trains change."""

import math
from collections.abc import Iterator
from dataclasses import astuple, replace
from typing import Any

import polars as pl

from mulsrs.plans import ratio
from mulsrs.plans.door_to_door import (
    DoorToDoorData,
    build_plan,
    design_of,
    document_in,
    rounding_of,
)
from mulsrs.report.door_to_door import design_map
from mulsrs.report.kit import Map
from mulsrs.report.maps import Marks
from mulsrs.solver import Options, solve_door_to_door
from mulsrs.studies.opening import Findings
from mulsrs.studies.runs import designs_digest
from mulsrs.studies.sites import entry_id, open_sites
from mulsrs.studies.stress import words
from mulsrs.studies.stress.failures import Failure, line_failure, put
from mulsrs.studies.stress.job import StressJob, extras

_COLUMNS = {
    "kind": str,
    "id": str,
    "parcels_lost": float,
    "extra_cost": float,
    "share_lost": float,
    "gain": float,
    "parcels_by_metro": float,
    "total": float,
    "parcels_affected": float,
    "name": str,
    "error": str,
    "extra_vehicle_km": float,
    "extra_co2_tonnes": float,
    "extra_external_cost": float,
}
_PARCEL_DECIMALS = 3


class DoorToDoorStressJob(StressJob[DoorToDoorData]):
    columns = _COLUMNS
    cost_name = "cost"

    @staticmethod
    def failures_of(plan: DoorToDoorData) -> list[Failure]:
        """Each open site, each lift, train and line in use, and each depot's surge."""
        sites = [
            Failure(site.kind, site.id, site.name, site.parcels, site.station)
            for site in open_sites(plan)
        ]
        return [*sites, *_lifts(plan), *_trains(plan), *_lines(plan), *_surges(plan)]

    def rerouted(self, failure: Failure, threads: int = 1) -> DoorToDoorData:
        """The design by road meets the same failure, on its own sites."""
        plan = self.plan
        case = usable = failure.applied(plan.case, self.surge)
        built = design_of(plan)
        entries = built.entries
        if failure.kind == "entry":
            entries = tuple(one for one in entries if entry_id(*astuple(one)) != failure.id)
        if failure.kind == "terminal":
            terminals = put(case.terminals, pl.col("id") == failure.id, capacity=0)
            usable = replace(case, _terminals=terminals)
        document = document_in(plan)
        left = replace(document.with_metro, design=replace(built, entries=entries))
        options = Options(
            scenario=plan.scenario,
            objective=plan.objective,
            min_parcels=plan.run.min_parcels,
            keep="stations",
            seed=self.seed,
            threads=threads,
        )
        found = solve_door_to_door(
            usable, options, from_plan=replace(document, with_metro=left), insists=False
        )
        paid_for = replace(design_of(found), entries=built.entries)
        by_road = design_of(found.by_road)
        return build_plan(case, paid_for, by_road, objective=plan.objective, run=found.run)

    def findings(self, table: pl.DataFrame) -> Findings:
        return words.door_to_door_findings(self.plan, table, self.surge)

    def marked_map(self, marks: Marks) -> Map:
        when = "when that entry, station, hub or lift fails, or that depot surges"
        name = marks.title.lower().replace(" ", "-")
        drawn = design_map(self.plan, name=f"map-{name}", title=marks.title, marks=marks)
        return replace(drawn, caption=f"{marks.title} a day {when}. {drawn.caption}")

    def _plan_identity(self) -> dict[str, Any]:
        plan = self.plan
        return {
            "scenario": plan.scenario,
            "plan": designs_digest(document_in(plan)),
            "trains": plan.trains["train"].to_list(),
            "objective": plan.objective,
            "min_parcels": plan.run.min_parcels,
        }

    def _figures(self, failure: Failure, rerouted: DoorToDoorData) -> dict[str, Any]:
        promised = self.plan.parcels.by_metro
        if failure.kind == "surge":
            promised += self.surge * failure.parcels
        # More may ride than before, as when a terminal that trucks fed is closed.
        lost = max(0.0, round(promised - rerouted.parcels.by_metro, _PARCEL_DECIMALS))
        return {
            "parcels_lost": lost,
            "share_lost": ratio(lost, promised),
            "gain": rerouted.gain if abs(rerouted.gain) > rounding_of(rerouted) else 0.0,
            "parcels_by_metro": rerouted.parcels.by_metro,
            "total": rerouted.cost.total,
            **extras(_burdens(self.plan), _burdens(rerouted)),
        }


def _burdens(plan: DoorToDoorData) -> dict[str, float]:
    return {
        "cost": plan.cost.total,
        "vehicle_km": plan.vehicles.km,
        "co2_tonnes": plan.co2_tonnes,
        "external_cost": plan.external_cost,
    }


def _lifts(plan: DoorToDoorData) -> Iterator[Failure]:
    """A case does not count its lifts, so one is taken to be half of a station's."""
    hour = pl.col("time").str.split(":").list.first().cast(pl.Int64) % 24
    hourly = plan.train_stops.group_by("station", hour).agg(
        moved=(pl.col("loaded") + pl.col("unloaded")).sum()
    )
    busiest = dict(hourly.group_by("station").agg(pl.col("moved").max()).iter_rows())
    handled = dict(plan.loading_lists.group_by("station").agg(pl.col("parcels").sum()).iter_rows())
    for station, name, limit in plan.case.stations["id", "name", "parcels_per_hour"].iter_rows():
        if station in handled:
            half = (limit if math.isfinite(limit) else busiest[station]) // 2
            yield Failure("lift", station, name, handled[station], station, parcels_per_hour=half)


def _trains(plan: DoorToDoorData) -> Iterator[Failure]:
    names = dict(plan.case.stations.select("id", "name").iter_rows())
    for one in plan.trains.iter_rows(named=True):
        name = f"{one['starts']} from {names[one['from']]} on line {one['line']}"
        yield Failure("train", one["train"], name, one["parcels"])


def _lines(plan: DoorToDoorData) -> Iterator[Failure]:
    legs = plan.consignments.select("parcels", "lines").explode("lines")
    boardings = dict(legs.group_by("lines").agg(pl.col("parcels").sum()).iter_rows())
    for line, name in plan.case.lines.select("id", "name").iter_rows():
        if line in boardings:
            yield line_failure(line, name, boardings[line])


def _surges(plan: DoorToDoorData) -> Iterator[Failure]:
    for depot, name in plan.case.depots.select("id", "name").iter_rows():
        yield Failure("surge", depot, name, float(plan.pairs.filter(depot=depot)["by_metro"].sum()))
