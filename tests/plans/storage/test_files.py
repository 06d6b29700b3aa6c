import csv
import json
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mulsrs.api.plan import as_plan, load_plan
from mulsrs.case import load
from mulsrs.errors import InputError
from mulsrs.plans import (
    TABLES,
    Run,
    build_plan,
    check_plan,
    decisions_of,
    plan_json,
    read_kept,
    write_csv,
)
from tests.plans import by_hand
from tests.plans.by_hand import FROZEN, changed, saved, town_with


def test_a_format_1_plan_opens_with_its_overrides_and_its_run(town):
    plan = load_plan(town, FROZEN / "networked.json")
    assert plan.cost.total == pytest.approx(459 + 4)
    assert plan.case.overrides == {"stations.fixed_cost": "x1.2", "hubs.capacity": 300}
    assert (plan.run.seed, plan.run.history, plan.run.terminals_bound) == (
        7,
        ((0, 0.01, 470), (3, 0.02, 463)),
        2,
    )


def test_a_format_1_plan_opens_without_the_optional_fields(town):
    plan = load_plan(town, FROZEN / "independent.json")
    assert (plan.cost.total, plan.lower_bound, plan.run) == (pytest.approx(162), None, Run())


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


def test_the_order_of_pairs_and_unknown_fields_do_not_matter(town, networked, tmp_path):
    document = by_hand.networked() | {"comment": ["new"]}
    document["pairs"].reverse()
    assert load_plan(town, saved(document, tmp_path)).pairs.equals(networked.pairs)


def test_a_plans_overrides_are_not_applied_twice(town):
    plan = load_plan(town, FROZEN / "networked.json")
    assert check_plan(plan.case, plan) == []
    with pytest.raises(InputError, match="already overrides that differently"):
        check_plan(town.with_overrides({"stations.fixed_cost": "x2"}), plan)


def test_an_invalid_plan_is_not_loaded(town, tmp_path):
    with pytest.raises(
        InputError, match="not a valid plan for this case: station b1 handles freight"
    ):
        load_plan(town, saved(by_hand.networked() | {"stations": ["a2"]}, tmp_path))


def test_a_kept_plan_may_be_out_of_date_and_a_new_override_replaces_its_own(tmp_path):
    case = load(town_with(tmp_path, demand="depot,customer,parcels\nD,c3,70\nD,c1,100\n"))
    planned, kept = read_kept(
        case, FROZEN / "networked.json", "stations", {"stations.fixed_cost": "x2"}
    )
    assert (planned.settings.stations.fixed_cost, planned.settings.hubs.capacity) == (20, 300)
    assert (kept.stations, kept.pairs["customer"].to_list()) == (("a2", "b1"), ["c3", "c1"])
    with pytest.raises(InputError, match="the case has no pair D to c2"):
        read_kept(case, FROZEN / "networked.json", "pairs")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"format": 2}, "has format 2, and this mulsrs reads up to format 1. Upgrade"),
        ({"scenario": "both"}, 'scenario must be networked or independent, not "both"'),
        ({"pairs.1.served": "yes"}, 'pairs[1].served must be true or false, not "yes"'),
        ({"pairs.1": {}}, "pairs[1].depot is missing"),
        ({"stations.0": 7}, "stations[0] must be text in quotes, not 7"),
        ({"routes.0.parcels": float("nan")}, "routes[0].parcels must be a finite number, not NaN"),
        ({"routes.0.legs": []}, "routes[0].legs must be a list of at least one entry"),
        ({"cost": 459}, "cost must be an object, not 459"),
        ({"overrides": {"hubs.capacty": 1}}, "Did you mean 'hubs.capacity'?"),
    ],
)
def test_a_malformed_plan_is_refused_with_the_place(town, tmp_path, changes, expected):
    with pytest.raises(InputError) as refusal:
        check_plan(town, saved(changed(by_hand.networked(), changes), tmp_path))
    assert expected in str(refusal.value)
    assert "plan.json" in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (None, "cannot be read"),
        (b'{"format": 1,\n', "not valid JSON .line 2"),
        (b"PK\x03\x04\xff\xfe", "not JSON text"),
        (b"[" * 100_000, "not JSON text"),
        (b"[]", "the file must be an object"),
    ],
    ids=["absent", "cut off", "binary", "nested", "list"],
)
def test_a_file_that_is_no_plan_is_refused(town, tmp_path, content, expected):
    if content:
        (tmp_path / "plan.json").write_bytes(content)
    with pytest.raises(InputError, match=expected):
        check_plan(town, tmp_path)


def paths_in(node, path=""):
    entries = (
        node.items()
        if isinstance(node, dict)
        else enumerate(node)
        if isinstance(node, list)
        else ()
    )
    return [
        found
        for key, value in entries
        for found in (f"{path}{key}", *paths_in(value, f"{path}{key}."))
    ]


ODD_VALUES = [
    None,
    True,
    -1,
    0,
    1e308,
    10**400,
    float("inf"),
    "",
    "h",
    "c1",
    "B",
    "\ud800",
    [],
    [[]],
    {},
    {"a": 1},
]


@given(st.data())
def test_any_damage_gives_a_clear_error_or_a_plan_that_both_pricings_agree_on(
    town, tmp_path_factory, data
):
    document = data.draw(st.sampled_from([by_hand.networked, by_hand.independent]))()
    changed(
        document,
        {data.draw(st.sampled_from(paths_in(document))): data.draw(st.sampled_from(ODD_VALUES))},
    )
    try:
        plan = load_plan(town, saved(document, tmp_path_factory.getbasetemp()))
    except InputError:
        return
    assert plan.cost.total == pytest.approx(document["cost"]["total"])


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


@pytest.mark.parametrize("function", [check_plan, load_plan])
def test_an_argument_of_the_wrong_kind_is_named(town, function):
    with pytest.raises(InputError, match="Expected a Case, not a str"):
        function("nanjing", FROZEN / "networked.json")
    with pytest.raises(InputError, match="Expected a Plan or the path of one, not a dict"):
        function(town, by_hand.networked())


def test_a_plan_beyond_the_limit_of_size_is_refused(town, monkeypatch):
    monkeypatch.setattr("mulsrs.plans.storage.reading.MAX_MEGABYTES", 0)
    with pytest.raises(InputError, match="is larger than 0 MB"):
        check_plan(town, FROZEN / "networked.json")
