from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mulsrs.api.plan import load_plan
from mulsrs.errors import InputError
from mulsrs.plans import (
    Run,
    check_plan,
)
from mulsrs.plans.storage import formats
from tests.plans import by_hand
from tests.plans.by_hand import FROZEN, changed, saved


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


def test_the_order_of_pairs_and_unknown_fields_do_not_matter(town, networked, tmp_path):
    document = by_hand.networked() | {"comment": ["new"]}
    document["pairs"].reverse()
    assert load_plan(town, saved(document, tmp_path)).pairs.equals(networked.pairs)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"format": 3}, "has format 3, and this mulsrs reads up to format 2. Upgrade"),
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


def paths_in(node, prefix=""):
    if isinstance(node, list):
        node = dict(enumerate(node))
    if not isinstance(node, dict):
        return []
    paths = []
    for key, value in node.items():
        paths += [f"{prefix}{key}", *paths_in(value, f"{prefix}{key}.")]
    return paths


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


def test_a_plan_beyond_the_limit_of_size_is_refused(town, monkeypatch):
    monkeypatch.setattr(formats, "STORED_PLAN", replace(formats.STORED_PLAN, max_megabytes=0))
    with pytest.raises(InputError, match="is larger than 0 MB"):
        check_plan(town, FROZEN / "networked.json")
