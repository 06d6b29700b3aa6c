import pytest

from mulsrs.errors import InputError
from mulsrs.importers.network.names import name_key
from tests.importers.feeds import Feed, in_a_row, lon_lat, track


def crossing(gap_km, names=("Cross", "Cross"), parents=False):
    """Red runs A X B and blue runs C Y D, with X and Y a gap apart."""
    feed = Feed(A=(-2, 0), B=(2, 0), C=(0, 3), D=(0, -3))
    for stop, y, name in zip("XY", (0, gap_km), names, strict=True):
        if parents:
            feed.stop(stop, 0, y, name, location_type=1).stop(
                f"{stop}1", 0, y, name, parent_station=stop
            )
        else:
            feed.stop(stop, 0, y, name)
    x, y = ("X1", "Y1") if parents else "XY"
    return feed.trip("red", f"A {x} B").trip("blue", f"C {y} D")


def test_platforms_become_their_parent_station(imported):
    feed = (
        Feed(A=(0, 0), B=(2, 0))
        .stop("P", 1, 0.05, "Park", location_type=1)
        .stop("exit", 1, 1, parent_station="P")
    )
    feed.stop("P1", 1, 0, "1", parent_station="P").stop("P2", 1, 0.1, "2", parent_station="P")
    network = imported(feed.trip("r", "A P1 B").trip("r", "B P2 A"))
    assert track(network) == "AP BP"
    assert network.stations.row(1) == pytest.approx(("P", "Park", *lon_lat(1, 0.05)), abs=1e-6)


def test_a_parent_that_stops_txt_lacks_still_joins_its_platforms(imported):
    feed = (
        Feed(A=(0, 0)).stop("P1", 1, 0, parent_station="P").stop("P2", 1, 0.1, parent_station="P")
    )
    assert track(imported(feed.trip("r", "A P1").trip("r", "P2 A"))) == "AP"


@pytest.mark.parametrize("parents", [False, True])
def test_one_name_and_nearness_make_an_interchange(imported, parents):
    network = imported(crossing(0.2, parents=parents))
    assert track(network) == "AX BX CX DX"
    assert "Cross: X, Y (by name and nearness)" in network.summary()


@pytest.mark.parametrize(
    ("gap_km", "names"), [(0.7, ("Cross", "Cross")), (0.05, ("Cross", "Market"))]
)
def test_neither_name_nor_nearness_is_enough_alone(imported, gap_km, names):
    assert track(imported(crossing(gap_km, names))) == "AX BX CY DY"


@pytest.mark.parametrize(
    ("kind", "stations"), [("", 5), (0, 5), (1, 5), (2, 5), (3, 6), (4, 6), (5, 6)]
)
def test_only_a_transfer_on_foot_merges(imported, kind, stations):
    feed = crossing(0.4, ("Cross", "Market"), parents=True).transfer("X1", "Y", kind)
    assert len(imported(feed).stations) == stations


def test_an_impossible_transfer_outweighs_a_shared_name(imported):
    assert len(imported(crossing(0.05).transfer("Y", "X", 3)).stations) == 6


def test_the_two_sides_of_a_station_are_one_though_nobody_can_cross(imported):
    feed = (
        in_a_row("ABC")
        .stop("B2", 1, 0.03, "B")
        .trip("r", "A B C")
        .trip("r", "C B2 A")
        .transfer("B", "B2", 3)
    )
    assert track(imported(feed)) == "AB BC"


def test_a_long_walk_is_no_interchange(imported):
    assert len(imported(crossing(1.2).transfer("X", "Y")).stations) == 6


def test_transfers_never_merge_successive_stations_of_a_line(imported):
    feed = Feed(A=(0, 0), B=(0.4, 0), X=(0.1, 0.1), Y=(0, 3)).trip("red", "A B").trip("blue", "X Y")
    assert track(imported(feed.transfer("A", "B").transfer("A", "X").transfer("B", "X"))) == "AB AY"


def test_a_feed_that_declares_its_interchanges_is_believed_over_names(imported):
    feed = crossing(0.05, parents=True)
    for stop in "EF":
        feed.stop(stop, 5, 5, location_type=1).stop(f"{stop}1", 5, 5, parent_station=stop)
    network = imported(feed.trip("red", "B E1").trip("blue", "C F1").transfer("E", "F"))
    assert track(network) == "AX BE BX CE CY DY"
    assert "50 m: --join X,Y" in network.summary()


def test_arrival_and_departure_platforms_of_a_terminus_are_one_station(imported):
    feed = in_a_row("AB").stop("B2", 1, 0.03, "B").trip("r", "A B B2 A")
    assert track(imported(feed)) == "AB"


def test_the_user_can_join_what_the_feed_does_not(imported):
    network = imported(crossing(0.9, ("Cross", "Market")), join=[("X", "Y")])
    assert dict(network.stations.select("id", "name").rows())["X"] == "Cross / Market"
    with pytest.raises(InputError, match="--join names 'Z'"):
        imported(crossing(0.9), join=["X,Z"])


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Union Station - Northbound Platform", "UNION"),
        ("São Bento", "Estação Sao Bento"),
        ("Hauptbahnhof Gleis 2", "Hauptbahnhof, Gleis 1a"),
        ("St. Paul's (Line 1)", "St Pauls"),
        ("三宮駅 1番線", "三宮"),
    ],
)
def test_names_match_across_platforms_case_and_accents(one, other):
    assert name_key(one) == name_key(other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Terminal 1", "Terminal 2"),
        ("Park North", "Park South"),
        ("はし", "ばし"),
        ("काला", "केला"),
        ("(a)", "(b)"),
    ],
)
def test_different_names_stay_different(one, other):
    assert name_key(one) != name_key(other)


def test_namesakes_on_lines_that_meet_nearby_are_two_stations_with_a_hint(imported):
    feed = Feed(A=(0, 0), B=(2, 0), C=(2, 1)).stop("X", 1, 0, "Callao").stop("Y", 1, 0.5, "Callao")
    network = imported(feed.trip("red", "A X B").trip("blue", "A Y C"))
    assert len(network.stations) == 5
    assert "500 m: --join X,Y" in network.summary()


def test_a_pathway_may_lead_through_a_corridor_and_from_a_boarding_area(imported):
    feed = crossing(0.2, ("Bank", "Monument"), parents=True).stop("car", 0, 0, parent_station="X1")
    for start, end in (("car", "corridor"), ("corridor", "Y1")):
        feed.add("pathways", from_stop_id=start, to_stop_id=end)
    assert len(imported(feed).stations) == 5


def test_an_impossible_transfer_between_other_routes_says_nothing_of_these(imported):
    feed = crossing(0.05).transfer("X", "Y", 3)
    feed.files["transfers"][0] |= {"from_route_id": "bus"}
    assert len(imported(feed).stations) == 5
