"""Starting from an earlier plan, whose case may have been edited since."""

import pytest

import mulsrs
from tests.solver.brute import Brute
from tests.solver.reading import served, shares, sites
from tests.solver.towns import at, corridor, random_town


def close_a_station(town, plan):
    town.stations[plan.stations["station"][0]]["status"] = "closed"


def make_its_stations_hubs(town, plan):
    for name in set(plan.stations["station"]) & set(town.hubs):
        town.hubs[name]["status"] = "open"


def close_the_hubs(town, plan):
    for hub in town.hubs.values():
        hub["status"] = "closed"


def make_its_stations_dear(town, plan):
    for name in plan.stations["station"]:
        town.stations[name]["fixed_cost"] = 500.0


def rename_a_station(town, plan):
    old = plan.stations["station"][0]
    for table in (town.stations, town.hubs):
        if old in table:
            table["new"] = table.pop(old)
    for row in [*town.links, *town.depots.values()]:
        row.update({key: "new" for key in ("from", "to", "station") if row.get(key) == old})


def replace_a_customer(town, plan):
    _, gone = served(plan)[0]
    del town.customers[gone]
    town.demand = {pair: parcels for pair, parcels in town.demand.items() if gone not in pair}
    town.customers["new"] = at(4, 4)
    town.demand["D0", "new"] = 80


def shorten_the_reach(town, plan):
    town.settings |= {"terminals.radius_km": 0.2, "stations.reach_km": 1.5}


def shrink_the_terminals(town, plan):
    town.settings["terminals.capacity"] = 100


EDITS = [
    close_a_station,
    make_its_stations_hubs,
    close_the_hubs,
    make_its_stations_dear,
    rename_a_station,
    replace_a_customer,
    shorten_the_reach,
    shrink_the_terminals,
]


@pytest.mark.usefixtures("search_alone")
@pytest.mark.parametrize("edit", EDITS)
def test_a_start_from_before_an_edit_fixes_nothing(edit, scenario):
    town = random_town(6, "triangle")
    earlier = mulsrs.plan(town.case(), scenario=scenario, threads=1)
    edit(town, earlier)
    plan = mulsrs.plan(town.case(), scenario=scenario, start=earlier, threads=1)
    cold = mulsrs.plan(town.case(), scenario=scenario, threads=1)
    assert served(plan) == served(cold)
    assert plan.terminals.height == cold.terminals.height
    optimum = Brute(town, scenario).least_total(served(plan), shares(plan))
    assert plan.cost.total == pytest.approx(optimum)


def test_with_no_time_to_search_the_start_is_the_plan(data):
    case = mulsrs.load(data / "cases" / "nanjing")
    start = data / "cases" / "plans" / "nanjing-independent.json"
    plan = mulsrs.plan(case, scenario="independent", start=start, time_limit=0)
    assert plan.cost.total == pytest.approx(3_853_349.80)


@pytest.mark.usefixtures("search_alone")
def test_with_no_time_to_search_a_town_keeps_the_sites_of_its_start(scenario):
    case = random_town(1, "triangle", customers=20).case()
    earlier = mulsrs.plan(case, scenario=scenario, threads=1)
    plan = mulsrs.plan(case, scenario=scenario, start=earlier, time_limit=0)
    assert sites(plan) == sites(earlier)
    assert plan.cost.total == pytest.approx(earlier.cost.total)


def test_the_overrides_of_a_start_are_not_applied():
    case = corridor(Dx=60, Dy=50).case()
    plan = mulsrs.plan(case, start=mulsrs.plan(case, overrides={"lines.intake": 60}))
    assert len(served(plan)) == 2
    assert plan.case.overrides == {}


def test_a_start_in_the_other_scenario_is_refused():
    case = corridor(A=60).case()
    with pytest.raises(mulsrs.InputError, match="Add --scenario networked"):
        mulsrs.plan(case, scenario="independent", start=mulsrs.plan(case))
