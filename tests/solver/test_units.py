"""The unit of money changes neither a plan nor what is proven of it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import mulsrs
from mulsrs.case.settings import StationSettings
from mulsrs.model import Program
from mulsrs.solver import Budget
from mulsrs.solver.mip import solve_program
from tests.solver.service.running import objective_of, optimal

PRICES = [
    "costs.rail_per_parcel_km",
    "costs.road_per_parcel_km",
    "hubs.transfer_cost",
    "hubs.fixed_cost",
    "stations.fixed_cost",
    "terminals.fixed_cost",
]


def test_a_case_in_tiny_units_gets_a_plan_and_a_true_bound():
    case = mulsrs.load(Path(__file__).parent / "cases/bound-tiny-units")
    plan = optimal(case, scenario="independent", objective="social")
    sites = [f"{site}.capital_cost" for site in ("depots", "stations", "hubs")]
    handling = ["depots.fixed_cost", "depots.handling_cost", "stations.handling_cost"]
    # No route changes line, and the prices that are too high to scale are not used.
    usable = case.with_overrides({"hubs.transfer_cost": 0})
    usable = replace(
        usable, settings=replace(usable.settings, stations=StationSettings(1, reach_km=1))
    )
    in_large_units = optimal(priced_in(usable, 1e9, *sites, *handling), scenario="independent")
    assert objective_of(plan) * 1e9 == pytest.approx(objective_of(in_large_units), rel=1e-6)
    assert plan.service_bound * 1e9 == pytest.approx(in_large_units.service_bound, rel=1e-5)


def priced_in(case, factor, *more):
    return case.with_overrides(dict.fromkeys([*PRICES, *more], f"x{factor}"))


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_highs_proves_the_same_optimum_in_any_unit(unit):
    """Weights of 5, 4, 3 and 3 must reach 6. The last two do so for 7, and any others cost more."""
    program = Program()
    taken = program.columns("take", [4], unit * np.array([5.0, 4.5, 3.5, 3.5]), integer=True)
    program.rows("enough", [], [(0, taken, np.array([5.0, 4, 3, 3]))], lower=6)
    solved = solve_program(program, Budget(), start=(taken, [1, 1, 1, 1]))
    assert solved.chosen(taken).tolist() == [False, False, True, True]
    assert solved.bound / unit == pytest.approx(7)
