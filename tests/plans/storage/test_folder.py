import csv
import json
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from mulsrs.api.plan import as_plan, load_plan
from mulsrs.case import load
from mulsrs.errors import InputError
from mulsrs.plans import (
    TABLES,
    Run,
    build_plan,
    decisions_of,
    plan_json,
    write_csv,
)
from tests.plans import by_hand
from tests.plans.by_hand import FROZEN, changed, saved, town_with


def test_a_saved_plan_loads_as_it_was(town, tmp_path):
    plan = load_plan(town, FROZEN / "networked.json")
    plan.save(tmp_path)
    again = load_plan(town, tmp_path)
    assert (again.cost, again.metrics, again.run) == (plan.cost, plan.metrics, plan.run)
    for name in TABLES:
        assert getattr(again, name).equals(getattr(plan, name))
        assert pl.read_csv(tmp_path / f"{name}.csv").shape == getattr(plan, name).shape


def test_numpy_numbers_are_written_as_plain_ones(networked):
    assert json.loads(plan_json(replace(networked, run=Run(seed=np.int64(3)))))["run"]["seed"] == 3


def test_formulas_stay_text_in_csv_files_and_numbers_stay_numbers(tmp_path):
    names = ["=1+1", "+a", "-b", "@c", " =d", "007", "a=b", 'x,"y"']
    write_csv(
        pl.DataFrame({"name": names, "path": [[name, "h"] for name in names], "cost": -1.5}),
        tmp_path / "t.csv",
    )
    rows = list(csv.DictReader((tmp_path / "t.csv").read_text(encoding="utf-8").splitlines()))
    assert [row["name"] for row in rows] == [
        "'=1+1",
        "'+a",
        "'-b",
        "'@c",
        "' =d",
        "007",
        "a=b",
        'x,"y"',
    ]
    assert (rows[0]["path"], rows[0]["cost"]) == ("'=1+1 > h", "-1.5")


def test_a_csv_file_in_another_script_is_marked_as_utf_8(tmp_path):
    write_csv(pl.DataFrame({"name": ["鼓楼"], "capacity": float("inf")}), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_bytes() == "name,capacity\n鼓楼,\n".encode("utf-8-sig")


@pytest.mark.parametrize("target", ["town", "link", "other/town", "town/links.csv/below"])
def test_a_plan_is_never_saved_over_a_case(networked, tmp_path, target):
    folders = [town_with(tmp_path), town_with(tmp_path / "other")]
    (tmp_path / "link").symlink_to(folders[0])
    before = [{file.name: file.read_bytes() for file in folder.iterdir()} for folder in folders]
    with pytest.raises(InputError, match="Choose another folder"):
        as_plan(build_plan(load(folders[0]), decisions_of(networked))).save(tmp_path / target)
    assert [
        {file.name: file.read_bytes() for file in folder.iterdir()} for folder in folders
    ] == before


def test_a_table_kept_outside_the_case_folder_is_safe_too(networked, tmp_path):
    folder = town_with(tmp_path)
    (folder / "stations.csv").rename(tmp_path / "stations.csv")
    (folder / "stations.csv").symlink_to(tmp_path / "stations.csv")
    with pytest.raises(InputError, match="holds a case"):
        as_plan(build_plan(load(folder), decisions_of(networked))).save(tmp_path)


def test_a_case_workbook_is_not_replaced_by_the_plans(town, networked, tmp_path):
    (tmp_path / "plan.xlsx").write_text("the case")
    with pytest.raises(InputError, match="is the case"):
        as_plan(
            build_plan(replace(town, source=tmp_path / "plan.xlsx"), decisions_of(networked))
        ).save(tmp_path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["the case"]


def test_the_depots_the_service_bound_and_what_ran_are_stored(tmp_path, networked):
    depots = "id,x_km,y_km,line,station,fixed_cost\nD,-2,0,A,a0,3\nidle,26,0,A,a3,7\n"
    case = load(town_with(tmp_path, depots=depots))
    run = Run(objective="social", methods_run=("icsa", "auto"), binding=("intake of line A",))
    decisions = replace(decisions_of(networked), depots=("D", "idle"))
    plan = build_plan(case, decisions, service_bound=400, run=run)
    again = load_plan(case, saved(json.loads(plan_json(plan)), tmp_path))
    assert (again.service_bound, again.run, again.cost.depots) == (400, run, 3 + 7)
    assert again.depots.select("depot", "parcels").rows() == [("D", 350), ("idle", 0)]
    assert load_plan(case, plan_without_depots(tmp_path)).cost.depots == 3


def plan_without_depots(folder):
    costs = {"cost.depots": 3, "cost.total": 462, "metrics.system_cost": 463}
    return saved(changed(by_hand.networked(), costs), folder)
