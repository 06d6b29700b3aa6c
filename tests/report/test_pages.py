import shlex
from dataclasses import replace

import pytest

import mulsrs
from mulsrs.plans import Run
from mulsrs.report.pages import plan_page
from mulsrs.report.provenance import command
from tests.report.reading import repriced, text_of


def test_the_command_repeats_the_run_and_hides_the_path(networked):
    run = Run(version="1.0", method="icsa", service="optimal", objective="social", seed=0)
    plan = replace(repriced(networked, {"stations.fixed_cost": "x1.2"}), run=run)
    assert shlex.split(command(plan)) == shlex.split(
        "mulsrs plan town --scenario networked --method icsa --service optimal --objective social "
        "--seed 0 --set stations.fixed_cost=x1.2"
    )
    assert str(networked.case.source.parent) not in plan_page(plan).html()


def test_capital_is_shown_once_and_as_its_annuity(networked):
    ten_years = {"finance.discount_rate": 0, "finance.life_years": 10}
    text = text_of(plan_page(repriced(networked, ten_years | {"depots.capital_cost": 7300})))
    assert "Capital 7,300 EUR once It counts in the scheme's cost as 2 a day" in text
    assert "D Line A a0 tunnel 2.0 350 0 7,300 2" in text


@pytest.mark.parametrize("name", ["nanjing-networked", "nanjing-independent", "city-s-networked"])
def test_plans_from_other_programs_are_drawn_without_a_history(data, name):
    city, _ = name.rsplit("-", 1)
    plan = mulsrs.load_plan(mulsrs.load(data / "cases" / city), data / f"cases/plans/{name}.json")
    html = plan_page(plan).html()
    assert f">{plan.cost.total:,.0f}</data>" in html
    assert "does not record the version" in html
    assert "figure-convergence" not in html
