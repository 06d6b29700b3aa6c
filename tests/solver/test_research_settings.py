"""E-TOPSIS's indicators and weights, and the ICSA's parameters, as a researcher sets them."""

import math

import pytest

import mulsrs
from tests.solver.towns import corridor, random_town


@pytest.fixture(scope="module")
def case():
    """D is the farther, and so the more singular. A has more parcels, and so more priority."""
    return corridor(A=100, D=10, B=20).case()


def weighted(case, **weights):
    overrides = {f"screening.{name}_weight": weight for name, weight in weights.items()}
    return mulsrs.screen(case, overrides=overrides)


def test_the_pairs_have_the_three_indicators(case):
    pairs = mulsrs.screen(case, overrides={"screening.min_road_km": 15}).pairs
    to_d = pairs.filter(customer="D").row(0, named=True)
    km = math.hypot(40, 1)
    assert to_d["singularity"] == pytest.approx(km * 10**0.3)
    assert to_d["accessibility"] == pytest.approx(60 * ((km - 1) / 30 - 40 / 35) / km)
    assert to_d["priority"] == 10
    assert pairs.filter(customer="A")["singularity"].item() is None


@pytest.mark.parametrize(("indicator", "first"), [("singularity", "D"), ("priority", "A")])
def test_a_weight_of_1_ranks_by_that_indicator_alone(case, indicator, first):
    pairs = weighted(case, **{indicator: 1}).pairs
    assert pairs.sort("closeness")["customer"].equals(pairs.sort(indicator)["customer"])
    assert pairs.sort("closeness")["customer"][-1] == first


def test_weights_are_scaled_to_1_and_those_left_out_share_the_rest_by_entropy(case):
    assert weighted(case, singularity=2, accessibility=1, priority=1).weights == (0.5, 0.25, 0.25)
    first, second, _ = mulsrs.screen(case).weights
    rest = 0.4 / (first + second)
    assert weighted(case, priority=0.6).weights == pytest.approx((first * rest, second * rest, 0.6))
    with pytest.raises(mulsrs.InputError, match="all three weights"):
        weighted(case, singularity=0, accessibility=0, priority=0)


def test_the_weights_choose_a_plans_pairs_in_a_sweep(case):
    vary = {"screening.singularity_weight": [0, 1]}
    fixed = {"lines.intake": 100, "screening.accessibility_weight": 0}
    runs = mulsrs.sweep(case, vary=vary, overrides=fixed, workers=1).runs
    assert runs["parcels_served"].to_list() == [100, 30]


def test_the_icsa_runs_with_the_parameters_that_are_set():
    case = random_town(2, "triangle", "station capacities", customers=12).case()

    def history(**icsa):
        overrides = {f"icsa.{name}": value for name, value in icsa.items()}
        run = mulsrs.plan(case, method="icsa", overrides=overrides, threads=1).run
        return [(generation, cost) for generation, _, cost in run.history]

    small = history(population=2, generations=7)
    assert small[-1][0] == 7
    assert history(population=9, generations=7) != small
    assert history(population=2, generations=7, omega=5) != small
