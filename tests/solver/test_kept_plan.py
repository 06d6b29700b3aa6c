"""Planning from an earlier plan."""

from pathlib import Path

import pytest

import mulsrs
from tests.solver.brute import Brute
from tests.solver.reading import reasons, served, shares, sites
from tests.solver.towns import at, corridor, random_town


def rebuilt_dearer(town, plan):
    """The town after the plan's stations have become far dearer than the others."""
    for name in plan.stations["station"]:
        town.stations[name]["fixed_cost"] = 500.0
    return town.case()


def test_kept_pairs_stay_though_the_ranking_would_now_admit_more():
    case = corridor(Dx=60, Dy=50).case()
    earlier = mulsrs.plan(case.with_overrides({"lines.intake": 60}))
    plan = mulsrs.plan(case, from_plan=earlier, keep="pairs", overrides={"lines.intake": 1000})
    assert reasons(plan) == {"Dx": None, "Dy": "intake"}


@pytest.mark.parametrize(("keep", "terminals"), [("pairs", 1), ("terminals", 2)])
def test_terminals_are_placed_again_unless_they_are_kept(keep, terminals):
    town = corridor(Dx=60, Dy=50)
    town.customers["Dy"] = at(43, 1)
    earlier = mulsrs.plan(town.case())
    plan = mulsrs.plan(
        town.case(), from_plan=earlier, keep=keep, overrides={"terminals.radius_km": 5}
    )
    assert plan.terminals.height == terminals


@pytest.mark.parametrize("shape", ["ring", "triangle", "shared track"])
def test_on_kept_terminals_the_stations_are_chosen_again_for_the_new_prices(shape, scenario):
    town = random_town(6, shape)
    earlier = mulsrs.plan(town.case(), scenario=scenario, threads=1)
    plan = mulsrs.plan(
        rebuilt_dearer(town, earlier),
        scenario=scenario,
        from_plan=earlier,
        keep="terminals",
        threads=1,
    )
    assert (served(plan), shares(plan)) == (served(earlier), shares(earlier))
    assert plan.cost.total == pytest.approx(
        Brute(town, scenario).least_total(served(plan), shares(plan))
    )


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("shape", ["triangle", "shared track"])
def test_kept_stations_stay_open_and_the_bound_holds_over_all_stations(shape, method, scenario):
    town = random_town(6, shape)
    earlier = mulsrs.plan(town.case(), scenario=scenario, threads=1)
    case = rebuilt_dearer(town, earlier)
    plan = mulsrs.plan(
        case, scenario=scenario, method=method, from_plan=earlier, keep="stations", threads=1
    )
    assert sites(plan) == sites(earlier)
    assert (
        plan.lower_bound - 1e-6
        <= Brute(town, scenario).least_total(served(plan), shares(plan))
        < plan.cost.total
    )


def test_kept_stations_shed_what_they_can_no_longer_hold(scenario):
    case = corridor(Ax=60, Ay=50).case()
    earlier = mulsrs.plan(case, scenario=scenario)
    smaller = {"stations.capacity": 100, "stations.direct_capacity": 100}
    plan = mulsrs.plan(
        case, scenario=scenario, from_plan=earlier, keep="stations", overrides=smaller
    )
    assert sites(plan) == ({"a"}, set())
    assert reasons(plan) == {"Ax": None, "Ay": "capacity"}


def test_kept_pairs_fall_back_on_their_old_terminals_if_fewer_would_not_fit():
    town = corridor(Dx=60, Dy=50)
    town.customers["Dy"] = at(43, 1)
    town.links[2]["capacity"] = 60.0
    town.stations["c"]["capacity"] = 50.0
    town.stations["a"]["status"] = town.stations["b"]["status"] = "closed"
    case = town.case()
    plan = mulsrs.plan(
        case, from_plan=mulsrs.plan(case), keep="pairs", overrides={"terminals.radius_km": 5}
    )
    assert dict(plan.terminals["site", "station"].rows()) == {"Dx": "d", "Dy": "c"}


@pytest.mark.parametrize("keep", ["pairs", "terminals"])
@pytest.mark.parametrize(
    ("key", "named"),
    [
        ("lines.intake", "intake"),
        ("lines.capacity", "line 2"),
        ("hubs.capacity", "hub b"),
        ("stations.capacity", "station"),
        ("terminals.capacity", "terminal"),
    ],
)
def test_kept_pairs_that_do_not_fit_are_refused_with_the_limit(keep, key, named):
    town = corridor(D=100)
    town.stations["a"]["status"] = town.stations["b"]["status"] = "closed"
    case = town.case()
    with pytest.raises(mulsrs.InfeasibleError, match=named):
        mulsrs.plan(case, from_plan=mulsrs.plan(case), keep=keep, overrides={key: 99})


@pytest.mark.parametrize("keep", ["pairs", "terminals", "stations"])
def test_a_plan_cannot_be_kept_once_every_station_is_closed(keep, scenario):
    case = corridor(A=100).case()
    earlier = mulsrs.plan(case, scenario=scenario)
    with pytest.raises(mulsrs.InfeasibleError, match="station"):
        mulsrs.plan(
            case,
            scenario=scenario,
            from_plan=earlier,
            keep=keep,
            overrides={"stations.status": "closed"},
        )


@pytest.fixture(scope="module")
def crowded():
    """A synthetic town of 60 depots, whose plan fits its full hubs and lines only just."""
    case = mulsrs.load(Path(__file__).with_name("cases") / "crowded")
    return case, mulsrs.plan(case)


@pytest.mark.parametrize("keep", ["pairs", "terminals"])
def test_a_plan_that_is_kept_on_its_own_case_gives_one_no_dearer(crowded, keep):
    case, earlier = crowded
    plan = mulsrs.plan(case, from_plan=earlier, keep=keep)
    assert served(plan) == served(earlier)
    assert plan.cost.total <= earlier.cost.total * (1 + 1e-9)


def test_kept_pairs_keep_their_terminals_if_as_many_new_ones_are_dearer():
    town = corridor(Dx=60, Dy=70)
    town.customers["Dy"] = at(40, 2.9)
    town.settings["stations.reach_km"] = 2
    case = town.case()
    by_the_station = {"site": ["Dx", "Dx"], "customer": ["Dx", "Dy"], "share": [1.0, 1.0]}
    earlier = mulsrs.locate(case, case.demand, by_the_station)
    assert mulsrs.plan(case).terminals["site"].to_list() == ["Dy"]  # for the shortest last mile
    plan = mulsrs.plan(case, from_plan=earlier, keep="pairs")
    assert plan.terminals["site"].to_list() == ["Dx"]
