"""Bringing the runs that release 0.1.0 stored up to date. Their files are left as they are."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from mulsrs.case import DEMAND_FACTOR, Case, Prices
from mulsrs.plans import read_document
from mulsrs.studies.runs import Outcome, plan_name
from mulsrs.studies.sweep.figures import COST_PARTS
from mulsrs.studies.sweep.job import SweepJob

_GRAMS_A_TONNE = 1e6


def made(outcome: Outcome) -> bool:
    return not outcome.error and "vehicle_km_saved" not in outcome.figures


def upgraded(job: SweepJob, number: int, outcome: Outcome, folder: Path) -> Outcome:
    """The figures that it lacks follow from those that it has.

    Its cases had one kind of vehicle, a tunnel to each depot, and no external costs.
    """
    figures = outcome.figures
    future = job.experiment.future(number)
    prices = Prices(job.case)
    relief = figures["road_relief_parcel_km"]
    replaced_parcel_km = relief + figures["road_parcel_km"]
    co2_g = relief * prices.direct.co2_g - figures["rail_parcel_km"] * prices.rail_co2_g
    added: dict[str, Any] = {
        "vehicle_km_saved": relief * prices.direct.vehicle_km,
        "co2_tonnes_saved": co2_g / _GRAMS_A_TONNE,
        "external_cost_saved": 0.0,
        "social_saving": figures["saving"],
        "has_own_case": future.has_noise or future.values.get(DEMAND_FACTOR, 1) != 1,
    }
    if replaced_parcel_km > 0:
        added["break_even_direct_price"] = figures["total"] / replaced_parcel_km
    if (plan_file := folder / plan_name(number)).exists():
        cost = read_document(plan_file).cost
        added |= {column: cost.get(part, 0.0) for part, column in COST_PARTS.items()}
    return replace(outcome, figures={**figures, **added})


def case_of(job: SweepJob, number: int) -> Case:
    """Its plans did not record the growth of demand, so that becomes a part of the case."""
    growth = job.experiment.future(number).values.get(DEMAND_FACTOR, 1)
    noisy = job.noisy_case(number)
    return replace(noisy.with_overrides({DEMAND_FACTOR: f"x{growth}"}), overrides=noisy.overrides)
