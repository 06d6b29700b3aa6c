"""The stages called one by one."""

import pandas as pd
import polars as pl
import pytest

import mulsrs
from tests.solver.brute import Brute
from tests.solver.reading import reasons, served, shares
from tests.solver.towns import at, corridor, random_town


@pytest.fixture(scope="module")
def case():
    town = corridor(Dx=60, Dy=50, A=20)
    town.customers["Dy"] = at(41, 1)
    return town.case()


def share_frame(*rows):
    return pl.DataFrame(rows, ["site", "customer", "share"], orient="row", strict=False)


def test_the_stages_in_turn_give_the_plan_of_the_whole(scenario):
    case = random_town(1, "triangle", "intake capacities", customers=8).case()
    pairs = mulsrs.screen(case, scenario=scenario).pairs
    cover = mulsrs.cover(case, pairs).shares if scenario == "networked" else None
    in_turn = mulsrs.locate(case, pairs, cover, scenario=scenario)
    whole = mulsrs.plan(case, scenario=scenario)
    assert in_turn.pairs.equals(whole.pairs)
    assert in_turn.cost.total == pytest.approx(whole.cost.total)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_locate_finds_the_optimum_for_the_users_own_shares(method):
    town = random_town(1, "ring", "link capacities")
    town.settings["terminals.radius_km"] = 50
    case = town.case()
    mine = [(site, name, 0.5) for name in town.customers for site in ("C0", name.replace("0", "1"))]
    pairs = mulsrs.plan(case).pairs
    mine = [row for row in mine if row[1] in pairs.filter("served")["customer"]]
    plan = mulsrs.locate(case, pairs, share_frame(*mine), method=method)
    assert sorted(shares(plan)) == sorted(mine)
    assert plan.cost.total == pytest.approx(
        Brute(town, "networked").least_total(served(plan), mine)
    )


def test_the_stages_take_pandas_frames(case):
    pairs = pd.DataFrame({"depot": "D", "customer": ["Dx", "A"], "served": [True, False]})
    pairs["note"] = pd.to_timedelta([1, 2], unit="h")
    cover = mulsrs.cover(case, pairs.astype({"customer": "category"})).shares
    assert cover.rows() == [("Dx", "Dx", 1)]
    plan = mulsrs.locate(case, pairs, pd.DataFrame(cover.to_dict(as_series=False)))
    assert served(plan) == [("D", "Dx")]


def test_locate_serves_just_the_listed_pairs_and_places_their_terminals(case):
    plan = mulsrs.locate(case, pl.DataFrame({"depot": ["D", "D"], "customer": ["A", "A"]}))
    assert [name for name, reason in reasons(plan).items() if reason is None] == ["A"]
    assert shares(plan) == [("A", "A", 1)]


def test_shares_of_a_customer_that_is_not_served_are_left_out(case):
    plan = mulsrs.locate(
        case, case.demand.filter(customer="A"), share_frame(("A", "A", 1.0), ("Dx", "Dx", 1.0))
    )
    assert plan.shares.filter(pl.col("parcels") > 0)["site", "customer"].rows() == [("A", "A")]
    assert mulsrs.check_plan(case, plan) == []


@pytest.mark.parametrize("stage", [mulsrs.cover, mulsrs.locate])
@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        (pl.DataFrame({"depot": ["D"], "customer": ["nobody"]}), "no pair D to nobody"),
        (pl.DataFrame({"depot": ["D"]}), "columns depot, customer"),
        (pl.DataFrame({"depot": ["D"], "customer": ["A"], "served": ["yes"]}), "cannot be read"),
        ("pairs.csv", "polars or pandas frame"),
    ],
)
def test_bad_pairs_are_explained(case, stage, pairs, message):
    with pytest.raises(mulsrs.InputError, match=message):
        stage(case, pairs)


@pytest.mark.parametrize(
    ("rows", "error", "message"),
    [
        ([("nowhere", "Dx", 1.0)], mulsrs.InputError, "no customer nowhere"),
        ([("Dx", "Dx", -1.0)], mulsrs.InputError, "from 0 to 1"),
        ([("Dx", "Dx", None)], mulsrs.InputError, "from 0 to 1"),
        ([("Dx", "Dx", 0.5)], mulsrs.InputError, "customer Dx add up to 0.5"),
        ([("Dx", "Dx", 0.5), ("Dx", "Dx", 0.5)], mulsrs.InputError, "twice"),
        ([("Dy", "Dy", 1.0)], mulsrs.InfeasibleError, "serves customer Dx"),
        ([("A", "Dx", 1.0)], mulsrs.InfeasibleError, "radius"),
    ],
)
def test_bad_shares_are_explained(case, rows, error, message):
    with pytest.raises(error, match=message):
        mulsrs.locate(case, case.demand.filter(customer="Dx"), share_frame(*rows))
