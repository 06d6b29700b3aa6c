"""What a built network still carries."""

import pytest

import mulsrs
from mulsrs.solver import reroute
from tests.solver.brute import Brute
from tests.solver.reading import reasons, served, shares, sites
from tests.solver.towns import SHAPES, at, corridor, random_town


def held_to(town, plan):
    """The town in which just the plan's stations and hubs are open."""
    for table, built in zip((town.stations, town.hubs), sites(plan), strict=True):
        for name, row in table.items():
            row["status"] = "open" if name in built else "closed"
    return town


def test_with_no_failure_nothing_is_lost_or_added(scenario):
    case = random_town(1, "triangle", "link capacities", customers=10).case()
    plan = mulsrs.plan(case, scenario=scenario)
    again = reroute(case, plan)
    assert (served(again), shares(again), sites(again)) == (served(plan), shares(plan), sites(plan))
    assert again.cost.total == pytest.approx(plan.cost.total)


@pytest.mark.parametrize("shape", list(SHAPES)[1::2])
def test_after_the_busiest_link_fails_what_is_left_is_carried_at_least_cost(shape, scenario):
    town = random_town(7, shape, "station capacities", customers=5)
    plan = mulsrs.plan(town.case(), scenario=scenario, threads=1)
    town.links[plan.link_loads["parcels"].arg_max() % len(town.links)]["capacity"] = 0.0
    after = reroute(town.case(), plan)
    brute = Brute(held_to(town, plan), scenario)
    idle = set(after.terminals["site"]) - set(after.shares["site"])
    assert sites(after) == sites(plan)
    assert set(after.terminals["site"]) == set(plan.terminals["site"])
    assert after.cost.total == pytest.approx(
        brute.least_total(served(after), shares(after))
        + len(idle) * town.settings["terminals.fixed_cost"]
    )
    if set(served(after)) != set(served(plan)):
        assert brute.least_total(served(plan), shares(plan)) == float("inf")
        assert after.run.shed_by


def test_a_failed_station_hands_its_terminal_to_another_open_one():
    town = corridor(C=1000, D=1000)
    plan = mulsrs.plan(town.case())
    town.stations["d"]["capacity"] = 0.0
    assert dict(plan.terminals["site", "station"].rows()) == {"C": "c", "D": "d"}
    assert dict(reroute(town.case(), plan).terminals["site", "station"].rows()) == {
        "C": "c",
        "D": "c",
    }


def test_a_failed_hub_loses_its_pairs_since_no_new_station_opens():
    town = corridor(D=1000)
    plan = mulsrs.plan(town.case())
    town.hubs["b"]["capacity"] = 0.0
    after = reroute(town.case(), plan)
    assert reasons(after) == {"D": "capacity"}
    assert after.run.shed_by == ("capacity of hub b",)
    assert after.cost.total == 20


def test_a_surge_spills_into_a_neighbouring_terminal_before_any_pair_is_shed():
    town = corridor(Dx=90, Dy=50)
    town.customers["Dy"] = at(41, 1)
    town.settings["terminals.capacity"] = 100
    plan = mulsrs.plan(town.case())
    town.demand["D", "Dx"] = 140
    after = reroute(town.case(), plan)
    assert dict(after.terminals["site", "parcels"].rows()) == pytest.approx({"Dx": 100, "Dy": 90})
    town.demand["D", "Dx"] = 160
    assert reasons(reroute(town.case(), plan)) == {"Dx": None, "Dy": "capacity"}


def test_a_surge_beyond_the_intake_sheds_the_lowest_pair_and_names_the_intake(scenario):
    town = corridor(Ax=50, Ay=40)
    town.lines["1"]["intake"] = 100.0
    plan = mulsrs.plan(town.case(), scenario=scenario)
    town.demand = {pair: 1.5 * parcels for pair, parcels in town.demand.items()}
    after = reroute(town.case(), plan)
    assert reasons(after) == {"Ax": None, "Ay": "capacity"}
    assert after.run.shed_by == ("intake of line 1",)
