import random
from collections import defaultdict
from itertools import pairwise

import pytest

from mulsrs.case import load
from mulsrs.errors import InputError
from tests.importers.feeds import Feed, clock, in_a_row, lon_lat, write_zip


def seconds(time):
    hours, minutes, rest = map(int, time.split(":"))
    return 3600 * hours + 60 * minutes + rest


def starts(network):
    return network.trains.unique("train", keep="first", maintain_order=True)["time"].to_list()


def test_an_express_lists_the_stations_that_it_passes(imported):
    feed = Feed(A=(0, 0), B=(1, 0), C=(4, 0)).trip("r", "A B C")
    network = imported(feed.trip("r", "C A", times=["23:58:00", "00:06:00"]), trains="shared")
    assert network.trains.rows() == [
        ("t0", "r", "A", "06:00:00", True),
        ("t0", "r", "B", "06:02:00", True),
        ("t0", "r", "C", "06:04:00", True),
        ("t1", "r", "C", "23:58:00", True),
        ("t1", "r", "B", "24:04:00", False),
        ("t1", "r", "A", "24:06:00", True),
    ]


def test_a_stop_where_nobody_may_get_on_or_off_is_no_call(imported):
    feed = in_a_row("ABCD").trip("r", "A B C D")
    feed.files["stop_times"][1] |= {"pickup_type": 1, "drop_off_type": 1}
    feed.files["stop_times"][2] |= {"pickup_type": 1}
    assert imported(feed, trains="shared").trains["calls"].to_list() == [True, False, True, True]


def test_only_trains_wholly_within_the_hours_are_written(imported):
    feed = in_a_row("ABC").trip("r", "A B C", every=(300, 1560, 30))
    network = imported(feed, trains="shared", freight_hours="10:00-11:03,23:30-00:40")
    assert starts(network) == ["10:00:00", "10:30:00", "23:30:00", "24:00:00", "24:30:00"]
    assert network.trains["train"][0] == "t0@10:00:00"


def test_only_the_days_trains_are_written(imported):
    feed = in_a_row("AB").trip("r", "A B", service="work").trip("r", "A B", 400, service="rest")
    feed.service("work", "1111100").service("rest", "0000011")
    assert starts(imported(feed, trains="shared")) == ["06:00:00"]
    assert starts(imported(feed, trains="shared", date="2025-01-04")) == ["06:40:00"]


def test_a_train_that_goes_back_in_time_is_left_out(imported):
    feed = in_a_row("AB").trip("r", "A B").trip("r", "A B", at=400)
    network = imported(feed.trip("r", "A B", times=["09:00:00", "08:50:00"]), trains="shared")
    assert starts(network) == ["06:00:00", "06:40:00"]
    assert "earlier than at the stop before" in network.warnings[0].problem


def test_paths_fill_the_gaps_a_headway_apart(imported):
    feed = in_a_row("ABC").trip("r", "A B C", every=(360, 381, 10))
    network = imported(feed, trains="dedicated", headway_min=3)
    assert starts(network) == [clock(minute) for minute in (363, 366, 373, 376)]
    assert network.trains["time"][:3].to_list() == [clock(363), clock(365), clock(367)]


def passings(trains):
    """By link and direction: when each train enters it and leaves it."""
    found = defaultdict(list)
    for here, there in pairwise(trains.rows()):
        if here[0] == there[0]:
            found[here[2], there[2]].append((seconds(here[3]), seconds(there[3])))
    return found


@pytest.mark.parametrize("seed", range(4))
def test_no_path_comes_near_another_train_or_overtakes_it(imported, seed):
    rng = random.Random(seed)
    feed = in_a_row("ABCD").stop("E", 3, 1)
    for _ in range(40):
        route, stops = rng.choice([("red", "ABCD"), ("red", "ACD"), ("blue", "ABCE")])
        minutes = [rng.uniform(1320, 1560)]
        for _ in stops[1:]:
            minutes.append(minutes[-1] + rng.uniform(1, 4))
        order = stops[:: rng.choice([1, -1])]
        feed.trip(route, " ".join(order), times=[clock(minute) for minute in minutes])
    freight = imported(feed, trains="dedicated", headway_min=2, freight_hours="22:00-02:00").trains
    passenger = passings(imported(feed, trains="shared").trains)
    assert set(freight["line"]) == {"red", "blue"}
    assert all(22 * 3600 <= seconds(time) <= 26 * 3600 for time in freight["time"])
    assert len(passings(freight)) == 8
    for link, own in passings(freight).items():
        for index, (enters, leaves) in enumerate(own):
            for other_enters, other_leaves in own[:index] + passenger[link]:
                gaps = (enters - other_enters, leaves - other_leaves)
                assert min(gaps) >= 120 or max(gaps) <= -120


def test_a_full_trunk_has_no_path_whatever_the_phase_of_its_frequencies(imported):
    feed = in_a_row("ABC").stop("D", 2, 1)
    feed.trip("r", "A B C", every=(360, 420, 4)).trip("r", "A B D", every=(360, 420, 4))
    with pytest.raises(InputError, match="No dedicated train fits"):
        imported(feed, trains="dedicated", headway_min=2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"trains": "dedicated"}, "need --headway-min"),
        ({"trains": "own"}, "shared or dedicated"),
        ({"trains": "shared", "freight_hours": "12-13"}, "No shared train fits"),
        ({"trains": "shared", "freight_hours": "22-7,6-9"}, "overlap"),
    ],
)
def test_trains_that_cannot_be_had_are_refused(imported, options, message):
    with pytest.raises(InputError, match=message):
        imported(in_a_row("AB").trip("r", "A B"), **options)


@pytest.mark.parametrize(("kind", "trains"), [("shared", 3), ("dedicated", 8)])
def test_the_command_writes_trains_that_a_case_reads(tmp_path, command, kind, trains):
    feed = in_a_row("ABC").trip("r", "A B C", every=(1430, 1451, 10))
    path = write_zip(tmp_path / "feed.zip", feed.texts())
    case = tmp_path / "case"
    options = ["--trains", kind, "--headway-min", 2, "--parcels-per-train", 600]
    assert "trains.csv" in command("import-gtfs", path, "--out", case, *options).stdout
    for table in ("depots", "customers"):
        (case / f"{table}.csv").write_text("id,lon,lat\nx,{},{}\n".format(*lon_lat(0, 1)))
    (case / "demand.csv").write_text("depot,customer,parcels\nx,x,1\n")
    loaded = load(case)
    assert loaded.trains["train"].n_unique() == trains
    assert loaded.settings.trains.capacity == 600


def test_lines_and_directions_without_a_train_are_named(imported):
    feed = in_a_row("ABCD").trip("red", "A B C").trip("red", "B A").trip("blue", "C D", at=900)
    summary = imported(feed, trains="shared", freight_hours="5-8").summary()
    assert "No train in trains.csv runs on 'blue'" in summary
    assert "runs one way, or either way, on 1 link of 'red'" in summary


def test_a_station_that_only_night_trains_call_at_is_named(imported):
    feed = in_a_row("ABC").trip("r", "A B C", at=60).trip("r", "A C").trip("r", "C A")
    [warning] = imported(feed, trains="shared", freight_hours="5-8").warnings
    assert "never call at, 'B on r'" in warning.problem


def in_one_block(feed):
    for trip in feed.files["trips"]:
        trip["block_id"] = "one"
    return feed


@pytest.mark.parametrize(
    ("stops", "minute", "kind", "trains"),
    [
        ("B C", 363, None, 1),
        ("B A", 363, None, 2),  # it turns back
        ("B C", 420, None, 2),
        ("B C", 420, 4, 1),
        ("B C", 363, 5, 2),
    ],
)
def test_a_block_or_a_link_joins_two_trips_that_go_on(imported, stops, minute, kind, trains):
    feed = in_one_block(in_a_row("ABC").trip("r", "A B").trip("r", stops, at=minute))
    if kind:
        feed.add("transfers", from_trip_id="t0", to_trip_id="t1", transfer_type=kind)
    assert len(starts(imported(feed, trains="shared"))) == trains


def test_a_train_that_runs_on_to_another_line_is_named(imported):
    feed = in_one_block(in_a_row("ABC").trip("red", "A B").trip("blue", "B C", at=363))
    assert "one line to another: blue and red" in imported(feed, trains="shared").summary()
    assert len(starts(imported(feed, trains="shared", merge_routes=["red,blue"]))) == 1


def test_a_route_that_lists_part_of_anothers_trains_adds_none(imported):
    feed = in_a_row("ABCD")
    for minute in (360, 370, 380):
        feed.trip("part", "A B C", at=minute).trip("whole", "A B C D", at=minute)
    assert imported(feed, trains="shared").trains["line"].to_list() == ["whole"] * 12
    assert len(starts(imported(feed, trains="shared", separate_track=["A,C"]))) == 6


@pytest.mark.parametrize(
    ("hours", "expected"),
    [
        ("00:00-03:00", ["00:20:00", "24:10:00"]),
        ("23:00-02:00", ["00:40:00", "24:30:00"]),
        (None, ["00:20:00", "12:00:00"]),
    ],
)
def test_a_dates_trains_are_those_of_its_clock(imported, hours, expected):
    feed = in_a_row("AB").service("fri", "0000100").service("sat", "0000010")
    feed.service("sun", "0000001")
    for service, minute in [("fri", 1450), ("sat", 20), ("sat", 720), ("sat", 1470), ("sun", 40)]:
        feed.trip("r", "A B", at=minute, service=service)
    network = imported(feed, trains="shared", date="2025-03-08", freight_hours=hours)
    assert starts(network) == expected


def test_two_routes_of_one_line_can_be_given_their_own_tracks(imported):
    feed = in_a_row("ABCD").route("x", route_short_name="1").route("y", route_short_name="1")
    for minute in (360, 370, 380):
        feed.trip("x", "A B C", at=minute).trip("y", "A B C D", at=minute)
    assert "--own-line y --separate-track A,C" in imported(feed, trains="shared").summary()
    assert len(starts(imported(feed, trains="shared", own_line="y", separate_track=["A,C"]))) == 6
