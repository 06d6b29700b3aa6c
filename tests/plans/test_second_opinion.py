"""Plans against the reference checker, which shares no code with the product."""

import subprocess
import sys

import polars as pl
import pytest
import tomlkit

import mulsrs
from mulsrs.case import write_new_case
from mulsrs.plans import plan_json

SETTINGS = {
    "costs": {"detour": 1.2, "rail_co2_g_per_parcel_km": 0.3},
    "finance": {"discount_rate": 0.035, "life_years": 25, "days_per_year": 300},
    "depots": {"access": "road", "fixed_cost": 900, "capital_cost": 4e6, "handling_cost": 0.03},
    "stations": {"fixed_cost": 9000, "capital_cost": 2e7, "handling_cost": 0.04, "reach_km": 2.5},
    "hubs": {"fixed_cost": 8000, "capital_cost": 3e7},
    "terminals": {"fixed_cost": 400, "handling_cost": 0.02},
    **{
        leg: {
            "parcels_per_vehicle": load,
            "empty_return": empty_return,
            "cost_per_km": cost,
            "co2_g_per_km": co2,
            "external_cost_per_km": cost / 5,
        }
        for leg, load, empty_return, cost, co2 in [
            ("direct", 200, 1, 13, 490),
            ("feeder", 120, 0.6, 7, 250),
            ("last_mile", 40, 0.2, 3, 70),
        ]
    },
}
COLUMNS = {
    "depots": ["fixed_cost", "capital_cost", "handling_cost"],
    "stations": ["capital_cost", "handling_cost"],
    "hubs": ["capital_cost"],
}


def write_case(folder, with_columns):
    """The sample town. With columns, every second row has values of its own."""
    write_new_case(folder)
    (folder / "case.toml").write_text(tomlkit.dumps({"format": 1, **SETTINGS}))
    if not with_columns:
        return
    row = pl.int_range(pl.len())
    for name, columns in COLUMNS.items():
        cells = {column: SETTINGS[name][column] * (0.5 + row / 7) for column in columns}
        if name == "depots":
            cells["access"] = pl.lit("tunnel")
        table = pl.read_csv(folder / f"{name}.csv", infer_schema=False)
        own = {column: pl.when(row % 2 == 0).then(cell) for column, cell in cells.items()}
        table.with_columns(**own).write_csv(folder / f"{name}.csv")


@pytest.mark.parametrize("with_columns", [False, True], ids=["settings", "columns"])
@pytest.mark.parametrize("scenario", ["networked", "independent"])
def test_the_reference_checker_agrees_on_every_cost_and_metric(
    data, tmp_path, scenario, with_columns
):
    folder = tmp_path / "town"
    write_case(folder, with_columns)
    plan = mulsrs.plan(mulsrs.load(folder), scenario=scenario, threads=1)
    assert min(plan.cost.depots, plan.cost.access, plan.cost.handling) > 0
    (tmp_path / "plan.json").write_text(plan_json(plan), "utf-8")
    command = [sys.executable, "-B", data / "tools/check_plan.py", folder, tmp_path / "plan.json"]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.stdout.startswith("valid"), checked.stdout + checked.stderr
