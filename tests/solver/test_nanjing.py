"""The bundled case against the optima that a MILP solver proved for it."""

import pytest

import mulsrs

OPTIMUM = {"networked": 6_068_031.58, "independent": 3_853_349.80}


def test_nanjing_is_planned_near_the_reference_cost_with_a_small_proven_gap(nanjing, scenario):
    plan = mulsrs.plan(nanjing, scenario=scenario)
    assert mulsrs.check_plan(nanjing, plan) == []
    assert (
        plan.metrics.parcels_served == {"networked": 3_224_526, "independent": 2_503_341}[scenario]
    )
    if scenario == "networked":
        # The optimum is for the reference plan's cover; another as small costs more or less.
        assert plan.cost.total <= 1.02 * OPTIMUM[scenario]
        assert plan.run.terminals_bound <= plan.terminals.height == 44
        assert plan.metrics.system_cost > plan.metrics.all_road_cost
    else:
        assert plan.lower_bound <= OPTIMUM[scenario] + 0.01
        assert plan.cost.total == pytest.approx(OPTIMUM[scenario], rel=1e-4)
    assert plan.gap <= 0.005


@pytest.mark.parametrize(
    ("city", "optimum", "gap"),
    [("nanjing", OPTIMUM["networked"], 0.005), ("city-s", 3_965_812.64, 0.02)],
)
def test_on_the_reference_terminals_the_search_reaches_the_proven_optimum(data, city, optimum, gap):
    case = mulsrs.load(data / "cases" / city)
    reference = mulsrs.load_plan(case, data / "cases" / "plans" / f"{city}-networked.json")
    plan = mulsrs.locate(case, reference.pairs, reference.shares)  # told nothing of its stations
    assert plan.cost.total == pytest.approx(optimum, rel=1e-4)
    assert plan.lower_bound <= optimum + 0.01
    assert plan.gap <= gap


@pytest.mark.parametrize("town", ["town-04", "town-08"])
def test_a_town_whose_railway_is_full_ends_proven(data, town):
    folder = data / "cases" / "towns" / town
    case = mulsrs.load(folder / "case")
    reference = mulsrs.load_plan(case, folder / "ranked.json")
    plan = mulsrs.locate(case, reference.pairs, reference.shares)
    assert plan.cost.total == pytest.approx(reference.cost.total)
    assert plan.gap <= 1e-6


def test_with_the_papers_hub_capacity_most_parcels_are_still_carried(nanjing):
    plan = mulsrs.plan(nanjing, overrides={"hubs.capacity": 300_000})
    assert mulsrs.check_plan(nanjing, plan) == []
    assert plan.hubs["parcels"].max() <= 300_000.01
    assert plan.metrics.parcels_served >= 2_700_000
    assert any(limit.startswith("capacity of hub") for limit in plan.run.shed_by)


def test_optimal_service_removes_as_much_road_traffic_for_less_than_the_reference(nanjing):
    plan = mulsrs.plan(nanjing, service="optimal", min_relief=49_870_811)
    assert mulsrs.check_plan(nanjing, plan) == []
    assert plan.metrics.road_relief_parcel_km >= 49_870_811
    assert plan.metrics.system_cost < 8_839_118
    assert plan.terminals.height <= 44
