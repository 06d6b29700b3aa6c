import pytest

from mulsrs.case import load
from tests.importers.feeds import in_a_row, lon_lat, write_zip


@pytest.fixture
def feed(tmp_path):
    feed = (
        in_a_row("A").stop("007", 1, 0, "=1+1").route("r", route_short_name="Red").route("bus", 3)
    )
    return write_zip(tmp_path / "feed.zip", feed.trip("r", "A 007", every=(360, 421, 10)).texts())


@pytest.fixture
def case(tmp_path, feed, command):
    """A case that both commands have written."""
    folder = tmp_path / "case"
    result = command(
        "import-gtfs", feed, "--out", folder, "--headway-min", 2, "--parcels-per-train", 10
    )
    assert "Found 1 line, 2 stations (0 interchanges) and 1 link." in result.stdout
    assert "Routes left out: 1 of type 3 (bus)" in result.stdout
    (folder / "depots.csv").write_text("id,lon,lat\nd,{},{}\n".format(*lon_lat(-1, 0)))
    (tmp_path / "zones.csv").write_text(
        "id,lon,lat,population\nz,{},{},50\n".format(*lon_lat(1, 1))
    )
    assert command("demand", folder, "--zones", tmp_path / "zones.csv").exit_code == 0
    return folder


def test_the_two_commands_and_a_depot_make_a_case(case):
    loaded = load(case)
    assert loaded.links.rows() == [("r", "A", "007", 1, 240)]
    assert loaded.stations["name"].to_list() == ["A", "=1+1"]
    assert ",=1+1" not in (case / "stations.csv").read_text()


def test_replaced_tables_are_kept_each_time_and_the_user_is_told(case, feed, command):
    for number in ("1", "2"):
        (case / "stations.csv").write_text(f"my own, {number}")
        result = command("import-gtfs", feed, "--out", case)
        assert str(case / "replaced" / number) in result.stdout
    assert [(case / "replaced" / number / "stations.csv").read_text() for number in "12"] == [
        "my own, 1",
        "my own, 2",
    ]


def test_running_again_to_the_same_result_keeps_no_copies(case, tmp_path, command):
    assert command("demand", case, "--zones", tmp_path / "zones.csv").exit_code == 0
    assert not (case / "replaced").exists()


def test_a_table_in_another_format_is_moved_aside(case, tmp_path, command):
    (case / "demand.csv").rename(case / "Demand.tsv")
    command("demand", case, "--zones", tmp_path / "zones.csv")
    assert [path.name for path in (case / "replaced/1").iterdir()] == ["Demand.tsv"]
    assert load(case).demand["parcels"].to_list() == [10]


def test_options_for_the_users_own_files_do_not_misread_the_new_ones(case, feed, command):
    (case / "case.toml").write_text(
        '[files.stations]\nfile = "mine.csv"\ndecimal = "comma"\ncoordinates = "bd09"\n'
    )
    command("import-gtfs", feed, "--out", case)
    assert load(case).stations.select("lon", "lat").row(0) == (10, 0)


def test_the_zones_table_is_never_replaced(case, command):
    before = (case / "customers.csv").read_text()
    result = command("demand", case, "--zones", case / "customers.csv")
    assert (result.exit_code, (case / "customers.csv").read_text()) == (2, before)
    assert "is the input" in result.stderr


@pytest.mark.parametrize("out", ["feed.zip", "case.xlsx", "feed.zip/inside"])
def test_only_a_folder_can_be_written_to(tmp_path, feed, command, out):
    before = feed.read_bytes()
    assert command("import-gtfs", feed, "--out", tmp_path / out).exit_code == 2
    assert (list(tmp_path.iterdir()), feed.read_bytes()) == ([feed], before)


def test_a_bundled_example_is_not_written_to(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "zones.csv").write_text("lon,lat,population\n118.8,32.05,10\n")
    result = command("demand", "nanjing", "--zones", "zones.csv")
    assert (result.exit_code, (tmp_path / "nanjing").exists()) == (2, False)
    assert "mulsrs new" in result.stderr


def test_imported_tables_have_the_mark_by_which_excel_knows_utf8(case):
    for table in ("stations", "links", "lines"):
        assert (case / f"{table}.csv").read_bytes().startswith(b"\xef\xbb\xbf")
