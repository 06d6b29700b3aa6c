import gzip
import json

import pytest

from mulsrs.errors import InputError
from mulsrs.importers.network_files import formats, import_network
from tests.importers.feeds import track

POSITIONS = {
    "A": "118.78,32.04",
    "B": "118.79,32.04",
    "C": "118.79,32.05",
    "D": "118.78,32.05",
    "E": "118.80,32.06",
    "F": "118.81,32.04",
}


def line(name, stops, ring="0"):
    listed = [{"n": stop, "sl": POSITIONS[stop]} for stop in stops]
    return {"ln": name, "cl": "CC0000", "lo": ring, "st": listed}


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        data = content if isinstance(content, bytes) else json.dumps({"l": content}).encode()
        (tmp_path / "subway").write_bytes(data)
        return import_network(tmp_path / "subway", **options)

    return run


def test_a_ring_is_closed_and_a_second_record_is_a_branch(read):
    network = read([line("环线", "ABCD", ring="1"), line("2号线", "ACE"), line("2号线", "ACF")])
    assert (track(network, "环线"), track(network, "2号线")) == ("AB AD BC CD", "AC CE CF")
    assert network.lines["color"].to_list() == ["#cc0000"] * 2


def test_positions_lose_the_shift_of_chinese_maps(read):
    # In Nanjing, GCJ-02 lies about 490 m east and 230 m south of WGS 84.
    shifted = read([line("1", "AB")]).stations.select("lon", "lat").row(0)
    assert shifted == pytest.approx((118.7748, 32.0421), abs=1e-4)
    assert read([line("1", "AB")], coordinates="wgs84").stations["lon"][0] == 118.78


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"l": [{"ln": "1", "st": [', "cut short"),
        (b'{"status": "0"}', "neither Amap's lines"),
        (b"[" * 100_000, "not JSON"),
        (b"<html>429 Too Many Requests</html>", "web page"),
        ([{"ls": "1", "st": []}], "line 1 has no `ln`"),
        ([{"ln": "1", "st": [{"n": "A", "sl": "32.04,118.78"}]}], "stop 1 of line '1', 'A'"),
        ([{"ln": "1", "st": []}], "between two stations"),
    ],
    ids=range(7),
)
def test_a_file_that_is_no_subway_is_refused_with_its_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_the_limit_holds_for_what_a_compressed_file_unpacks_to(read, monkeypatch):
    packed = gzip.compress(json.dumps({"l": [line("1", "AB")]}).encode() + b" " * 5000)
    assert track(read(packed)) == "AB"
    monkeypatch.setattr(formats, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="over 1,000 bytes when unpacked"):
        read(packed)


def test_the_case_of_another_city_is_left_as_it_is(read, tmp_path):
    case = tmp_path / "case"
    case.mkdir()
    (case / "customers.csv").write_text("id,lon,lat\nberlin,13.4,52.5\n")
    with pytest.raises(InputError, match="another city"):
        read([line("1", "AB")]).save(case)
    assert [path.name for path in case.iterdir()] == ["customers.csv"]
    (case / "customers.csv").write_text("id,lon,lat\nnanjing,118.8,32.1\n")
    read([line("1", "AB")]).save(case)
    assert (case / "links.csv").exists()


def test_stops_with_one_station_id_are_one_interchange(read):
    lines = [line("1", "AB"), line("2", "CE")]
    lines[0]["st"][1]["sid"] = lines[1]["st"][0]["sid"] = "320100"
    assert read(lines).stations["name"].to_list() == ["A", "B / C", "E"]
