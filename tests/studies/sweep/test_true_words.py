"""A sweep draws what matters, and sums its runs up as what they are."""

from dataclasses import replace

import polars as pl
import pytest

import mulsrs
from mulsrs.studies.sweep import kinds


def words(result):
    return " ".join(result.summary().split())


@pytest.fixture(scope="module")
def grid(town):
    """Two stations and a hub at 10, 10 and 5 save 191. No line carries 1e5 parcels."""
    vary = {"stations.fixed_cost": [10, 200], "hubs.fixed_cost": [5, 6], "lines.intake": [1e5, 2e5]}
    return mulsrs.sweep(town, vary=vary, workers=1)


def test_samples_draw_the_load_of_the_direct_vehicle(town):
    costed = town.with_overrides({"direct.cost_per_km": 15})
    runs = mulsrs.sweep(costed, samples=2, workers=1).runs
    assert runs["direct.parcels_per_vehicle"].n_unique() == 2


def test_a_key_that_changes_nothing_is_named(grid):
    assert "No effect Varying lines.intake changed no cost" in words(grid)


def test_a_grid_has_a_table_and_a_line_for_each_level_and_no_median(grid, tmp_path):
    summary = words(grid)
    assert "parcels cost saving 1 10 5 100000 350 459 191 2 10 5 200000" in summary
    assert "stations.fixed_cost=10: beats all-road in 4 of 4; saving from 190 to 191" in summary
    assert "stations.fixed_cost=200: beats all-road in 0 of 4" in summary
    grid.save(tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "A line for each level of hubs.fixed_cost, lines.intake." in page
    assert "median" not in (summary + page).lower()
    levels = pl.read_csv(tmp_path / "levels.csv").filter(key="hubs.fixed_cost")
    assert levels["most_saving"].to_list() == pytest.approx([191, 190])


def test_empty_plans_do_not_hide_the_sites_that_every_other_plan_opens(town):
    vary = {"stations.fixed_cost": [10, 11, 1000]}
    result = mulsrs.sweep(town, vary=vary, service="optimal", workers=1)
    assert result.runs["parcels_served"].to_list() == [350, 350, 0]
    assert "90% of the plans that carry anything (2) open: stations" in words(result)
    assert set(result.sites["opened_if_carrying"]) == {1}


def test_seed_and_method_are_keys(town, monkeypatch):
    solve = kinds.PAPER.solve
    ran = []

    def noting(*arguments, **keywords):
        plan = solve(*arguments, **keywords)
        ran.append((plan.run.method, plan.run.seed))
        return plan

    monkeypatch.setattr(kinds, "PAPER", replace(kinds.PAPER, solve=noting))
    result = mulsrs.sweep(town, vary={"method": "auto,icsa", "seed": "7, 8"}, workers=1)
    expected = [("auto", 7), ("auto", 8), ("icsa", 7), ("icsa", 8)]
    assert result.runs.select("method", "seed").rows() == ran == expected
