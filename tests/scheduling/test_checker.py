"""Each rule of the operating day, broken once in the frozen sample."""

import json
import shutil

import pytest

import mulsrs
from tests.scheduling import junction


@pytest.fixture(scope="module")
def case():
    return mulsrs.load(junction.CASE)


@pytest.fixture(scope="module")
def regular_case(tmp_path_factory):
    """Without trains.csv. The sample's trains keep its default hours and headway."""
    folder = tmp_path_factory.mktemp("regular") / "case"
    shutil.copytree(junction.CASE, folder, ignore=shutil.ignore_patterns("trains.csv"))
    return mulsrs.load(folder)


@pytest.fixture
def stated():
    return json.loads(junction.SCHEDULE.read_text("utf-8"))


def faults(case, stated, folder):
    (folder / "schedule.json").write_text(json.dumps(stated), "utf-8")
    return " ".join(mulsrs.check_schedule(case, junction.PLAN, folder))


def load_on(stated, train):
    """The first load that starts on this train today."""
    first_ride = {"train": train, "day": 0}.items()
    return next(load for load in stated["loads"] if load["rides"][0].items() >= first_ride)


def test_the_frozen_sample_of_format_1_is_valid(case):
    assert mulsrs.check_schedule(case, junction.PLAN, junction.SCHEDULE) == []


def test_a_schedule_that_another_program_wrote_is_valid(data):
    plans = data / "cases" / "plans"
    files = (plans / "pilot-networked.json", plans / "pilot-schedule.json")
    assert mulsrs.check_schedule(mulsrs.load("pilot"), *files) == []


@pytest.mark.parametrize(
    ("train", "change", "words"),
    [
        ("t1", {"parcels": 101}, "leaves A with 101 parcels, over trains.capacity of 100"),
        ("t1", {"parcels": -1}, "has a negative number of parcels"),
        ("t1", {"parcels": 90}, "metrics.parcels_on_time is stated as 260, and is 250"),
        ("t2", {"parcels": 61}, "61 parcels leave D for M at 08:00:00, and only 60 are ready"),
        ("t2", {"parcels": 81}, "carries 121 parcels, of 120 planned"),
        ("t1", {"ready": "09:00"}, "is ready at 09:00:00, and its depot is not"),
        ("t1", {"ready": "12:00"}, "reaches A after train t1 has left"),
        ("t1", {"terminal": "M"}, "not through that terminal"),
        ("t1", {"route": 1}, "of another depot or station"),
        ("t1", {"route": -1}, "which the plan does not have"),
        ("t1", {"rides": []}, "needs one ride for each leg"),
    ],
)
def test_a_wrong_load_is_named(case, stated, tmp_path, train, change, words):
    load_on(stated, train).update(change)
    assert words in faults(case, stated, tmp_path)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"train": "ghost"}, "rides train ghost, which is not listed"),
        ({"train": "t4"}, "boards or leaves train t4 where that does not call"),
        ({"train": "t3"}, "reaches B after train u1 has left"),
        ({"train": "u1"}, "where that does not run its leg"),
        ({"alight": 2}, "where that does not run its leg"),
        ({"board": -3}, "where that does not run its leg"),
        ({"day": 2}, "not today or tomorrow"),
    ],
)
def test_a_wrong_ride_is_named(case, stated, tmp_path, change, words):
    load_on(stated, "t2")["rides"][0].update(change)
    assert words in faults(case, stated, tmp_path)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"trains.parcels_per_stop": 99}, "Train t2 handles 100 parcels at B"),
        ({"trains.transfer_min": 15.1}, "reaches B after train u1 has left"),
        ({"trains.exit_min": 28.1}, "metrics.parcels_on_time is stated as 260, and is 60"),
        ({"screening.rail_kmh": 20.9}, "reaches A after train t1 has left"),
    ],
)
def test_the_schedules_overrides_set_its_limits(case, stated, tmp_path, overrides, words):
    stated["overrides"] |= overrides
    assert words in faults(case, stated, tmp_path)


def test_a_train_must_be_as_the_case_lists_it(case, stated, tmp_path):
    stated["trains"][0]["stops"][1]["time"] = "08:21"
    assert faults(case, stated, tmp_path) == "Train t1 is not as in the case's trains."


def test_a_false_bound_is_named(case, stated, tmp_path):
    stated["metrics"]["on_time_bound"] = 259
    assert "on_time_bound of 259 is false" in faults(case, stated, tmp_path)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"trains.every_min": 21}, "from A to B are closer than trains.every_min"),
        ({"trains.hours": "08:15-22:00"}, "Train t1 starts at 08:10:00, outside trains.hours"),
        ({"screening.rail_kmh": 35}, "Train u1 runs from B to E above screening.rail_kmh"),
    ],
)
def test_a_regular_service_keeps_its_rules(regular_case, stated, tmp_path, overrides, words):
    stated["overrides"] |= {"screening.rail_kmh": 36}
    assert faults(regular_case, stated, tmp_path) == ""
    stated["overrides"] |= overrides
    assert words in faults(regular_case, stated, tmp_path)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 2}, "has format 2, and this mulsrs reads up to format 1"),
        ({"loads": [{"depot": 1}]}, r"loads\[0\].depot must be text"),
        ({"trains": [{"id": "t", "line": "1", "stops": [{"station": "A", "time": "9"}]}]}, "HH:MM"),
        ({"overrides": {"trains.colour": 1}}, "schedule.json, overrides"),
    ],
)
def test_a_malformed_file_is_an_input_error(case, stated, tmp_path, change, words):
    with pytest.raises(mulsrs.InputError, match=words):
        faults(case, stated | change, tmp_path)
