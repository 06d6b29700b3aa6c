import polars as pl
import pytest

import mulsrs


def test_a_comparison_sets_both_scenarios_figures_side_by_side(town, tmp_path):
    comparison = mulsrs.compare(town, overrides={"terminals.fixed_cost": 11})
    comparison.save(tmp_path)
    table = {
        figure: values for figure, *values in pl.read_csv(tmp_path / "comparison.csv").iter_rows()
    }
    assert table["lines"] == [2, 1]
    assert table["total"] == pytest.approx([479, 162])
    assert table["system_cost"] == pytest.approx([480, 463])
    assert table["saving"] == pytest.approx([171, 188])
    assert table["mitigation_rate"] == pytest.approx([6100 / 6500, 3300 / 3500])
    assert table["paper_mitigation_rate"] == pytest.approx(
        [(22 / 23 + 14 / 15) / 2, (22 / 23 + 22 / 24) / 2]
    )
    assert "independent scenario has the lower system cost, by 17.00 EUR" in comparison.summary()
    for scenario in ("networked", "independent"):
        assert mulsrs.load_plan(town, tmp_path / scenario).scenario == scenario
