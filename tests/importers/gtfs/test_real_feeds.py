import pytest

from mulsrs.importers.gtfs import import_gtfs


@pytest.mark.parametrize(
    ("feed", "found"),
    [
        ("buenos_aires", "6 lines, 78 stations (10 interchanges) and 84 links"),
        ("kobe.zip", "2 lines, 26 stations (1 interchange) and 25 links"),
        # By exact names there are 81 and 7. "Vila Prudente (monotrilho)" is the eighth interchange.
        ("sao_paulo.zip", "6 lines, 80 stations (8 interchanges) and 82 links"),
    ],
)
def test_a_real_feed_gives_its_known_stations(data, feed, found):
    network = import_gtfs(data / "real/gtfs" / feed, headway_min=2, parcels_per_train=1)
    assert found in network.summary()
    assert network.links["capacity"].is_between(1, 719).all()


def test_new_york_has_its_complexes_and_no_express_links(data):
    network = import_gtfs(data / "real/gtfs/nyc_subway.zip")
    assert "22 lines, 360 stations" in network.summary()
    assert "into 405 parent stations" in network.summary()
    assert network.stations["name"].to_list().count("Rector St") == 2
    # The 4 runs express by day and calls at all its 54 stations by night.
    assert len(network.links.filter(line="4")) == 53


def test_the_delhi_feed_is_refused_for_its_missing_file(data, command, tmp_path):
    result = command(
        "import-gtfs", data / "real/gtfs/delhi_missing_stops.zip", "--out", tmp_path / "delhi"
    )
    assert result.exit_code == 2
    assert "has no stops.txt" in result.stderr
    assert not (tmp_path / "delhi").exists()


def test_sao_paulos_night_is_not_free(data):
    network = import_gtfs(data / "real/gtfs/sao_paulo.zip", headway_min=2, parcels_per_train=1)
    for line in ("METRÔ L1", "METRÔ L2"):
        assert network.links.filter(line=line)["capacity"].min() == 87


def test_delhis_36_routes_are_its_11_lines(data):
    network = import_gtfs(data / "real/gtfs/delhi.zip")
    assert "11 lines, 262 stations (23 interchanges) and 275 links" in network.summary()
    assert "--join 234,500" in network.summary()
    [astray] = [warning for warning in network.warnings if "far off" in warning.problem]
    assert "'Adarsh Nagar'" in astray.problem


def test_in_singapore_only_the_circle_line_and_its_extension_share_track(data):
    network = import_gtfs(data / "real/gtfs/singapore.zip", headway_min=2, parcels_per_train=1)
    assert len(network.lines) == 8
    [shared] = [row for row in network.summary().splitlines() if "--separate-track" in row]
    assert "CC and CE, Promenade to Stadium, 2 links" in shared
