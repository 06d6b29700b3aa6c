"""A valid plan is broken in one rule and priced anew. Both checkers must reject it."""

import json
import random
import re
import shutil
from dataclasses import replace

import polars as pl
import pytest

import mulsrs
from mulsrs.plans import Leg, Run
from mulsrs.plans.door_to_door import (
    Entry,
    Ride,
    build_plan,
    design_of,
    parse_document,
    plan_json,
)
from tests.plans.door_to_door import hamlet
from tests.plans.door_to_door.hamlet import LATE, LEGS, WITH_METRO, flows


def edited(**changes):
    return {"with_metro": replace(WITH_METRO, **changes)}


def first_consignment(**changes):
    first, second = WITH_METRO.consignments
    return edited(consignments=(replace(first, **changes), second))


def riding(*rides):
    return first_consignment(rides=tuple(Ride(train, day, 0, 1) for train, day in rides))


def with_flow(*row):
    return edited(flows=pl.concat([WITH_METRO.flows, flows(row)]))


def setting(key, value):
    return {"overrides": {key: value}}


BREAKS = [
    (edited(terminals=("T",)), "terminal K has parcels, but is not open"),
    (edited(stations=()), "ends at a station that is not open"),
    (edited(hubs=()), "changes line at H, which is not an open hub"),
    (edited(entries=()), "entry of depot D at A on line 1 has parcels, but is not in use"),
    (edited(entries=WITH_METRO.entries * 2), "depot D has 2 entries"),
    (with_flow(LATE, "T", 21, None), "lot D to C of 11:00:15 sends 101 parcels, and has 100"),
    (with_flow(LATE, "T", -1, None), "has -1 parcels"),
    (edited(flows=flows((LATE, "T", 50, 0))), "misses the train of consignment 0"),
    (riding(("a1", 0), ("b1", 1)), "is late: it is delivered at 3"),
    (riding(("a1", 0), ("b1", 2)) | setting("delivery.window_h", 99), "on day 2, not 0 or 1"),
    (setting("trains.transfer_min", 15.1), "has no time to change from train a"),
    (setting("trains.capacity", 119), "with 120 parcels, above the 119 that capacity allows"),
    (setting("stations.parcels_per_hour", 239), "station H, in the hour from 08:00, moves 240"),
    (setting("stations.capacity", 149), "station X handles 150 parcels"),
    (setting("stations.reach_km", 4.4), "station X feeds terminal K at 4.5 km"),
    (setting("stations.status", "open"), "station [AH] must be open"),
    (setting("hubs.capacity", 149), "hub H handles 150 parcels"),
    (setting("hubs.status", "closed"), "hub H must stay closed"),
    (setting("hubs.max_transfers", 0), "more often than max_transfers"),
    (setting("lines.intake", 149), "line 1 takes in 150 parcels"),
    (setting("lines.capacity", 149), "line [12] carries 150 parcels"),
    (setting("terminals.capacity", 199), "by_road: terminal T handles 200 parcels"),
    (setting("terminals.radius_km", 4.4), "terminal T serves customer C at 4.5 km"),
    (setting("terminals.by_truck", "false"), "sends a truck to terminal T, where no truck may go"),
    (setting("lockers.capacity", 19), "terminal K handles 20 parcels"),
    (setting("lockers.status", "open"), "by_road: terminal K must be open"),
    (setting("delivery.pickup_share", 0.19), "leaves in lockers 20 parcels, above the 19"),
    # The early train's parcels are in the street at 09:05, and at their last door 94.5 min later.
    (setting("delivery.window_h", 2.655), "08:00 through terminal T is late: .* at 10:39:30"),
    (setting("delivery.hours", "08:00-13:39"), "11:00:15 through terminal T is late: .* 33:34:30"),
    (setting("delivery.hours", "13:20:31-21:00"), "08:00 through terminal T is late"),
    (setting("delivery.hours", "08:00-09:30"), "its round is longer than delivery.hours"),
    (setting("truck.loading_min", 9), "11:00:15 through terminal T misses the train"),
    ({"bound": 449}, "^bound is 449, above the design's own system cost of 448.7"),
    ({"road_bound": 480, "objective": "social"}, "^by_road: bound is 480, .* social cost of 479"),
]


def assert_broken_only_by(expected, faults):
    assert faults
    assert [fault for fault in faults if not re.search(expected, fault)] == []


@pytest.fixture(scope="module", params=BREAKS, ids=[words for _, words in BREAKS])
def broken(request):
    change, expected = request.param
    return hamlet.plan(**change), expected


def test_a_plan_that_breaks_one_rule_is_rejected_for_that_alone(broken):
    plan, expected = broken
    faults = mulsrs.check_plan(plan.case, plan)
    if design_of(plan) is not WITH_METRO:  # a site that is used but not open has no price
        faults = [fault for fault in faults if "stated as" not in fault]
    assert_broken_only_by(expected, faults)


def test_the_second_opinion_rejects_it_too(broken, second_opinion):
    plan, _ = broken
    assert second_opinion(hamlet.CASE, json.loads(plan_json(plan)))


def test_a_plan_at_the_very_edge_of_its_limits_is_valid():
    edges = {
        "trains.transfer_min": 15,
        "stations.parcels_per_hour": 240,
        "trains.parcels_per_stop": 1,  # a train's first and last stop are exempt
        "stations.capacity": 150,
        "stations.reach_km": 4.5,
        "terminals.radius_km": 4.5,
        "delivery.hours": "08:00-13:39:30",
    }
    plan = hamlet.plan(edges, bound=448.7, run=Run(min_parcels=150))
    assert mulsrs.check_plan(plan.case, plan) == []


def test_too_few_parcels_on_the_metro_break_min_parcels():
    plan = hamlet.plan(run=Run(min_parcels=151))
    assert mulsrs.check_plan(plan.case, plan) == ["150 parcels ride, and min_parcels is 151"]


def test_without_trains_a_parcel_rides_at_the_rail_speed(tmp_path):
    # 14 min to the entry, 13 on the rails, 10 to change, 10 to the street and 94.5 on the round.
    untimed = hamlet.without_trains(tmp_path)
    for minutes, late in ((141.5, 0), (141.4, 2)):
        plan = hamlet.plan({"screening.rail_kmh": 30, "delivery.window_h": minutes / 60}, **untimed)
        assert len(mulsrs.check_plan(plan.case, plan)) == late


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (edited(stations=("X", "X")), "station X is listed 2 times"),
        (edited(stations=("X", "Z")), "stations: there is no station Z"),
        (edited(hubs=("H", "A")), "hubs: there is no interchange A"),
        (edited(entries=(Entry("D", "H", "1"),)), "there is no entry of depot D at H on line 1"),
        (with_flow(LATE, "Z", 1, None), "flows: there is no terminal Z"),
        (with_flow(LATE, "T", 1, 2), "flows: there is no consignment 2"),
        (with_flow(660, "T", 1, None), "nothing is ready at depot D at 11:00"),
        (first_consignment(legs=(LEGS[0], Leg("2", ("H",)))), "has a leg of one stop"),
        (first_consignment(legs=(Leg("1", ("A", "X")),)), "which has no such link"),
        (first_consignment(legs=(LEGS[0], Leg("1", ("H", "A")))), "from line 1 to itself"),
        (first_consignment(legs=(LEGS[0], Leg("1", ("H", "A")))), "ends where it boards"),
        (first_consignment(legs=(Leg("1", ("A", "H", "A")), LEGS[1])), "and goes on from H"),
        (first_consignment(rides=()), "needs one ride for each leg"),
        (first_consignment(rides=(Ride("a1", 0, 1, 0),) * 2), "from stop 1 to stop 0"),
        (riding(("a1", 0), ("zz", 0)), "rides train zz, which the case does not have"),
        (riding(("a1", 0), ("a2", 0)), "rides train a2, which does not run that leg"),
    ],
)
def test_a_design_that_cannot_be_is_named_for_what_it_is(change, expected):
    valid = parse_document(plan_json(hamlet.plan()))
    document = replace(valid, with_metro=replace(valid.with_metro, design=change["with_metro"]))
    assert expected in "\n".join(mulsrs.check_plan(mulsrs.load(hamlet.CASE), document))


def test_every_stated_figure_is_checked():
    case = mulsrs.load(hamlet.CASE)
    valid = parse_document(plan_json(hamlet.plan()))
    assert len(valid.today.figures) == 24
    for name, prefix in (("with_metro", ""), ("by_road", "by_road: "), ("today", "today: ")):
        stated = getattr(valid, name)
        wrong = {place: value + 0.02 for place, value in stated.figures.items()}
        faults = mulsrs.check_plan(case, replace(valid, **{name: replace(stated, figures=wrong)}))
        assert {fault.split(" is stated")[0] for fault in faults} == {prefix + key for key in wrong}


def tighten_a_call(plan, draw, tables):
    stops = plan.train_stops.filter(pl.col("stop") < pl.col("stop").max().over("train"))
    calls = stops.filter(pl.col("stop") > 0, pl.col("unloaded") > 0)
    call = draw.choice(calls.to_dicts())
    limit = call["loaded"] + call["unloaded"] - 0.1
    is_there = pl.col("id") == call["station"]
    tables["stations"] = tables["stations"].with_columns(
        parcels_per_stop=pl.when(is_there).then(limit)
    )
    return f"at {call['station']} moves .* that parcels_per_stop allows"


def at_stop(call):
    return (pl.col("train") == call["train"]) & (
        pl.int_range(pl.len()).over("train") == call["stop"]
    )


def take_room_away(plan, draw, tables):
    call = draw.choice(plan.train_stops.filter(pl.col("on_board") > 1).to_dicts())
    tables["trains"] = tables["trains"].with_columns(
        room=pl.when(at_stop(call)).then(call["on_board"] - 0.1)
    )
    return f"train {call['train']} leaves {call['station']} with .* that room allows"


def pass_a_stop(plan, draw, tables):
    stops = plan.train_stops.filter(pl.col("stop") < pl.col("stop").max().over("train"))
    call = draw.choice(stops.filter(pl.col("unloaded") > 0).to_dicts())
    tables["trains"] = tables["trains"].with_columns(calls=~at_stop(call))
    return f"train {call['train']} does not call at {call['station']}"


def narrow_a_link(plan, draw, tables):
    link = draw.choice(plan.link_loads.filter(pl.col("parcels") > 1).to_dicts())
    ends = [link["from"], link["to"]]
    is_it = pl.col("from").is_in(ends) & pl.col("to").is_in(ends)
    tables["links"] = tables["links"].with_columns(
        capacity=pl.when(is_it).then(link["parcels"] - 0.1)
    )
    return f"the link from ({ends[0]}|{ends[1]}) to"


@pytest.mark.parametrize("edit", [tighten_a_call, take_room_away, pass_a_stop, narrow_a_link])
def test_a_town_whose_table_forbids_its_plan_is_rejected_by_both(
    data, second_opinion, tmp_path, edit
):
    draw = random.Random(edit.__name__)
    name = draw.choice(["cages", "escort", "express", "lifts", "stops"])
    home = data / "cases/door-to-door" / name
    plan = mulsrs.load_plan(mulsrs.load(home / "case"), home / "best.json")
    case = shutil.copytree(home / "case", tmp_path / name, copy_function=shutil.copyfile)
    tables = {key: pl.read_csv(case / f"{key}.csv") for key in ("stations", "links", "trains")}
    expected = edit(plan, draw, tables)
    for key, table in tables.items():
        table.write_csv(case / f"{key}.csv")
    assert_broken_only_by(expected, mulsrs.check_plan(mulsrs.load(case), home / "best.json"))
    assert second_opinion(case, json.loads((home / "best.json").read_text()))


def test_both_checkers_agree_on_towns_whose_flows_are_moved_at_random(data, second_opinion):
    draw = random.Random(1)
    verdicts = []
    for name in ("daily", "evening", "express", "lifts"):
        home = data / "cases/door-to-door" / name
        plan = mulsrs.load_plan(mulsrs.load(home / "case"), home / "best.json")
        design = design_of(plan)
        choices = {
            "terminal": design.terminals,
            "consignment": [None, *range(len(design.consignments))],
            "ready": design.flows["ready"].to_list(),
            "parcels": [0.5],
        }
        for column in choices:
            moved = design.flows.clone()
            moved[draw.randrange(moved.height), column] = draw.choice(choices[column])
            other = build_plan(plan.case, replace(design, flows=moved), design_of(plan.by_road))
            ours = mulsrs.check_plan(plan.case, other)
            assert bool(ours) == bool(second_opinion(home / "case", json.loads(plan_json(other))))
            assert not any("stated as" in fault for fault in ours)
            verdicts.append(bool(ours))
    assert 2 < sum(verdicts) < len(verdicts) - 2
