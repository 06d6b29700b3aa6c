import json
from dataclasses import asdict

import pytest

from mulsrs.api.plan import load_plan
from mulsrs.case import load
from mulsrs.plans import build_plan, check_plan, decisions_of
from tests.plans import by_hand
from tests.plans.by_hand import changed, route, saved, town_with

PAIR = by_hand.networked()["pairs"][0]
NETWORKED_DAMAGE = [
    ({"pairs": by_hand.networked()["pairs"][1:]}, "pair D to c1 is missing"),
    ({"pairs.4": PAIR}, "pair D to c1 is listed 2 times"),
    ({"pairs.4": PAIR | {"customer": "c9"}}, "pair D to c9 has no demand"),
    ({"pairs.3.reason": None}, "pair D to c4 is not served, and needs one of the reasons"),
    ({"pairs.3.reason": "rain"}, "pair D to c4 is not served, and needs one of the reasons"),
    ({"pairs.3.served": True}, "the shares of customer c4 add up to 0, not 1"),
    ({"depots": []}, "depot D has a served pair, but is not connected"),
    ({"depots": ["D", "E"]}, "depots: there is no depot E"),
    ({"depots": ["D", "D"]}, "depot D is listed 2 times"),
    ({"overrides": {"depots.fixed_cost": 7}}, "cost.depots is missing, but comes to 7"),
    ({"service_bound": 460.01}, "service_bound is 460.01, above the plan's own system cost of 460"),
    ({"stations.2": "zz"}, "there is no station zz"),
    ({"stations.2": "a2"}, "station a2 is listed 2 times"),
    ({"stations.2": "h"}, "h is open both as a hub and as a freight station"),
    ({"stations": ["a2"]}, "station b1 handles freight, but is not open"),
    ({"hubs.1": "a3"}, "there is no interchange a3"),
    ({"hubs": []}, "parcels change line at h, which is no open hub"),
    (
        {"deliveries.0": {"customer": "c1", "line": "A", "station": "a2"}},
        "networked scenario has no deliveries",
    ),
    ({"terminals.0.site": "a2"}, "there is no customer a2"),
    ({"terminals.0.station": "zz"}, "there is no station zz"),
    ({"terminals.0.shares.zz": 0}, "there is no customer zz"),
    (
        {"terminals.2": {"site": "c1", "station": "a2", "shares": {}}},
        "terminal c1 is listed 2 times",
    ),
    ({"terminals.0.shares.c3": 0.999}, "the shares of customer c3 add up to 0.999, not 1"),
    ({"terminals.0.shares.c3": 2, "terminals.1.shares.c3": -1}, "terminal c2 has a negative share"),
    ({"routes.0.depot": "E"}, "there is no depot E"),
    (
        {"routes.0.parcels": 149},
        "routes bring 149.00 parcels from depot D to a2, where 150.00 are due",
    ),
    (
        {"routes.0.parcels": 151, "routes.2": route("a2", -1, "A a0 h a2")},
        "negative number of parcels",
    ),
    ({"routes.0": route("a2", 150, "A h a2")}, "must start at a0 on line A"),
    ({"routes.0": route("a2", 150, "A a0 h")}, "route 1 (depot D to station a2) ends at h"),
    (
        {"routes.0": route("a2", 150, "A a0 a2")},
        "goes from a0 to a2 on line A, which has no such link",
    ),
    (
        {"routes.0": route("a2", 150, "A a0 h", "Z h", "A h a2")},
        "boards line Z at h, where that line does not stop",
    ),
    (
        {"routes.0": route("a2", 150, "A a0", "A a0 h a2")},
        "changes line at a0, which is no interchange",
    ),
    ({"routes.1": route("b1", 200, "A a0", "B h b1")}, "jumps from a0 to h"),
    ({"overrides": {"hubs.max_transfers": 0}}, "too many transfers: 1, where 0 are allowed"),
    ({"overrides": {"lines.intake": 349}}, "line A takes in 350 parcels, over its intake of 349"),
    ({"overrides": {"lines.capacity": 199}}, "line B boards 200 parcels, over its capacity of 199"),
    (
        {"overrides": {"hubs.capacity": 199}},
        "hub h transfers 200 parcels, over its capacity of 199",
    ),
    (
        {"overrides": {"stations.capacity": 199}},
        "station b1 handles 200 parcels, over its capacity of 199",
    ),
    (
        {"overrides": {"terminals.capacity": 199}},
        "terminal c2 handles 200 parcels, over its capacity of 199",
    ),
    ({"overrides": {"terminals.radius_km": 0.9}}, "customer c3 is 1 km from terminal c1"),
    ({"overrides": {"hubs.status": "closed"}}, "hub h must stay closed"),
    ({"overrides": {"stations.status": "closed"}}, "station a2 must stay closed"),
    ({"overrides": {"stations.status": "open"}}, "station a3 must be open"),
    ({"overrides": {"hubs.status": "open"}, "hubs": []}, "hub h must be open"),
    (
        {"overrides": {"stations.fixed_cost": "x1.2"}},
        "cost.stations is stated as 20, but comes to 24",
    ),
    ({"lower_bound": 460}, "lower_bound is 460, above the plan's own cost of 459"),
    ({"metrics.system_cost": None}, "metrics.system_cost is missing, but comes to 460"),
    *(
        ({f"cost.{part}": 1e4}, f"cost.{part} is stated as 10,000")
        for part in by_hand.networked()["cost"]
    ),
    *(
        ({f"metrics.{name}": 9}, f"metrics.{name} is stated as 9")
        for name in by_hand.networked()["metrics"]
    ),
]
INDEPENDENT_DAMAGE = [
    ({"hubs": ["h"]}, "independent scenario has no hubs"),
    ({"terminals": by_hand.networked()["terminals"]}, "independent scenario has no terminals"),
    ({"deliveries.0.line": "Z"}, "there is no line Z"),
    ({"deliveries.0.line": "B"}, "pair D to c1 is served, but no station delivers it"),
    ({"deliveries.0.station": "b1"}, "from b1, which is not on that line"),
    (
        {"deliveries.2": {"customer": "c3", "line": "A", "station": "a3"}},
        "c3 has 2 deliveries for line A",
    ),
    (
        {"routes.0": route("a2", 150, "A a0 h", "A h a2")},
        "too many transfers: 1, where 0 are allowed",
    ),
    ({"overrides": {"stations.reach_km": 1.5}}, "customer c3 is 2 km from station a2"),
    ({"overrides": {"stations.direct_capacity": 149}}, "over its direct_capacity of 149"),
]


@pytest.mark.parametrize(
    ("make", "changes", "expected"),
    [(by_hand.networked, *damage) for damage in NETWORKED_DAMAGE]
    + [(by_hand.independent, *damage) for damage in INDEPENDENT_DAMAGE],
)
def test_each_broken_rule_is_named(town, tmp_path, make, changes, expected):
    assert expected in "\n".join(check_plan(town, saved(changed(make(), changes), tmp_path)))


def test_limits_that_are_just_met_break_no_rule(town, tmp_path):
    exact = dict.fromkeys(("hubs.capacity", "stations.capacity", "terminals.capacity"), 200)
    exact |= {
        "lines.intake": 350,
        "lines.capacity": 350,
        "terminals.radius_km": 1,
        "hubs.max_transfers": 1,
    }
    assert check_plan(town, saved(by_hand.networked() | {"overrides": exact}, tmp_path)) == []


def test_the_independent_scenario_ignores_the_status_of_hubs(town, tmp_path):
    assert (
        check_plan(
            town, saved(by_hand.independent() | {"overrides": {"hubs.status": "open"}}, tmp_path)
        )
        == []
    )


@pytest.mark.parametrize(("capacity", "broken"), [(150, 0), (149, 1)])
def test_a_links_capacity_holds_whichever_way_it_is_listed(tmp_path, capacity, broken):
    links = f"line,from,to,capacity\nA,a0,h,\nA,a2,h,{capacity}\nA,a2,a3,\nB,h,b1,\n"
    found = check_plan(load(town_with(tmp_path, links=links)), saved(by_hand.networked(), tmp_path))
    assert (
        found
        == ["the link of line A from h to a2 carries 150 parcels, over its capacity of 149"]
        * broken
    )


def test_measured_roads_beat_straight_lines_in_the_checker_and_in_the_pricing(networked, tmp_path):
    case = load(town_with(tmp_path, roads="from,to,km\nc1,a2,4\nD,c2,20\nc3,c1,2.5\n"))
    found = "\n".join(check_plan(case, saved(by_hand.networked(), tmp_path)))
    assert "customer c3 is 2.5 km from terminal c1" in found
    assert (
        "cost.feeder is stated as 35, but comes to 140" in found
    )  # 150 × 4 km × 0.2 + 200 × 1 km × 0.1
    assert "metrics.all_road_cost is stated as 651, but comes to 751" in found
    assert len(check_plan(case, build_plan(case, decisions_of(networked)))) == 1


REFERENCES = [
    ("nanjing", "networked"),
    ("nanjing", "independent"),
    ("nanjing", "optimal-service"),
    ("city-s", "networked"),
    ("city-m", "networked"),
]


@pytest.mark.parametrize(("city", "name"), REFERENCES)
def test_reference_plans_are_accepted_and_priced_alike_and_damaged_copies_are_not(
    data, tmp_path, city, name
):
    case = load(data / "cases" / city)
    path = data / "cases" / "plans" / f"{city}-{name}.json"
    stated = json.loads(path.read_text(encoding="utf-8"))
    plan = load_plan(case, path)
    assert asdict(plan.cost) == pytest.approx(by_hand.NO_NEW_PARTS | stated["cost"], rel=1e-9)
    assert {key: getattr(plan.metrics, key) for key in stated["metrics"]} == pytest.approx(
        stated["metrics"], rel=1e-9
    )
    for part in ("routes", "stations", "terminals" if stated["terminals"] else "deliveries"):
        assert check_plan(case, saved(stated | {part: stated[part][1:]}, tmp_path))


@pytest.mark.parametrize("scenario", ["networked", "independent"])
def test_each_figure_of_vehicles_handling_and_capital_is_checked(town, tmp_path, scenario):
    document = by_hand.fully_priced(scenario)
    assert check_plan(town, saved(document, tmp_path)) == []
    for group in ("cost", "metrics"):
        for name, value in document[group].items():
            damaged = changed(by_hand.fully_priced(scenario), {f"{group}.{name}": value + 0.1})
            [fault] = check_plan(town, saved(damaged, tmp_path))
            assert fault.startswith(f"{group}.{name} is stated as")


@pytest.mark.parametrize(
    ("objective", "bound", "is_valid"),
    [("system", 563.3, True), ("social", 453.55, True), ("social", 453.6, False)],
)
def test_the_service_bound_is_held_against_the_runs_objective(
    town, tmp_path, objective, bound, is_valid
):
    document = by_hand.fully_priced("networked")
    document |= {"service_bound": bound, "run": {"objective": objective}}
    assert (check_plan(town, saved(document, tmp_path)) == []) == is_valid
